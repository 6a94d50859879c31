"""Moves a file that has been read into `raw`, whole or not at all."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from schemas.errors import FileRefused
from schemas.inputs import DATASETS
from schemas.stored import RAW
from tasks.ingest.inbox import InboxFile
from tasks.reading import Staged, StagedSheet
from tasks.run import Run
from warehouse import file_ledger
from warehouse.database import sql_file

# What makes a row of a dataset without a key the same fact after it has been corrected.
_IDENTITY = {
    "failures": "coalesce(failure_id, [failed_on::TEXT, asset_id, track_id, km::TEXT]::TEXT)",
    "axle_loads": "track_id, measured_on",
    "life_data": "cohort",
}


@dataclass(frozen=True)
class Arrival:
    """A file that is new, changed, or to be read with changed settings."""

    file: InboxFile
    sha256: str
    reading_settings: str
    modified_at: datetime


def load(run: Run, arrival: Arrival, staged: Staged) -> None:
    store, name = run.store, arrival.file.name
    modes = {sheet.mode for sheet in staged}
    with store.transaction():
        earlier = file_ledger.loads_of(store, name)
        # The same bytes read with other settings lose nothing, and always replace themselves.
        reread = [load for load in earlier if load["sha256"] == arrival.sha256]
        later = [(sheet.dataset, _add_sheet(run, arrival, sheet)) for sheet in staged]
        for dataset in {name for name, _ in later} | {load["dataset"] for load in earlier}:
            later_loads = [load_id for name, load_id in later if name == dataset]
            change = _compare(run, dataset, earlier, later_loads)
            if "append" in modes:
                change["removed"] = 0
            if not reread and "replace" not in modes and 2 * change["removed"] > change["earlier"]:
                raise FileRefused(_would_drop(name, dataset, change))
            if later_loads and change["earlier"]:
                _record_change(run, later_loads, change)
        file_ledger.withdraw(store, reread if "append" in modes else earlier, "replaced")
        file_ledger.remember(store, name, arrival.file.signature, arrival.reading_settings)


def _add_sheet(run: Run, arrival: Arrival, sheet: StagedSheet) -> int:
    accepted = sheet.rows_read - sheet.rows_rejected - sheet.rows_filtered
    place = {"file": arrival.file.name, "sheet": sheet.sheet, "dataset": sheet.dataset}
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
        sha256=arrival.sha256,
        modified_at=arrival.modified_at,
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
            sql_file("ledger/reject_in_reading"),
            parts=[_without_wildcards(part) for part in sheet.rejected],
            load_id=load_id,
        )
    file_ledger.mark_pending(run.store, sheet.dataset, load_id)
    return load_id


def _without_wildcards(path: object) -> str:
    # DuckDB takes a path for a pattern, and a workspace may be called "data [2024]".
    return "".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(path))


def _compare(
    run: Run, dataset: str, earlier: list[dict[str, Any]], later_loads: list[int]
) -> dict[str, int]:
    earlier_loads = [load["load_id"] for load in earlier if load["dataset"] == dataset]
    if not earlier_loads:
        return {"earlier": 0, "removed": 0}
    content = (name for name in RAW[dataset].names if name not in ("line", "load_id", "n_rows"))
    sql = sql_file("ledger/compare_versions").format(
        raw=RAW[dataset].full_name,
        identity=_IDENTITY.get(dataset) or ", ".join(DATASETS[dataset].key),
        content=", ".join(f'"{name}"' for name in content),
        weight="n_rows" if dataset == "axle_loads" else "1",
    )
    return run.store.rows(sql, earlier_loads=earlier_loads, later_loads=later_loads)[0]


def _record_change(run: Run, later_loads: list[int], change: dict[str, int]) -> None:
    # Rows may move between a workbook's sheets, so its first sheet carries the whole count.
    run.store.execute(
        "UPDATE ops.files SET rows_added = if(load_id = $first, $added, 0), "
        "rows_changed = if(load_id = $first, $changed, 0), "
        "rows_removed = if(load_id = $first, $removed, 0) WHERE list_contains($loads, load_id)",
        first=later_loads[0],
        loads=later_loads,
        **change,
    )


def _would_drop(name: str, dataset: str, change: dict[str, int]) -> str:
    return (
        f"{name}: this version would drop {change['removed']:,} of the {change['earlier']:,} "
        f"rows of {dataset} that the earlier one gave, so the earlier one stands. In its "
        '[[sources]] entry in railcast.toml, set mode = "append" to keep those rows, or '
        'mode = "replace" to drop them.'
    )
