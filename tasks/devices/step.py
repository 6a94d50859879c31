"""Reliability of redundant devices from their parts lists, and how often to test them."""

import polars as pl

from schemas.frames.device_tests import DEVICE_TESTS
from schemas.results.forecasts import NETWORK
from schemas.results.states import DEVICE_CURVES, DEVICE_FAILURES, DEVICE_PARTS, SYSTEM_RELIABILITY
from schemas.stored import core
from tasks.declaration import step
from tasks.device_tests import DeviceTests
from tasks.devices.designs import Design
from tasks.devices.intervals import advise_tests
from tasks.devices.observed import compare_with_parts_lists, registered_devices
from tasks.history import History
from tasks.run import Run
from tasks.wording import count, some

_PLACE = ["design", "station"]


@step(
    reads=(History, *core("components")),
    writes=(DeviceTests, SYSTEM_RELIABILITY, DEVICE_CURVES, DEVICE_PARTS, DEVICE_FAILURES),
)
def devices(run: Run, history: History) -> DeviceTests:
    """Assess each design by its parts list, and set the test intervals of its devices."""
    designs = _assess_parts_lists(run)
    registered = registered_devices(history)
    compared = compare_with_parts_lists(registered, run.settings.confidence)
    advice = advise_tests(designs, compared, run.settings.devices.target_unavailability)
    intervals = advice.select(*_PLACE, "test_interval_days")
    run.write(DEVICE_FAILURES, compared.join(intervals, _PLACE, "left", maintain_order="left"))
    _flag_designs(run, compared.join(advice, _PLACE, "left", maintain_order="left"))

    tests = registered.filter("is_active").join(advice, _PLACE, maintain_order="left")
    if designs:
        timed = f", and set test intervals for {count(len(tests), 'device')}" if len(tests) else ""
        run.say(f"Assessed {count(len(designs), 'device design')} by parts list{timed}")
    else:
        run.say("Skipped devices: no components")
    return DeviceTests(tests.select(DEVICE_TESTS.names))


def _assess_parts_lists(run: Run) -> dict[str, Design]:
    parts = run.store.frame("FROM core.components ORDER BY design, block, component")
    hours = run.settings.devices.repair_hours
    designs = [Design(lines, hours) for lines in parts.partition_by("design")]
    if designs:
        run.write(SYSTEM_RELIABILITY, pl.concat(design.reliability() for design in designs))
        run.write(DEVICE_CURVES, pl.concat(design.curves() for design in designs))
        run.write(DEVICE_PARTS, pl.concat(design.parts() for design in designs))
        _flag_parts(run, parts)
    return {design.name: design for design in designs}


def _flag_parts(run: Run, parts: pl.DataFrame) -> None:
    for lines in parts.filter(pl.col("repair_hours").is_null()).partition_by("design"):
        message = (
            f"No repair_hours for {some(lines['component'].to_list())}, so "
            f"{run.settings.devices.repair_hours:g} h is assumed. Add them to the parts list."
        )
        run.flag("repair_hours_assumed", "info", lines["design"][0], message, len(lines))
    is_mixed = pl.col("channels").n_unique().over("design", "block") > 1
    for lines in parts.filter(is_mixed).partition_by("design", "block"):
        block, most = lines["block"][0], str(lines["channels"].max())
        message = (
            f'The lines of block "{block}" differ in channels, so all are taken to have {most}. '
            "Put a part that the channels share in a block of its own."
        )
        run.flag("channels_differ", "warning", lines["design"][0], message, len(lines))


def _flag_designs(run: Run, places: pl.DataFrame) -> None:
    in_service = places.filter(pl.col("station") == NETWORK, pl.col("devices") > 0)
    for row in in_service.iter_rows(named=True):
        design, number = row["design"], row["devices"]
        if row["reason"] is None:
            message = (
                f"No parts list covers {count(number, 'device')} of design {design}, so no test "
                "interval is worked out. Add the design to components."
            )
            run.flag("no_parts_list", "info", design, message, number)
        elif not row["is_target_met"]:
            message = f"{row['reason']} Monitor it continuously, or add a channel."
            run.flag("target_unavailability_missed", "warning", design, message, number)
        if row["verdict"] == "more_failures":
            message = (
                f"Devices of design {design} had {count(row['failures'], 'failure')}, where their "
                f"parts list predicts {row['predicted_failures']:.1f}. Check the list's rates."
            )
            run.flag("worse_than_parts_list", "warning", design, message, row["failures"])
