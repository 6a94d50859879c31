"""Replaces the published results, atomically."""

from dataclasses import asdict

import polars as pl

from schemas import ops
from tasks.run import Run
from warehouse.run_ledger import record_end


def publish(run: Run) -> None:
    store = run.store
    for table in (ops.RUNS, ops.FILES, ops.REJECTED_ROWS):
        store.execute(f"INSERT INTO draft.{table.full_name} BY NAME FROM {table.full_name}")
    record_end(store, run.run_id, table="draft.ops.runs")
    if run.findings:
        store.execute(
            "INSERT INTO draft.ops.data_quality BY NAME "
            "SELECT *, $run_id AS run_id, $as_of AS as_of FROM findings",
            findings=pl.DataFrame(map(asdict, run.findings), infer_schema_length=None),
            run_id=run.run_id,
            as_of=run.as_of,
        )
    store.execute("RESET search_path; DETACH draft")
    run.workspace.published.mkdir(exist_ok=True)
    run.workspace.draft_file.replace(run.workspace.published_file)
