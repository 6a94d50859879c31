"""Moves a file that has been read into `raw`, whole or not at all."""

from datetime import datetime
from typing import Any

from schemas.errors import FileRefused
from schemas.inputs import DATASETS
from schemas.stored import RAW
from tasks.ingest.inbox import InboxFile
from tasks.ingest.reading import Staged, StagedSheet, reading_digest
from tasks.run import Run
from warehouse import file_ledger
from warehouse.database import sql_file
from warehouse.spellings import unify_names

# What makes a row of a dataset without a key the same fact after it has been corrected.
_IDENTITY = {
    "failures": "coalesce(failure_id, [failed_on::TEXT, asset_id, track_id, km::TEXT]::TEXT)",
    "axle_loads": "track_id, measured_on",
    "life_data": "cohort",
}


def load(run: Run, file: InboxFile, staged: Staged) -> None:
    store = run.store
    with store.transaction():
        earlier = file_ledger.loads_of(store, file.name)
        saved_at = file_ledger.first_saved(store, file.name, file.sha256) or file.modified_at
        later = {_add_sheet(run, file, saved_at, sheet): sheet for sheet in staged}
        for dataset in sorted({load["dataset"] for load in earlier}):
            _succeed(run, file, [load for load in earlier if load["dataset"] == dataset], later)
        settings = reading_digest(file.name, run.settings)
        file_ledger.remember(store, file.name, file.signature, settings)


def _succeed(
    run: Run, file: InboxFile, earlier: list[dict[str, Any]], later: dict[int, StagedSheet]
) -> None:
    """Let the file's new version take the place of what it gave of one dataset."""
    dataset = earlier[0]["dataset"]
    heirs = [load_id for load_id, sheet in later.items() if sheet.dataset == dataset]
    modes = {later[load_id].mode for load_id in heirs or later}
    change = _compare(run, dataset, earlier, heirs)
    # The same bytes read with other settings lose nothing, and always replace themselves.
    reread = [load for load in earlier if load["sha256"] == file.sha256]
    if "append" in modes:
        earlier, change["removed"] = reread, 0
    elif earlier != reread and "replace" not in modes and 2 * change["removed"] > change["earlier"]:
        raise FileRefused(_would_drop(file.name, dataset, change))
    run.store.execute(
        sql_file(__file__, "record_change"), heirs=heirs, first=min(heirs or later), **change
    )
    file_ledger.withdraw(run.store, earlier, "replaced")


def _add_sheet(run: Run, file: InboxFile, saved_at: datetime, sheet: StagedSheet) -> int:
    accepted = sheet.rows_read - sheet.rows_rejected - sheet.rows_filtered
    place = {"file": file.name, "sheet": sheet.sheet, "dataset": sheet.dataset}
    stamp = {"run_id": run.run_id, "as_of": run.as_of}
    load_id = file_ledger.add_entry(
        run.store,
        **place,
        **stamp,
        status="loaded",
        rows_read=sheet.rows_read,
        rows_loaded=accepted,
        rows_added=accepted,
        rows_rejected=sheet.rows_rejected,
        rows_filtered=sheet.rows_filtered,
        combine=sheet.combine,
        read_as=sheet.read_as,
        warnings="\n".join(sheet.warnings) or None,
        sha256=file.sha256,
        modified_at=saved_at,
    )
    if sheet.rows:
        run.store.execute(
            f"INSERT INTO {RAW[sheet.dataset].full_name} BY NAME "
            "SELECT *, $load_id AS load_id FROM read_parquet($parts, hive_partitioning = false)",
            parts=[_without_wildcards(part) for part in sheet.rows],
            load_id=load_id,
        )
    if sheet.rejected:
        run.store.execute(
            sql_file(__file__, "reject_in_reading"),
            parts=[_without_wildcards(part) for part in sheet.rejected],
            load_id=load_id,
        )
    unify_names(run.store, sheet.dataset)
    file_ledger.mark_pending(run.store, sheet.dataset, load_id)
    return load_id


def _without_wildcards(path: object) -> str:
    # DuckDB takes a path for a pattern, and a workspace may be called "data [2024]".
    return "".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(path))


def _compare(
    run: Run, dataset: str, earlier: list[dict[str, Any]], later_loads: list[int]
) -> dict[str, int]:
    earlier_loads = [load["load_id"] for load in earlier]
    content = (name for name in RAW[dataset].names if name not in ("line", "load_id", "n_rows"))
    sql = sql_file(__file__, "compare_versions").format(
        raw=RAW[dataset].full_name,
        identity=_IDENTITY.get(dataset) or ", ".join(DATASETS[dataset].key),
        content=", ".join(f'"{name}"' for name in content),
        weight="n_rows" if dataset == "axle_loads" else "1",
    )
    return run.store.rows(sql, earlier_loads=earlier_loads, later_loads=later_loads)[0]


def _would_drop(name: str, dataset: str, change: dict[str, int]) -> str:
    return (
        f"{name}: this version would drop {change['removed']:,} of the {change['earlier']:,} "
        f"rows of {dataset} that the earlier one gave, so the earlier one stands. In its "
        '[[sources]] entry in railcast.toml, set mode = "append" to keep those rows, or '
        'mode = "replace" to drop them.'
    )
