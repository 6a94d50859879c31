"""The inspection plan, as a file that Excel opens correctly."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import polars as pl

from railcast.export.csv_file import write_csv
from railcast.export.workbook import write_workbook
from schemas.errors import RailcastError, UsageError
from schemas.results.decisions import INSPECTION_INTERVALS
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


def read_plan(
    workspace: Workspace, stations: Sequence[str], within_days: int | None
) -> pl.DataFrame:
    # The Parquet copy, because a BI tool may hold a lock on the database.
    source = parquet_file(workspace.published, INSPECTION_INTERVALS)
    if not source.exists():
        raise RailcastError(f"Nothing is published yet. Run: railcast run {workspace.root}")
    plan = pl.read_parquet(source.read_bytes(), columns=list(_COLUMNS)).select(_COLUMNS)
    if stations:
        refuse_unknown(stations, set(plan["station"]))
        plan = plan.filter(pl.col("station").is_in(list(stations)))
    if within_days is not None:
        plan = plan.filter((pl.col("next_due_on") - pl.col("as_of")).dt.total_days() <= within_days)
    plan = plan.with_columns(pl.col("interval_mt").round(3))
    return plan.sort("next_due_on", "station", "asset_id", nulls_last=True)


def write_plan(plan: pl.DataFrame, path: Path, workspace: Workspace, decimal_comma: bool) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise UsageError(f"{path} must end in .xlsx or .csv.")
    if path.resolve().is_relative_to(workspace.inbox.resolve()):
        raise UsageError(f"{path} is in the inbox, where it would be loaded. Name another folder.")
    unfinished = path.with_name(f".{path.name}.part")
    try:
        with unfinished.open("wb") as file:
            if suffix == ".csv":
                write_csv(plan, file, decimal_comma)
            else:
                write_workbook(plan, file)
        unfinished.replace(path)
    except OSError as error:
        raise RailcastError(
            f"{path} cannot be written: {error.strerror or error}. Check the folder, and close the "
            "file if it is open in Excel."
        ) from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
