"""Turns the draft into a published folder: the DuckDB file, Parquet copies, report and calendar."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import polars as pl

from schemas import ops
from schemas.checking import checked
from tasks.publish.calendar_file import write_calendar
from tasks.publish.report import write_report
from tasks.run import Run
from warehouse.database import Database
from warehouse.publishing import (
    CALENDAR,
    DATABASE,
    PUBLISHED_TABLES,
    REPORT,
    close_draft,
    replacing,
    write_parquet,
)
from warehouse.run_ledger import record_end


def add_ledger(run: Run) -> None:
    store = run.store
    for table in (ops.RUNS, ops.FILES, ops.REJECTED_ROWS):
        store.execute(f"INSERT INTO draft.{table.full_name} BY NAME FROM {table.full_name}")
    record_end(store, run.run_id, table="draft.ops.runs")
    if run.findings:
        found = pl.DataFrame(map(asdict, run.findings), infer_schema_length=None)
        rows = checked(
            ops.DATA_QUALITY, found.with_columns(run_id=pl.lit(run.run_id), as_of=run.as_of)
        )
        store.execute("INSERT INTO draft.ops.data_quality BY NAME FROM findings", findings=rows)


def release(run: Run, folder: Path) -> None:
    with replacing(folder) as staged:
        close_draft(run.store, run.workspace.draft_file, staged)
        with (
            Database(staged / DATABASE, read_only=True) as results,
            results.for_another_thread() as twin,
            ThreadPoolExecutor(1) as aside,
        ):
            results.keep_within(run.settings.resources)
            copies = aside.submit(write_parquet, twin, staged, PUBLISHED_TABLES)
            write_report(results, staged / REPORT, run.settings)
            write_calendar(results, staged / CALENDAR)
            copies.result()
        has_calendar = (staged / CALENDAR).exists()
    if not has_calendar:
        (folder / CALENDAR).unlink(missing_ok=True)
