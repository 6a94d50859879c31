"""The inspection plan, as a file that Excel or a calendar opens correctly."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from railcast.export.csv_file import write_csv
from railcast.export.workbook import write_workbook
from schemas.asset_types import RAIL
from schemas.errors import RailcastError, UsageError
from schemas.results.decisions import INSPECTION_INTERVALS
from schemas.results.forecasts import ASSET_STATUS
from schemas.results.plans import INSPECTION_SCHEDULE
from schemas.table import Table
from tasks.publish.calendar_file import calendar_of
from tasks.publish.stations import refuse_unknown
from warehouse.publishing import parquet_file
from warehouse.workspace import Workspace

_COLUMNS = (
    "station",
    "asset_id",
    "asset_type",
    "next_due_on",
    "is_overdue",
    "last_inspected_on",
    "interval_days",
    "base_interval_days",
    "interval_mt",
    "binding_rule",
    "evidence",
    "as_of",
    "reason",
)


_RUN_COLUMNS = (
    *("planned_on", "track_id", "km_from", "km_to", "length_km", "station"),
    *("due_on", "days_late", "interval_days", "as_of", "reason"),
)


@dataclass(frozen=True)
class Plan:
    assets: pl.DataFrame
    runs: pl.DataFrame


def read_plan(workspace: Workspace, stations: Sequence[str], within_days: int | None) -> Plan:
    assets = _published(workspace, INSPECTION_INTERVALS, _COLUMNS)
    if assets is None:
        raise RailcastError(f"Nothing is published yet. Run: railcast run {workspace.root}")
    runs = _published(workspace, INSPECTION_SCHEDULE, _RUN_COLUMNS)
    if runs is None:
        runs = pl.DataFrame(schema=INSPECTION_SCHEDULE.dtypes).select(_RUN_COLUMNS)
    if stations:
        refuse_unknown(stations, set(assets["station"]))
        assets = assets.filter(pl.col("station").is_in(list(stations)))
        runs = _over_stations(workspace, runs, stations)
    if within_days is not None:
        assets, runs = (
            rows.filter((pl.col(day) - pl.col("as_of")).dt.total_days() <= within_days)
            for rows, day in ((assets, "next_due_on"), (runs, "planned_on"))
        )
    assets = assets.with_columns(pl.col("interval_mt").round(3))
    return Plan(
        assets.sort("next_due_on", "station", "asset_id", nulls_last=True),
        runs.sort("planned_on", "track_id", "km_from"),
    )


def _published(workspace: Workspace, table: Table, columns: Sequence[str]) -> pl.DataFrame | None:
    # The Parquet copy, because a BI tool may hold a lock on the database.
    source = parquet_file(workspace.published, table)
    if not source.exists():
        return None
    return pl.read_parquet(source.read_bytes(), columns=list(columns)).select(columns)


def _over_stations(
    workspace: Workspace, runs: pl.DataFrame, stations: Sequence[str]
) -> pl.DataFrame:
    """A run belongs to every station whose rail it covers."""
    places = _published(
        workspace, ASSET_STATUS, ("station", "asset_type", "track_id", "km_from", "km_to")
    )
    assert places is not None
    rails = places.filter(pl.col("station").is_in(list(stations)), asset_type=RAIL)
    covers = (pl.col("km_from_right") < pl.col("km_to")) & (
        pl.col("km_to_right") > pl.col("km_from")
    )
    return runs.join(rails, "track_id").filter(covers).select(runs.columns).unique()


def write_plan(plan: Plan, path: Path, workspace: Workspace, decimal_comma: bool) -> None:
    """A workbook holds the assets and the runs, CSV the assets, and a calendar the runs."""
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".csv", ".ics"):
        raise UsageError(f"{path} must end in .xlsx, .csv or .ics.")
    if suffix == ".ics" and plan.runs.is_empty():
        raise RailcastError(
            "There is no test run to put in a calendar. A schedule takes rail sections with a "
            "track and km, and their tests in inspections or inspection.km_per_day."
        )
    if path.resolve().is_relative_to(workspace.inbox.resolve()):
        raise UsageError(f"{path} is in the inbox, where it would be loaded. Name another folder.")
    unfinished = path.with_name(f".{path.name}.part")
    try:
        with unfinished.open("wb") as file:
            if suffix == ".csv":
                write_csv(plan.assets, file, decimal_comma)
            elif suffix == ".ics":
                file.write(calendar_of(plan.runs))
            else:
                write_workbook(plan.assets, file, plan.runs)
        unfinished.replace(path)
    except OSError as error:
        raise RailcastError(
            f"{path} cannot be written: {error.strerror or error}. Check the folder, and close the "
            "file if it is open in Excel."
        ) from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
