"""Joins a query's pulls in `raw`, so that each row is kept once however often it is pulled."""

import re
from typing import Any

from schemas.inputs import DATASETS
from schemas.stored import RAW
from tasks.ingest.loading import Version, add_rows, row_expressions
from tasks.ingest.pulling.replies import digest_of
from tasks.ingest.reading import Staged, StagedSheet
from tasks.run import Run
from warehouse import file_ledger
from warehouse.database import sql_file

_MOST_WARNINGS = 20


class NeedsWholePull(Exception):
    """Why the rows past the cursor do not tell all that has changed."""


def add_to_last_load(
    run: Run, version: Version, staged: Staged, after_line: int, n_gone: int
) -> int:
    """Add new rows in place of those that they correct, and give how many earlier ones remain.

    They join the same load, since equal rows of two loads would count as one. `n_gone` earlier
    rows are no longer in the source as they were, and each must be one that a new row corrects.
    """
    store, last = run.store, file_ledger.loads_of(run.store, version.name)[-1]
    if [sheet.dataset for sheet in staged] != [last["dataset"]]:
        raise NeedsWholePull("its new rows cannot be read on their own")
    sheet, load_id = staged[0], last["load_id"]
    add_rows(run, sheet, load_id, after_line)
    corrected = _drop_corrected(run, sheet, load_id, after_line)
    if corrected["n_lines"] != n_gone or (n_gone and _is_wide(run, sheet.dataset, load_id)):
        raise NeedsWholePull("earlier rows were changed or deleted, or came late")
    entry = store.rows("FROM ops.files WHERE load_id = $load_id", load_id=load_id)[0]
    store.execute(
        sql_file(__file__, "extend_load"),
        load_id=load_id,
        n_read=sheet.rows_read,
        n_rejected=sheet.rows_rejected,
        n_filtered=sheet.rows_filtered,
        n_corrected=corrected["n_rows"],
        units_added=(sheet.count_read or 0) - corrected["units"],
        warnings=_joined_warnings(entry["warnings"], sheet, after_line),
        sha256=digest_of(entry["sha256"], version.sha256),
        modified_at=version.saved_at,
        run_id=run.run_id,
        as_of=run.as_of,
    )
    if corrected["n_rows"]:
        file_ledger.mark_pending(store, sheet.dataset)
    return int(entry["rows_read"] - corrected["n_rows"])


def drop_repeated_rows(run: Run, name: str) -> None:
    """Of a query that appends, keep from earlier pulls only what the last one lacks."""
    *earlier, last = file_ledger.loads_of(run.store, name)
    if earlier := [load for load in earlier if load["dataset"] == last["dataset"]]:
        emptied = run.store.rows(
            sql_file(__file__, "drop_repeated").format(**row_expressions(last["dataset"])),
            earlier=[load["load_id"] for load in earlier],
            last=last["load_id"],
        )
        file_ledger.withdraw(run.store, emptied, "replaced")
        file_ledger.mark_pending(run.store, last["dataset"])


def _drop_corrected(run: Run, sheet: StagedSheet, load_id: int, after_line: int) -> dict[str, Any]:
    """Counts them as lines of the source, as rows of `raw`, and as failures."""
    same_key = "false"
    if sheet.dataset == "failures":
        same_key = "new.failure_id = old.failure_id"
    elif (key := DATASETS[sheet.dataset].key) and sheet.combine != "sum":
        same_key = " AND ".join(f"new.{name} IS NOT DISTINCT FROM old.{name}" for name in key)
    sql = sql_file(__file__, "drop_corrected")
    sql = sql.format(same_key=same_key, **row_expressions(sheet.dataset))
    return run.store.rows(sql, load_id=load_id, after_line=after_line)[0]


def _is_wide(run: Run, dataset: str, load_id: int) -> bool:
    """With a column for each period, a correction may blank a cell, which no new row replaces."""
    sql = f"SELECT max(item) FROM {RAW[dataset].full_name} WHERE load_id = $load_id"
    return bool(run.store.value(sql, load_id=load_id))


def _joined_warnings(earlier: str | None, sheet: StagedSheet, after_line: int) -> str | None:
    warnings = earlier.split("\n") if earlier else []
    # That every row was left out is no news about a few rows.
    if sheet.rows_filtered < sheet.rows_read:
        warnings += [
            re.sub(r"(?<=, row )\d+", lambda row: str(int(row[0]) + after_line), text, count=1)
            for text in sheet.warnings
        ]
    return "\n".join(list(dict.fromkeys(warnings))[-_MOST_WARNINGS:]) or None
