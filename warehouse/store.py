"""Opens a workspace's store for its one writer."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from schemas.errors import RailcastError, TransientError
from schemas.settings.operations import ResourceSettings
from schemas.table import literal
from warehouse.database import Database
from warehouse.migrate import migrate, packaged_migrations, refuse_newer
from warehouse.publishing import FOR_BI, PUBLISHED_TABLES
from warehouse.workspace import Workspace

_DEFAULT_RESOURCES = ResourceSettings()
_EMPTY_FILES: dict[Callable[[Path], None], bytes] = {}


class WorkspaceBusy(TransientError):
    """Another process is writing the store."""


class StoreHeldOpen(WorkspaceBusy):
    """That process is no run of railcast, so waiting may not help."""


@contextmanager
def lock(workspace: Workspace, wait_seconds: float = 0) -> Iterator[None]:
    """The operating system frees this lock when its holder dies, so it is never stale."""
    workspace.store.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(workspace.store / "writer.lock").acquire(timeout=wait_seconds)
    except Timeout:
        raise WorkspaceBusy(
            f"Another run is using {workspace.root}. Try again when it has finished."
        ) from None
    with held:
        yield


@contextmanager
def open_store(
    workspace: Workspace, wait_seconds: float = 2, resources: ResourceSettings = _DEFAULT_RESOURCES
) -> Iterator[Database]:
    with lock(workspace, wait_seconds):
        shutil.rmtree(workspace.scratch, ignore_errors=True)
        workspace.scratch.mkdir(exist_ok=True)
        try:
            with _connect(workspace) as store:
                store.execute(f"SET temp_directory = {literal(workspace.scratch / 'spill')}")
                store.keep_within(resources)
                yield store
        finally:
            shutil.rmtree(workspace.scratch, ignore_errors=True)


@contextmanager
def peek_store(workspace: Workspace, wait_seconds: float = 0) -> Iterator[Database | None]:
    """The store, read-only, if there is one. Be brief: a run waits only moments for the lock."""
    if not workspace.store_file.exists():
        yield None
        return
    with (
        lock(workspace, wait_seconds),
        _explaining_errors(workspace),
        Database(workspace.store_file, read_only=True) as store,
    ):
        refuse_newer(store, workspace.store_file, packaged_migrations())
        yield store


def open_draft(store: Database, workspace: Workspace) -> None:
    """Attach the file that this run will publish, as `draft`, with every table empty.

    `marts.x` then names the draft's table, and `ops.x` still the store's.
    """
    _create(workspace.draft_file, _declare_results)
    # A draft is thrown away after a crash, so a log would only write each row a second time.
    options = f"{FOR_BI}, RECOVERY_MODE no_wal_writes"
    store.execute(f"ATTACH {literal(workspace.draft_file)} AS draft ({options})")
    store.execute("SET search_path = 'warehouse.main,draft.marts'")


def _declare_results(path: Path) -> None:
    with Database() as new:
        new.execute(f"ATTACH {literal(path)} AS draft ({FOR_BI})")
        with new.transaction():
            new.execute("CREATE SCHEMA draft.marts; CREATE SCHEMA draft.ops")
            new.execute("\n".join(table.ddl("draft") for table in PUBLISHED_TABLES))
        new.execute("CHECKPOINT draft")


def _declare_store(path: Path) -> None:
    with Database(path) as new:
        migrate(new, packaged_migrations())
        new.execute("CHECKPOINT")


def _create(path: Path, declare: Callable[[Path], None]) -> None:
    """Declaring the tables takes far longer than copying a file that has them."""
    if declare in _EMPTY_FILES:
        path.write_bytes(_EMPTY_FILES[declare])
    else:
        declare(path)
        _EMPTY_FILES[declare] = path.read_bytes()


def _connect(workspace: Workspace) -> Database:
    path, migrations = workspace.store_file, packaged_migrations()
    with _explaining_errors(workspace):
        if path.exists():
            # Read-only first: opening for writing could already change a newer store.
            with Database(path, read_only=True) as existing:
                refuse_newer(existing, path, migrations)
        else:
            # Built aside, so that a kill or a full disk cannot leave half a header behind.
            _create(workspace.scratch / path.name, _declare_store)
            (workspace.scratch / path.name).replace(path)
        store = Database(path)
    migrate(store, migrations)
    return store


@contextmanager
def _explaining_errors(workspace: Workspace) -> Iterator[None]:
    path = workspace.store_file
    try:
        yield
    except (duckdb.IOException, duckdb.ConnectionException, duckdb.SerializationException) as error:
        if "lock" in str(error).lower().split() or "same database file" in str(error):
            raise StoreHeldOpen(
                f"{path} is open in another program. Close it there: BI tools should read "
                f"{workspace.published_file} instead."
            ) from None
        raise RailcastError(
            f"{path} cannot be opened: {error}. Check the disk, or restore store/ from a backup."
        ) from None
