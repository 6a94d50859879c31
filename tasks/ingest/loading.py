"""Reads a file or a query's reply, and moves it into `raw`, whole or not at all."""

import shutil
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from schemas.errors import FileRefused
from schemas.inputs import DATASETS
from schemas.stored import ORIGIN, RAW
from tasks.ingest.inbox import InboxFile, cannot_open
from tasks.ingest.reading import ReadJob, Staged, StagedSheet, reading_digest, stage_file
from tasks.run import Run
from warehouse import file_ledger
from warehouse.database import sql_file
from warehouse.spellings import unify_names

# What makes a row of a dataset without a key the same fact after it has been corrected.
_IDENTITY = {
    "failures": "coalesce(failure_id, [failed_on::TEXT, asset_id, track_id, km::TEXT, "
    "if(asset_id IS NULL AND km IS NULL, station, NULL)]::TEXT)",
    "axle_loads": "track_id, measured_on",
    "life_data": "cohort",
}
_UNITS = {"failures": "count", "life_data": "count", "axle_loads": "axles * n_rows"}


@dataclass(frozen=True)
class Version:
    """What a file or a query held at one time. Of two rows with one key, the later saved wins."""

    name: str
    sha256: str
    saved_at: datetime


def stage(job: ReadJob) -> Staged | FileRefused:
    # A cluster may run this twice, when the first worker dies.
    shutil.rmtree(job.folder, ignore_errors=True)
    job.folder.mkdir()
    try:
        return stage_file(job)
    except FileRefused as refusal:
        return refusal
    except (FileNotFoundError, PermissionError) as error:
        return FileRefused(cannot_open(job.name, error))


def load_file(run: Run, file: InboxFile, staged: Staged) -> None:
    store = run.store
    with store.transaction():
        saved_at = file_ledger.first_saved(store, file.name, file.sha256) or file.modified_at
        load(run, Version(file.name, file.sha256, saved_at), staged)
        settings = reading_digest(file.name, file.settings)
        file_ledger.remember(store, file.name, file.signature, settings)


def load(run: Run, version: Version, staged: Staged) -> int:
    """Within the caller's transaction. Gives how many rows of the earlier version it dropped."""
    earlier = file_ledger.loads_of(run.store, version.name)
    later = {_add_sheet(run, version, sheet): sheet for sheet in staged}
    return sum(
        _succeed(run, version, [load for load in earlier if load["dataset"] == dataset], later)
        for dataset in sorted({load["dataset"] for load in earlier})
    )


def add_rows(run: Run, sheet: StagedSheet, load_id: int, after_line: int = 0) -> None:
    """Add a table's accepted and rejected rows to a load, numbered on from `after_line`."""
    accepted = sql_file(__file__, "add_rows").format(raw=RAW[sheet.dataset].full_name)
    rejected = sql_file(__file__, "reject_in_reading")
    for sql, parts in ((accepted, sheet.rows), (rejected, sheet.rejected)):
        if parts:
            paths = [_without_wildcards(part) for part in parts]
            run.store.execute(sql, parts=paths, load_id=load_id, after_line=after_line)
    unify_names(run.store, sheet.dataset)
    file_ledger.mark_pending(run.store, sheet.dataset, load_id, after_line)


def row_expressions(dataset: str) -> dict[str, str]:
    """SQL for a dataset's table, and a row's identity, content, and the rows and units in it."""
    content = (name for name in RAW[dataset].names if name not in (*ORIGIN, "n_rows"))
    return {
        "raw": RAW[dataset].full_name,
        "identity": _IDENTITY.get(dataset) or ", ".join(DATASETS[dataset].key),
        "content": ", ".join(f'"{name}"' for name in content),
        "weight": "n_rows" if dataset == "axle_loads" else "1",
        "units": _UNITS.get(dataset, "1"),
    }


def _succeed(
    run: Run, version: Version, earlier: list[dict[str, Any]], later: dict[int, StagedSheet]
) -> int:
    """Let the new version take the place of what the earlier gave of one dataset."""
    dataset = earlier[0]["dataset"]
    heirs = [load_id for load_id, sheet in later.items() if sheet.dataset == dataset]
    modes = {later[load_id].mode for load_id in heirs or later}
    change = run.store.rows(
        sql_file(__file__, "compare_versions").format(**row_expressions(dataset)),
        earlier_loads=[load["load_id"] for load in earlier],
        later_loads=heirs,
    )[0]
    # The same bytes read with other settings lose nothing, and always replace themselves.
    reread = [load for load in earlier if load["sha256"] == version.sha256]
    if "append" in modes:
        earlier, change["removed"] = reread, 0
    elif earlier != reread and "replace" not in modes and 2 * change["removed"] > change["earlier"]:
        raise FileRefused(_would_drop(version.name, dataset, change))
    run.store.execute(
        sql_file(__file__, "record_change"), heirs=heirs, first=min(heirs or later), **change
    )
    file_ledger.withdraw(run.store, earlier, "replaced")
    return int(change["removed"])


def _add_sheet(run: Run, version: Version, sheet: StagedSheet) -> int:
    accepted = sheet.rows_read - sheet.rows_rejected - sheet.rows_filtered
    place = {"file": version.name, "sheet": sheet.sheet, "dataset": sheet.dataset}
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
        count_read=sheet.count_read,
        combine=sheet.combine,
        read_as=sheet.read_as,
        warnings="\n".join(sheet.warnings) or None,
        sha256=version.sha256,
        modified_at=version.saved_at,
    )
    add_rows(run, sheet, load_id)
    return load_id


def _without_wildcards(path: object) -> str:
    # DuckDB takes a path for a pattern, and a workspace may be called "data [2024]".
    return "".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(path))


def _would_drop(name: str, dataset: str, change: dict[str, int]) -> str:
    return (
        f"{name}: this version would drop {change['removed']:,} of the {change['earlier']:,} "
        f"rows of {dataset} that the earlier one gave, so the earlier one stands. In its "
        '[[sources]] entry in railcast.toml, set mode = "append" to keep those rows, or '
        'mode = "replace" to drop them.'
    )
