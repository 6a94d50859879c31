"""What goes into the reading of a file, and what comes out."""

import hashlib
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from unicodedata import normalize

from schemas.settings import Settings
from schemas.settings.reading import Source

# Half-written downloads, backups, and the documents and pictures that lie beside tables.
_NOT_TABLES = (
    ".tmp .temp .part .partial .filepart .crdownload .bak .swp .lock .lnk .url .ini .toml .md "
    ".pdf .doc .docx .odt .rtf .ppt .pptx .jpg .jpeg .png .gif .bmp .tif .tiff .heic .mp4 "
    ".md5 .sha256 .crc"
)
# Raised whenever the same bytes come to give other rows, so that an upgrade reads the inbox again.
_READER_VERSION = 2
_NOT_TABLE_NAMES = frozenset({"thumbs.db", "_success", "readme", "readme.txt"})


@dataclass(frozen=True)
class ReadJob:
    """`name` is the path within the inbox; `folder` is empty, and receives the parts."""

    path: Path
    name: str
    settings: Settings
    folder: Path


@dataclass(frozen=True)
class StagedSheet:
    """One table of a file, as Parquet parts. rows_read = accepted + rejected + filtered."""

    sheet: str | None
    dataset: str
    mode: str
    combine: str
    rows_read: int
    rows_rejected: int
    rows_filtered: int
    read_as: str
    warnings: tuple[str, ...]
    rows: tuple[Path, ...]
    rejected: tuple[Path, ...]
    columns: dict[str, str] = field(default_factory=dict)
    count_read: float | None = None


Staged = tuple[StagedSheet, ...]


def is_input_file(name: str) -> bool:
    """False for hidden files, Office's lock files, and documents that cannot hold a table."""
    path = PurePosixPath(name.lower())
    return not (
        any(part.startswith(".") or part == "__macosx" for part in path.parts)
        or path.name.startswith("~")
        or path.name.endswith("~")
        or path.suffix in _NOT_TABLES.split()
        or path.name in _NOT_TABLE_NAMES
    )


def sources_for(name: str, settings: Settings) -> list[Source]:
    """The entries whose pattern fits the file's name or its path, packed or not."""
    path = normalize("NFC", name).casefold()
    names = {path, PurePosixPath(path).name}
    names |= {name.removesuffix(".gz") for name in names}
    return [
        source
        for source in settings.sources
        if any(_fits(name, normalize("NFC", source.files).casefold()) for name in names)
    ]


def reading_digest(name: str, settings: Settings) -> str:
    """Changes with the reader, and with the settings that bear on this file's rows."""
    parts = [
        source.model_dump_json(exclude_defaults=True) for source in sources_for(name, settings)
    ]
    parts += map(str, (settings.reading.pickets_count_from_one, _READER_VERSION))
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def _fits(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern.replace("\\", "/").replace("**/", "*"))
