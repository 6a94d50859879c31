"""Measures how much each asset has been used, and how old each unit was when it failed."""

from datetime import date

import polars as pl

from schemas.asset_types import RAIL
from schemas.ops import FILES, REJECTED_ROWS
from schemas.results import records
from schemas.settings import Settings
from schemas.stored import core
from tasks.declaration import step
from tasks.defect_codes import families_of
from tasks.history import History
from tasks.run import Run
from tasks.usage.findings import flag_findings, require_a_row
from tasks.usage.measuring import measuring
from tasks.wording import count
from warehouse.database import Database, sql_file

MEASURED_FROM = (
    *core("assets", "failures", "renewals", "tonnage", "axle_loads", "mileage", "components"),
    FILES,
)


def measure(store: Database, settings: Settings, as_of: date) -> History:
    """What was known at the end of `as_of`, with no planned renewals. Nothing is stored."""
    with measuring(store, settings, as_of, with_plans=False) as (history, _):
        return history


@step(reads=(*MEASURED_FROM, REJECTED_ROWS), writes=(History, *records.TABLES))
def usage(run: Run) -> History:
    """Measure each asset's usage, find what the log covers, and which failures count."""
    require_a_row(run)
    with measuring(run.store, run.settings, run.as_of, with_plans=True) as (history, log):
        flag_findings(run, history, log)
        _write_records(run)
    run.write(records.LOG_GAPS, log.silences.drop("is_late_start"))
    if history.assets.is_empty():
        run.say("Skipped usage: no assets")
    else:
        assets, failures = count(len(history.assets), "asset"), len(history.failures)
        since = f" since {history.assets['observed_from'].min()!s}" if failures else ""
        run.say(f"Measured the usage of {assets}, with {count(failures, 'failure')}{since}")
    return history


def _write_records(run: Run) -> None:
    failures = run.store.frame(sql_file(__file__, "failures")).sort("failed_on", "asset_id")
    codes = failures.select(pl.when(asset_type=RAIL).then("defect_code")).to_series()
    run.write(
        records.FAILURES, failures.with_columns(family=families_of(codes, run.settings.states))
    )
    run.write(records.ASSET_ATTRIBUTES, run.store.frame(sql_file(__file__, "asset_attributes")))
