"""Looks through the inbox, which is never changed."""

import hashlib
import os
import stat
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from schemas.errors import RailcastError
from schemas.settings import Settings
from tasks.ingest.mounts import find_unmounted
from tasks.ingest.reading import is_input_file
from tasks.run import Run
from warehouse import file_ledger


@dataclass(frozen=True)
class InboxFile:
    """`settings` hold only the [[sources]] entries that may apply to it."""

    name: str
    path: Path
    size: int
    signature: str
    modified_at: datetime
    settings: Settings

    @property
    def is_sure(self) -> bool:
        """Whether an equal signature shows that the content is the same."""
        return not self.signature.endswith("?")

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


def for_inbox(settings: Settings) -> Settings:
    """Without the entries that read pulled rows."""
    own = tuple(source for source in settings.sources if not source.is_pulled)
    return settings.model_copy(update={"sources": own})


def scan(run: Run) -> tuple[list[InboxFile], dict[str, str]]:
    """The input files, and a message for each place within the inbox that could not be opened.

    Raises RailcastError if the inbox itself cannot be, lest old data pass for today's.
    """
    inbox, settings = run.workspace.inbox, for_inbox(run.settings)
    files, refusals, folders, visited = [], {}, {}, set()

    def name_of(path: Path) -> str:
        # A name in a legacy code page is not valid text until its bytes are escaped.
        return os.fsencode(path.relative_to(inbox).as_posix()).decode(errors="backslashreplace")

    def note(error: OSError) -> None:
        path = Path(error.filename)
        if path == inbox and not _is_expected(run):
            return
        name = name_of(path)
        refusals[name] = cannot_open(str(inbox) if path == inbox else name, error)

    for folder, subfolders, names in os.walk(inbox, onerror=note, followlinks=True):
        # Links to a depot's share are followed, but each folder only once.
        if (real := Path(folder).resolve()) in visited:
            subfolders.clear()
            continue
        visited.add(real)
        folders[name_of(Path(folder))] = real
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for path in (Path(folder, name) for name in names):
            if not is_input_file(name := name_of(path)):
                continue
            try:
                status = path.stat()
            except OSError as error:
                note(error)
                continue
            if stat.S_ISREG(status.st_mode):
                saved_at = datetime.fromtimestamp(status.st_mtime, UTC).replace(tzinfo=None)
                files.append(
                    InboxFile(name, path, status.st_size, _signature(status), saved_at, settings)
                )
    for name, point in find_unmounted(run, folders).items():
        refusals[name] = (
            f"{inbox if name == '.' else name} is empty, because nothing is mounted at {point} any "
            "more. Mount it again. If the share has gone for good, put any file in that folder."
        )
    if "." in refusals:
        raise RailcastError(f"{refusals['.']} Nothing was loaded or published.")
    return files, refusals


def cannot_open(name: str, error: OSError) -> str:
    remedy = "Check that it is there, and that any share it lies on is mounted."
    if isinstance(error, PermissionError):
        remedy = "Check its permissions."
    cause = error.strerror
    if isinstance(error, FileNotFoundError) and os.path.islink(error.filename):  # noqa: PTH114
        cause = f"it is a link to {str(Path(error.filename).readlink())!r}, which is not there"
    return f"{name} cannot be opened: {cause}. {remedy}"


def _is_expected(run: Run) -> bool:
    """A workspace that only pulls, or has never had a file, needs no inbox."""
    names = file_ledger.known_files(run.store)
    return os.path.lexists(run.workspace.inbox) or any("://" not in name for name in names)


def size_and_saving(signature: str) -> tuple[int, int]:
    size, saved_ns, _ = signature.split(":")
    return int(size), int(saved_ns)


def _signature(status: os.stat_result) -> str:
    # ctime catches an edit that kept both the size and the time of saving.
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"
