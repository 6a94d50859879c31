"""Withdraws what a file loaded."""

import difflib
import os
from contextlib import suppress
from pathlib import Path, PurePosixPath

from schemas.errors import BadSettings, UsageError
from schemas.settings.loading import load_settings
from schemas.settings.operations import ResourceSettings
from tasks.wording import count, some
from warehouse import file_ledger, source_ledger
from warehouse.core import rebuild_pending
from warehouse.store import open_store
from warehouse.workspace import Workspace


def forget(workspace: Workspace, file: str) -> str:
    resources = ResourceSettings()
    with suppress(BadSettings):
        resources = load_settings(workspace.settings_file).resources
    with open_store(workspace, resources=resources) as store:
        if (n_pulled := source_ledger.forget(store, file)) is not None:
            rebuild_pending(store)
            return (
                f"Withdrew {count(n_pulled, 'row')} of {file}. The next run pulls it afresh, "
                "unless you take its entry out of railcast.toml."
            )
        known = file_ledger.known_files(store)
        held = store.frame("SELECT file FROM ops.files WHERE status IN ('refused', 'waiting')")
        name = _name_in_ledger(workspace, file, sorted({*known, *held["file"]}))
        if name not in known:
            return f"Nothing of {name} was loaded. To be rid of it, take it out of the inbox."
        loads = file_ledger.loads_of(store, name)
        if not loads:
            return f"{name} was already forgotten."
        with store.transaction():
            file_ledger.withdraw(store, loads, "forgotten")
        rebuild_pending(store)
    rows = count(sum(load["rows_loaded"] for load in loads), "row")
    stays = " It stays out until it is saved again." if (workspace.inbox / name).exists() else ""
    return f"Withdrew {rows} of {name}.{stays}"


def _name_in_ledger(workspace: Workspace, file: str, names: list[str]) -> str:
    given = Path(file)
    within_inbox = Path(os.path.relpath(given.parent.resolve() / given.name, workspace.inbox))
    for spelling in (file, given.as_posix(), within_inbox.as_posix(), file.removeprefix("inbox/")):
        if spelling in names:
            return spelling
    namesakes = sorted(name for name in names if PurePosixPath(name).name == file)
    if len(namesakes) == 1:
        return namesakes[0]
    if namesakes:
        raise UsageError(f"Several files are called {file}: {some(namesakes)}. Name one of them.")
    near = difflib.get_close_matches(given.name, names, n=1)
    hint = f'Did you mean "{near[0]}"?' if near else "ops.files lists those that were."
    raise UsageError(f'No file "{file}" was loaded. {hint}')
