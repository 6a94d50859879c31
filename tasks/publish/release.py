"""Turns the draft into a published folder: the DuckDB file, its Parquet copies and the report."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import polars as pl

from schemas import ops
from schemas.checking import checked
from tasks.publish.report import write_report
from tasks.run import Run
from warehouse.database import Database
from warehouse.publishing import (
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
            copies.result()
