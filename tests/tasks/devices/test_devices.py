import math

import polars as pl
import pytest

from railcast.demo.papers import detector_parts_list
from tasks.devices.step import devices
from tests.tasks.one_step import run_step
from tests.workspaces import query, run, write

HOURS = 366 * 24
ASSETS = """
    asset_id,asset_type,design,station,installed_on,removed_on
    good,device,UKSPS,North,2024-01-01,
    gone,device,UKSPS,North,2020-01-01,2023-06-01
    poor,device,PAIR,North,2024-01-01,
    worst,device,PAIR,South,2024-01-01,
    lone,device,SINGLE,South,2024-01-01,
    bare,device,,South,2024-01-01,
"""
COMPONENTS = """
    design,block,channels,component,quantity,failure_rate_per_1e6h,repair_hours
    PAIR,main,2,board,1,100,2
    PAIR,main,,lamp,0,5,2
    SINGLE,main,1,board,1,500,
    IDEAL,main,2,wire,1,0,1
"""


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    days = [f"2024-{month:02}-10" for month in range(1, 13)]
    root = write(
        tmp_path_factory.mktemp("devices"),
        assets=ASSETS,
        components=COMPONENTS,
        components_paper=detector_parts_list(),
        failures=pl.DataFrame({"asset_id": ["good", *["worst"] * 11], "failed_on": days}),
    )
    return run_step(devices, root)


def place(outcome, design, station):
    return outcome.tables["device_failures"].filter(design=design, station=station).to_dicts()[0]


def assert_figures_of_the_paper(table):
    rows = {row["block"]: row for row in table.filter(design="UKSPS").to_dicts()}
    printed = {
        "channel_failure_rate_per_1e6h": (26.392, 49.43, 1e-9),
        "mttf_hours": (56_835, 30_346, 0.5),
        "mttr_hours": (1.936, 1.674, 5e-4),
        "mttf_repaired_hours": (56_834, 30_345, 0.5),
        "mttf_independent_hours": (3.708e8, 1.222e8, 5e4),
        "unavailability": (3.41e-5, 5.52e-5, 5e-8),
        "unavailability_independent": (5.22e-9, 1.37e-8, 5e-11),
    }
    for column, (transmitter, receiver, rounding) in printed.items():
        assert rows["transmitter"][column] == pytest.approx(transmitter, abs=rounding), column
        assert rows["receiver"][column] == pytest.approx(receiver, abs=rounding), column
    assert rows["(system)"]["mttf_hours"] == pytest.approx(23_815, abs=0.5)
    assert rows["(system)"]["unavailability"] == pytest.approx(3.41e-5 + 5.52e-5, abs=1e-7)


def test_the_detector_gives_the_figures_of_its_paper(outcome):
    assert_figures_of_the_paper(outcome.tables["system_reliability"])


def test_a_whole_run_on_the_reference_parts_list_publishes_them(shared_workspace):
    root = shared_workspace("papers")
    run(root)
    assert_figures_of_the_paper(query(root, "FROM marts.system_reliability"))


def test_the_curve_is_equation_12(outcome):
    curve = outcome.tables["device_curves"].filter(design="UKSPS", block="transmitter")
    expected = [2 * math.exp(-26.392e-6 * t) - math.exp(-52.784e-6 * t) for t in curve["hours"]]
    assert len(curve) > 50
    assert curve["reliability"].to_list() == pytest.approx(expected)


def test_the_receivers_radio_matters_most(outcome):
    parts = outcome.tables["device_parts"].filter(design="UKSPS").sort("importance_rank")
    assert parts.select("block", "component").row(0) == ("receiver", "radio module")
    assert parts["channel_share"][0] == pytest.approx(25.2 / 49.43)
    assert parts["importance"].sum() == pytest.approx(1)


def test_the_prediction_counts_every_channel_of_devices_under_observation(outcome):
    row, rate = place(outcome, "UKSPS", "North"), 2 * (26.392 + 49.43) / 1e6
    assert (row["devices"], row["failures"], row["verdict"]) == (1, 1, "as_predicted")
    assert row["predicted_failures"] == pytest.approx(rate * HOURS)
    assert row["predicted_failures_per_year"] == pytest.approx(rate * 8766)


def test_a_good_log_does_not_lengthen_the_interval_of_the_parts_list(outcome):
    hours = math.sqrt(3e-3 / (26.392e-6**2 + 49.43e-6**2))
    assert place(outcome, "UKSPS", "North")["test_interval_days"] == pytest.approx(
        hours / 24, abs=1
    )


def test_a_poor_log_shortens_the_interval_and_most_at_the_poor_station(outcome):
    north, south = (place(outcome, "PAIR", station) for station in ("North", "South"))
    by_list = math.sqrt(3e-3) / 100e-6 / 24
    assert south["test_interval_days"] < north["test_interval_days"] < by_list / 2
    assert south["verdict"] == "more_failures"
    assert outcome.flagged("worse_than_parts_list") == ["PAIR"]


def test_only_devices_in_service_with_a_parts_list_get_a_test(outcome):
    names = outcome.history.assets["asset_id"].gather(outcome.result.rows["asset_no"])
    assert names.to_list() == ["good", "lone", "poor", "worst"]
    assert outcome.result.rows["evidence"].to_list() == ["published"] * 2 + ["own_data"] * 2
    assert outcome.flagged("no_parts_list") == ["(no design)"]


def test_what_was_assumed_or_cannot_be_met_is_reported(outcome):
    assert outcome.flagged("repair_hours_assumed") == ["SINGLE"]
    assert outcome.flagged("target_unavailability_missed") == ["SINGLE"]
    assert outcome.flagged("channels_differ") == ["PAIR"]


def test_parts_that_never_fail_give_no_mean_life(outcome):
    rows = outcome.tables["system_reliability"].filter(design="IDEAL")
    assert rows.select("mttf_hours", "unavailability").rows() == [(None, 0), (None, 0)]


def test_with_no_log_nothing_is_compared(tmp_path):
    outcome = run_step(devices, write(tmp_path, assets=ASSETS, components=COMPONENTS))
    row = place(outcome, "PAIR", "South")
    assert (row["observed_hours"], row["failure_ratio"], row["verdict"]) == (0, None, None)
    assert row["test_interval_days"] == 23


def test_an_empty_workspace_is_skipped(tmp_path):
    outcome = run_step(devices, write(tmp_path))
    assert outcome.lines == ["Skipped devices: no components"]
    assert outcome.result.rows.is_empty()
