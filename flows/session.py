"""The frame around every run: settings, the writer's lock, the store and the ledger of runs."""

import errno
import secrets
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
) -> Iterator[Run]:
    workspace = Workspace.find(directory)
    settings = settings or load_settings(workspace.settings_file)
    as_of = as_of or date.today()
    run_id = f"{run_ledger.utc_now():%Y%m%dT%H%M%S}-{secrets.token_hex(3)}"
    with _explaining_shortages(workspace), open_store(workspace, wait_seconds) as store:
        run_ledger.record_start(store, run_id, as_of, kind)
        try:
            open_draft(store, workspace)
            with WriteBehind(store) as writer:
                yield Run(workspace, settings, store, writer, as_of, run_id, say, spread)
        except BaseException as error:
            # If the store cannot be written either, the next run marks this one interrupted.
            with suppress(duckdb.Error):
                run_ledger.record_end(store, run_id, failure=str(error) or type(error).__name__)
            raise
        run_ledger.record_end(store, run_id)


@contextmanager
def _explaining_shortages(workspace: Workspace) -> Iterator[None]:
    try:
        yield
    except (MemoryError, duckdb.OutOfMemoryException) as error:
        raise RailcastError(
            "The run ran out of memory. Nothing is lost, and the published results are whole. "
            "Give it more, and run again."
        ) from error
    except Exception as error:
        is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        if not is_full and not any(words in str(error).lower() for words in _DISK_FULL):
            raise
        raise RailcastError(
            f"The disk that holds {workspace.root} is full. Nothing is lost, and the published "
            "results are whole. Free some space and run again."
        ) from error
