"""Copies the new and changed files at an address to the scratch folder."""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from schemas.settings import Settings
from schemas.settings.sources import SourceEntry
from tasks.ingest.inbox import InboxFile
from tasks.ingest.pulling import file_systems
from tasks.ingest.pulling.calls import Caller, SourceFailed, address_of, with_retries
from tasks.ingest.pulling.file_systems import Details, saved_at, signature
from tasks.ingest.reading import is_input_file, reading_digest
from tasks.ingest.reading.job import sources_for
from tasks.ingest.reading.refusal import MB, too_large
from tasks.run import Run
from warehouse import file_ledger, source_ledger


@dataclass(frozen=True)
class PulledFile(InboxFile):
    """`path` is its copy. A file that the ledger knows as it is has none, and needs none."""

    is_steady: bool = True

    def is_as_scanned(self, with_content: bool) -> bool:
        return self.is_steady


@dataclass
class _Pull:
    """Outlasts a broken connection, so that the next try goes on with the files that are left."""

    run: Run
    entries: list[SourceEntry]
    folder: Path
    copies: dict[tuple[str, str], PulledFile] = field(default_factory=dict)

    def attempt(self) -> tuple[list[InboxFile], dict[str, str]]:
        source, known = self.entries[0], file_ledger.known_files(self.run.store)
        address, prefix = address_of(source), source_ledger.file_prefix(source.label)
        files: list[InboxFile] = []
        refusals = {}
        with Caller(source) as call:
            system, root = call(file_systems.connect, address, source.timeout_seconds, call)
            for path, details, entries in self._list(call, system, root, address):
                name = prefix + path
                if isinstance(details, SourceFailed):
                    refusals[name] = f"{name} could not be pulled: {details}"
                    continue
                file = self._describe(name, details, entries)
                earlier = known.get(name)
                now = (file.signature, reading_digest(name, file.settings))
                if (
                    earlier
                    and (earlier.signature, earlier.reading_settings) == now
                    and file.is_sure
                ):
                    files.append(file)
                    continue
                try:
                    files.append(self._copy(call, system, details, file))
                except SourceFailed as failure:
                    if failure.may_pass and not file_systems.concerns_one_file(failure):
                        raise
                    refusals[name] = f"{name} could not be pulled: {failure}"
            # Some clients end a listing in silence when the connection breaks.
            call(system.info, root)
        return files, refusals

    def _list(
        self, call: Caller, system: Any, root: str, address: str
    ) -> list[tuple[str, Details | SourceFailed, list[SourceEntry]]]:
        if not address.endswith("/") and (details := call(system.info, root))["type"] == "file":
            # Any part of an address that is kept in the environment may be a token.
            path = "file" if self.entries[0].url_env else PurePosixPath(urlsplit(address).path).name
            return [(path, details | {"name": root}, self.entries)]
        listed = []
        for path, found in file_systems.walk(call, system, root):
            entries = [entry for entry in self.entries if self._fits(path, entry)]
            if is_input_file(path) and (entries or not PurePosixPath(path).suffix):
                listed.append((path, found, entries))
        return [one for one in listed if one[2] or isinstance(one[1], SourceFailed)]

    def _fits(self, path: str, entry: SourceEntry) -> bool:
        return bool(sources_for(path, self._with(entry.for_reading(entry.files))))

    def _with(self, *entries: SourceEntry) -> Settings:
        return self.run.settings.model_copy(update={"sources": entries})

    def _describe(self, name: str, details: Details, entries: list[SourceEntry]) -> PulledFile:
        return PulledFile(
            name,
            self.folder / str(len(self.copies)),
            details.get("size") or 0,
            signature(details),
            saved_at(details) or datetime.now(UTC).replace(tzinfo=None),
            self._with(*(entry.for_reading() for entry in entries)),
        )

    def _copy(self, call: Caller, system: Any, details: Details, file: PulledFile) -> PulledFile:
        if (file.name, file.signature) not in self.copies:
            limit_mb = self.run.settings.reading.max_file_mb
            # A listing may give the time of saving to another precision than this does.
            before = call(system.info, details["name"])
            size = _download(call, system, details, file.path, limit_mb)
            after = call(system.info, details["name"])
            is_steady = signature(before).rstrip("?") == signature(after).rstrip("?")
            if is_steady and size < (after.get("size") or 0):
                raise SourceFailed(f"{file.name} was cut short. Check the connection.", True)
            self.copies[file.name, file.signature] = replace(file, is_steady=is_steady)
        return self.copies[file.name, file.signature]


def pull_folder(
    run: Run, entries: list[SourceEntry], folder: Path
) -> tuple[list[InboxFile], dict[str, str]]:
    """The files that fit the entries for one address, and why any of them could not be had.

    Raises FileRefused if the source as a whole cannot be pulled.
    """
    source = entries[0]
    files, refusals = with_retries(run, source, _Pull(run, entries, folder).attempt)
    source_ledger.record_pull(run.store, source.label)
    if not files and not refusals:
        patterns = " or ".join(f'"{entry.files}"' for entry in entries)
        message = f"{source.label} holds no file that fits {patterns}. Check its address and files."
        run.flag("source_without_files", "warning", source.label, message)
    return files, refusals


def _download(call: Caller, system: Any, details: Details, target: Path, limit_mb: int) -> int:
    if (details.get("size") or 0) > limit_mb * MB:
        raise SourceFailed(str(too_large(limit_mb)))
    # A web server need not serve a file in ranges.
    options = {"block_size": 0} if "http" in system.protocol else {}
    content = call(system.open, details["name"], "rb", **options)
    with target.open("wb") as copy:
        while block := call(content.read, MB):
            copy.write(block)
            if copy.tell() > limit_mb * MB:
                raise SourceFailed(str(too_large(limit_mb)))
        call(content.close)
        return copy.tell()
