"""Tells a share that is not mounted from a folder that has been emptied: both hold nothing."""

import os
from pathlib import Path

import polars as pl

from schemas.pulls import MOUNTS
from tasks.run import Run


def find_unmounted(run: Run, folders: dict[str, Path]) -> dict[str, str]:
    """The mount point, by folder, of those that are empty and have lost their file system.

    `folders` are real paths by their names within the inbox. Remembers where the others lie.
    """
    earlier = dict(run.store.frame("SELECT folder, mount_point FROM raw.mounts").rows())
    lost = {
        name: point
        for name, point in earlier.items()
        if name in folders and _has_lost(folders[name], Path(point))
    }
    now = {name: point for name, point in earlier.items() if name not in folders} | lost
    points = {name: _mount_point(path) for name, path in folders.items()}
    of_store = _mount_point(run.workspace.store.resolve())
    for name, point in points.items():
        # A folder on its parent's file system, or on the store's, cannot go missing alone.
        around = of_store if name == "." else points.get(Path(name).parent.as_posix())
        if name not in lost and point not in (around, of_store) and str(point).isprintable():
            now[name] = str(point)
    if now != earlier:
        rows = pl.DataFrame(list(now.items()), dict.fromkeys(MOUNTS.names, str), orient="row")
        with run.store.transaction():
            run.store.execute("DELETE FROM raw.mounts")
            run.store.insert(MOUNTS, rows)
    return lost


def _has_lost(folder: Path, point: Path) -> bool:
    return folder.is_relative_to(point) and not os.path.ismount(point) and not any(folder.iterdir())


def _mount_point(folder: Path) -> Path:
    return next(path for path in (folder, *folder.parents) if os.path.ismount(path))
