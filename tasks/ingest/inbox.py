"""Looks through the inbox, which is never changed."""

import hashlib
import os
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from tasks.ingest.reading import is_input_file


@dataclass(frozen=True)
class InboxFile:
    name: str
    path: Path
    size: int
    signature: str
    modified_at: datetime

    @cached_property
    def sha256(self) -> str:
        with self.path.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()

    def is_as_scanned(self, with_content: bool) -> bool:
        """`with_content` takes the digest first, so that the answer covers it too."""
        try:
            is_hashed = not with_content or bool(self.sha256)
            return is_hashed and _signature(self.path.stat()) == self.signature
        except OSError:
            return False


def scan(inbox: Path) -> tuple[list[InboxFile], dict[str, str]]:
    """The input files, oldest first, and the cause for each place that could not be opened."""
    files, unreadable, visited = [], {}, set()

    def name_of(path: Path) -> str:
        # A name in a legacy code page is not valid text until its bytes are escaped.
        return os.fsencode(path.relative_to(inbox).as_posix()).decode(errors="backslashreplace")

    def note(error: OSError) -> None:
        if inbox.exists():
            unreadable[name_of(Path(error.filename))] = str(error.strerror)

    for folder, subfolders, names in os.walk(inbox, onerror=note, followlinks=True):
        # Links to a depot's share are followed, but each folder only once.
        if (real := Path(folder).resolve()) in visited:
            subfolders.clear()
            continue
        visited.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for path in (Path(folder, name) for name in names):
            if not is_input_file(name_of(path)):
                continue
            try:
                status = path.stat()
            except OSError as error:
                note(error)
                continue
            if path.is_file():
                modified_at = datetime.fromtimestamp(status.st_mtime, UTC).replace(tzinfo=None)
                files.append(
                    InboxFile(name_of(path), path, status.st_size, _signature(status), modified_at)
                )
    return sorted(files, key=lambda file: (file.modified_at, file.name)), unreadable


def size_and_saving(signature: str) -> tuple[int, int]:
    size, saved_ns, _ = signature.split(":")
    return int(size), int(saved_ns)


def _signature(status: os.stat_result) -> str:
    # ctime catches an edit that kept both the size and the time of saving.
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"
