"""Builds a published folder aside, and puts it in place so that no reader sees half a file."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schemas import ops
from schemas.errors import RailcastError
from schemas.results import MARTS
from schemas.table import Table, literal
from warehouse.database import Database

PUBLISHED_TABLES = (*MARTS, *ops.TABLES)
DATABASE, REPORT, PARQUET = "railcast.duckdb", "report.html", "parquet"
CALENDAR = "schedule.ics"
# BI drivers mostly embed DuckDB 1.x, which cannot open the default format of 2.0.
FOR_BI = "STORAGE_VERSION 'v1.0.0'"

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def parquet_file(folder: Path, table: Table) -> Path:
    return folder / PARQUET / f"{table.name}.parquet"


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Gives an empty folder. What is written there replaces `folder`'s files if all goes well."""
    # Within the folder, since a rename is atomic only on one file system.
    staged = folder / ".staged"
    shutil.rmtree(staged, ignore_errors=True)
    (staged / PARQUET).mkdir(parents=True)
    try:
        yield staged
        for path in staged.rglob("*"):
            _sync(path)
        _put_in_place(staged, folder)
        _sync(folder)
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def close_draft(store: Database, draft_file: Path, staged: Path) -> None:
    # Unlike the checkpoint within DETACH, this one reports a full disk.
    store.execute("CHECKPOINT draft; RESET search_path; DETACH draft")
    shutil.move(draft_file, staged / DATABASE)


def write_parquet(results: Database, staged: Path, tables: Iterable[Table]) -> None:
    for table in tables:
        # The limit spares the writer building dictionaries of identifiers, only to drop them.
        target = literal(parquet_file(staged, table))
        results.execute(f"COPY {table.full_name} TO {target} (DICTIONARY_SIZE_LIMIT 2000)")


def _put_in_place(staged: Path, folder: Path) -> None:
    try:
        # A log left by a tool that opened the old file for writing would spoil the new one.
        (folder / f"{DATABASE}.wal").unlink(missing_ok=True)
        (staged / DATABASE).replace(folder / DATABASE)
        _replace_folder(staged / PARQUET, folder / PARQUET)
        for file in sorted(filter(Path.is_file, staged.iterdir())):
            file.replace(folder / file.name)
    except PermissionError as error:
        raise RailcastError(
            f"{error.filename2 or error.filename} cannot be replaced: {error.strerror}. Check its "
            "permissions, on Windows close the programs that have it open, and run again."
        ) from None


def _replace_folder(new: Path, old: Path) -> None:
    if not old.exists():
        new.rename(old)
        return
    ours = [file.name for file in new.iterdir()]
    # An exchange would take away a link, or files that the user keeps in the folder.
    is_all_ours = not old.is_symlink() and {file.name for file in old.iterdir()} <= set(ours)
    shutil.copymode(old, new)
    if not (is_all_ours and _exchange(new, old)):
        for name in ours:
            (new / name).replace(old / name)
        _sync(old)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return rename is not None and not rename(
        _AT_FDCWD, os.fsencode(first), _AT_FDCWD, os.fsencode(second), _RENAME_EXCHANGE
    )


def _sync(path: Path) -> None:
    if path.is_file():
        with path.open("rb+") as file:
            os.fsync(file.fileno())
        return
    # Windows and some network file systems cannot sync a folder.
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
