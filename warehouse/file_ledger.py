"""Keeps ops.files in step with `raw`. Callers wrap each file's changes in one transaction."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import polars as pl

from schemas.ops import FILES
from schemas.stored import RAW
from warehouse.database import Database, sql_file


@dataclass(frozen=True)
class KnownFile:
    """The latest version of a file that was loaded, whether or not it was forgotten since."""

    file: str
    sha256: str
    is_forgotten: bool
    signature: str
    reading_settings: str


def known_files(store: Database) -> dict[str, KnownFile]:
    return {
        row["file"]: KnownFile(**row)
        for row in store.rows(sql_file(__file__, "ledger/known_files"))
    }


def loads_of(store: Database, file: str) -> list[dict[str, Any]]:
    """What the file has in use: more than one load with several sheets, or when it appends."""
    return store.rows(
        "SELECT load_id, dataset, sha256, rows_loaded FROM ops.files "
        "WHERE file = $file AND status = 'loaded' ORDER BY load_id",
        file=file,
    )


def first_saved(store: Database, file: str, sha256: str) -> datetime | None:
    """A copy of an old export is no newer than that export, and must not undo corrections.

    A file that is changed back to an earlier content of its own is a correction itself.
    """
    saved_at: datetime | None = store.value(
        "SELECT min(modified_at) FROM ops.files WHERE sha256 = $sha256 "
        "AND (status = 'loaded' OR (status = 'replaced' AND file != $file))",
        file=file,
        sha256=sha256,
    )
    return saved_at


def add_entry(store: Database, **entry: object) -> int:
    load_id: int = store.value("SELECT coalesce(max(load_id), 0) + 1 FROM ops.files")
    counts = {name: 0 for name in FILES.names if name.startswith("rows_")}
    store.insert(FILES, pl.DataFrame([{**counts, **entry, "load_id": load_id}]))
    return load_id


def clear_refusals(store: Database) -> None:
    """Each run tries these files again, and gives its own verdict."""
    store.execute("DELETE FROM ops.files WHERE status IN ('refused', 'waiting')")


def remember(store: Database, file: str, signature: str, reading_settings: str) -> None:
    store.execute(
        "DELETE FROM raw.signatures WHERE file = $file;"
        "INSERT INTO raw.signatures VALUES ($file, $signature, $reading_settings)",
        file=file,
        signature=signature,
        reading_settings=reading_settings,
    )


def rename(store: Database, moves: dict[str, str]) -> None:
    """All at once, since two files may have swapped names."""
    names = pl.DataFrame({"was": list(moves), "becomes": list(moves.values())})
    for table in ("ops.files", "ops.rejected_rows", "raw.signatures") if moves else ():
        store.execute(f"UPDATE {table} SET file = becomes FROM names WHERE file = was", names=names)


def mark_pending(
    store: Database, dataset: str, load_id: int | None = None, after_line: int = 0
) -> None:
    """Note that `core` must be rebuilt for this load's rows, or for its last ones."""
    if dataset == "axle_loads":
        store.execute(
            "INSERT INTO core.pending (dataset, first_day, last_day) "
            "SELECT 'axle_loads', min(measured_on), max(measured_on) "
            "FROM raw.axle_loads WHERE load_id = $load_id AND line > $after_line",
            load_id=load_id,
            after_line=after_line,
        )
    else:
        store.execute(
            "INSERT INTO core.pending (dataset, load_id) VALUES ($dataset, $load_id)",
            dataset=dataset,
            load_id=load_id,
        )


def withdraw(
    store: Database, loads: Sequence[dict[str, Any]], status: Literal["replaced", "forgotten"]
) -> None:
    for load in loads:
        mark_pending(store, load["dataset"], load["load_id"])
        store.execute(
            sql_file(__file__, "ledger/withdraw").format(raw=RAW[load["dataset"]].full_name),
            load_id=load["load_id"],
            status=status,
        )
