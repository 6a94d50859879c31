"""Tells the files that must be read from those that were only touched, renamed or forgotten."""

from contextlib import suppress

from tasks.ingest.inbox import InboxFile, size_and_saving
from tasks.ingest.reading import reading_digest
from tasks.run import Run
from warehouse import file_ledger
from warehouse.file_ledger import KnownFile


def find_arrivals(run: Run, files: list[InboxFile]) -> list[InboxFile]:
    known = file_ledger.known_files(run.store)
    contents = _contents(files, known)
    moves = _moves(known, contents)
    arrivals = []
    with run.store.transaction():
        file_ledger.rename(run.store, moves)
        known = {moves.get(name, name): entry for name, entry in known.items()}
        for file in files:
            earlier, settings = known.get(file.name), reading_digest(file.name, file.settings)
            if not earlier or not _is_settled(file, contents[file.name], settings, earlier):
                arrivals.append(file)
            elif (earlier.signature, earlier.reading_settings) != (file.signature, settings):
                file_ledger.remember(run.store, file.name, file.signature, settings)
    for old, new in moves.items():
        run.say(f"{old} is now called {new}")
    return arrivals


def _contents(files: list[InboxFile], known: dict[str, KnownFile]) -> dict[str, str | None]:
    """The digest of each file that may be a known one.

    No other is hashed until it has been read, so that a huge file is refused at once.
    """
    sizes = {size_and_saving(entry.signature)[0] for entry in known.values()}
    contents: dict[str, str | None] = {}
    for file in files:
        earlier, contents[file.name] = known.get(file.name), None
        if earlier and earlier.signature == file.signature and file.is_sure:
            contents[file.name] = earlier.sha256
        elif file.size in sizes:
            # Reading it will meet the same fault, and report it.
            with suppress(OSError):
                contents[file.name] = file.sha256
    return contents


def _moves(known: dict[str, KnownFile], contents: dict[str, str | None]) -> dict[str, str]:
    """New names by old. An old name may be in use again, as when a year's log is put aside."""
    displaced: dict[str | None, list[str]] = {}
    for name, entry in sorted(known.items()):
        if contents.get(name) != entry.sha256:
            displaced.setdefault(entry.sha256, []).append(name)
    moves = {
        displaced[content].pop(): name
        for name, content in contents.items()
        if displaced.get(content) and (name not in known or known[name].sha256 != content)
    }
    # A file saved over another is a new version of that one.
    while blocked := [old for old, new in moves.items() if new in known and new not in moves]:
        moves = {old: new for old, new in moves.items() if old not in blocked}
    return moves


def _is_settled(file: InboxFile, content: str | None, settings: str, earlier: KnownFile) -> bool:
    if content != earlier.sha256:
        return False
    if earlier.is_forgotten:
        # Saving it again, even unchanged, brings it back.
        return size_and_saving(file.signature) == size_and_saving(earlier.signature)
    return earlier.reading_settings == settings
