"""The frame around every run: settings, the writer's lock, the store and the ledger of runs."""

import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

import duckdb

from schemas.errors import RailcastError
from schemas.settings import Settings
from schemas.settings.loading import load_settings
from tasks.run import Run, Spread
from warehouse import run_ledger
from warehouse.database import Database
from warehouse.store import open_draft, open_store
from warehouse.workspace import Workspace
from warehouse.write_behind import WriteBehind

_DISK_FULL = ("no space left", "disk quota", "file too large")


def show_progress(line: str) -> None:
    # A closed terminal or pipe must not cost the night's results.
    with suppress(BrokenPipeError):
        print(line, flush=True)


@contextmanager
def start_run(
    directory: str | Path,
    *,
    as_of: date | None = None,
    kind: str = "nightly",
    say: Callable[[str], None] = show_progress,
    spread: Spread = map,
    settings: Settings | None = None,
    wait_seconds: float = 2,
    flow_run_id: str | None = None,
    report: Callable[[BaseException], None] = lambda error: None,
) -> Iterator[Run]:
    """`report` hears of a failure before the ledger does, so that no kill comes between them."""
    workspace = Workspace.find(directory)
    settings = settings or load_settings(workspace.settings_file)
    as_of = as_of or settings.schedule.today()
    with (
        _explaining_shortages(workspace, settings),
        open_store(workspace, wait_seconds, settings.resources) as store,
    ):
        close_dead_runs(store, report)
        run_id = run_ledger.record_start(store, as_of, kind, flow_run_id)
        try:
            if kind == "nightly":
                workspace.locked_out_file.unlink(missing_ok=True)
            with _explaining_shortages(workspace, settings), WriteBehind(store) as writer:
                run_ledger.latest_runs(store).write_ipc(workspace.latest_runs_file)
                if kind != "load":
                    open_draft(store, workspace)
                yield Run(workspace, settings, store, writer, as_of, run_id, say, spread)
        except BaseException as error:
            report(error)
            # If the store cannot be written either, the next run marks this one interrupted.
            with suppress(duckdb.Error):
                run_ledger.record_end(store, run_id, "failed", describe(error))
            raise
        run_ledger.record_end(store, run_id)


def close_dead_runs(store: Database, report: Callable[[BaseException], None]) -> None:
    for dead in run_ledger.unfinished(store):
        message = (
            f"The {dead['kind']} run as of {dead['as_of']}, started "
            f"{dead['started_at']:%Y-%m-%d %H:%M:%S} UTC, never ended: it was killed, or its "
            "machine stopped. Nothing is lost; the next run completes its work."
        )
        report(RailcastError(message))
        run_ledger.record_end(store, dead["run_id"], "interrupted", message)


def describe(error: BaseException) -> str:
    if not isinstance(error, Exception):
        return f"It was stopped before its end ({type(error).__name__}). Nothing is lost."
    return str(error) if isinstance(error, RailcastError) else repr(error)


@contextmanager
def _explaining_shortages(workspace: Workspace, settings: Settings) -> Iterator[None]:
    try:
        yield
    except (MemoryError, duckdb.OutOfMemoryException) as error:
        remedy = "Give the machine more, or lower resources.memory_mb or resources.threads"
        if isinstance(error, duckdb.OutOfMemoryException) and " used)" in str(error):
            remedy = f"Raise resources.memory_mb above {settings.resources.memory_mb}"
        raise RailcastError(
            "The run ran out of memory. Nothing is lost, and the published results are whole. "
            f"{remedy}, and run again."
        ) from error
    except Exception as error:
        is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        if not is_full and not any(words in str(error).lower() for words in _DISK_FULL):
            raise
        raise RailcastError(
            f"The disk that holds {workspace.root} is full. Nothing is lost, and the published "
            "results are whole. Free some space and run again."
        ) from error
