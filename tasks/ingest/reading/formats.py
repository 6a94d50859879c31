"""Tells a file's format from its content, since its name often lies."""

import gzip
import re
import zlib
from pathlib import Path

from schemas.settings.reading import Source
from tasks.ingest.reading.delimited import Delimited
from tasks.ingest.reading.encodings import TextFile, open_text
from tasks.ingest.reading.grid import Grid
from tasks.ingest.reading.job import ReadJob
from tasks.ingest.reading.json_records import JsonArray, JsonLines
from tasks.ingest.reading.parquet import Parquet
from tasks.ingest.reading.refusal import MB, Refusal, too_large
from tasks.ingest.reading.workbook import open_workbook

_GZIP = b"\x1f\x8b"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ARCHIVES = (b"Rar!\x1a", b"7z\xbc\xaf", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"BZh9", _GZIP)
_JSON_ARRAY = re.compile(rb"\s*\[\s*(?:[{\[]|\]\s*$|null\b)")
_JSON_OBJECT = re.compile(rb'\s*\{\s*"')
# Within one value, an object that begins a line follows a comma or a bracket.
_NEXT_JSON_LINE = re.compile(rb"[^\s,:\[][ \t]*[\r\n]\s*\{")
# Tables pack about tenfold. The ratio stops a bomb long before the limit on size would.
_MAX_PACKING = 200
_ANY_PACKING_UP_TO = 200 * MB


def open_grids(job: ReadJob, source: Source) -> list[Grid]:
    """One grid for each sheet of a workbook, and one for any other file."""
    limits, path = job.settings.reading, job.path
    if path.stat().st_size > limits.max_file_mb * MB:
        raise too_large(limits.max_file_mb)
    if _start(path).startswith(_GZIP):
        path = _unpack(path, job.folder / "unpacked", limits.max_file_mb)
    start = _start(path)
    if not start:
        raise Refusal("it is empty. Export it again, or take it out of the inbox.")
    if start.startswith(_ARCHIVES):
        raise Refusal("it is an archive. Unpack it; only a single gzip is read as it is.")
    if start.startswith(b"%PDF"):
        raise Refusal("it is a PDF document. Export the table as CSV or xlsx.")
    if start.startswith(_WORKBOOKS):
        return open_workbook(path, job.folder, limits.max_workbook_mb)
    if start.startswith(b"PAR1"):
        return [Parquet(path, limits.max_file_mb)]
    if _is_one_json_value(path):
        if path.stat().st_size > limits.max_json_mb * MB:
            raise Refusal(
                f"it is a JSON array of over {limits.max_json_mb:,} MB, which is the limit. Save "
                "it as JSON Lines or CSV, or raise max_json_mb under [reading] in railcast.toml."
            )
        return [JsonArray(open_text(path, source.encoding), source)]
    return [_text_grid(open_text(path, source.encoding), source)]


def _text_grid(text: TextFile, source: Source) -> Grid:
    lines = text.start[:2000].decode(errors="ignore").lower().split("\n")
    lines = ["".join(line.split()) for line in lines if line.strip()]
    start = "".join(lines)
    if start.startswith(("<?xml", "<!doctype", "<html", "<table", "<meta", "mime-version")):
        raise Refusal("it is a web page or XML. Open it in Excel and save it as xlsx or CSV.")
    is_json = start.startswith('{"') or any(line.startswith('{"') for line in lines[:2])
    return JsonLines(text) if is_json else Delimited(text, source)


def _is_one_json_value(path: Path) -> bool:
    """Told from the first bytes in any encoding, so that a huge file is refused at once."""
    start = _start(path, MB).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if _JSON_ARRAY.match(start):
        return True
    return bool(_JSON_OBJECT.match(start) and not _NEXT_JSON_LINE.search(start))


def _start(path: Path, n_bytes: int = 8) -> bytes:
    with path.open("rb") as file:
        return file.read(n_bytes)


def _unpack(path: Path, target: Path, limit_mb: int) -> Path:
    with path.open("rb") as packed, gzip.open(packed) as content, target.open("wb") as unpacked:
        try:
            while block := content.read(4 * MB):
                unpacked.write(block)
                if unpacked.tell() > limit_mb * MB:
                    raise too_large(limit_mb)
                if unpacked.tell() > max(_ANY_PACKING_UP_TO, _MAX_PACKING * packed.tell()):
                    raise Refusal(
                        f"it unpacks to over {_MAX_PACKING} times its size, which is the limit. "
                        "If it is a table, unpack it yourself."
                    )
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise Refusal("the gzip file is cut short or damaged. Copy it again.") from None
    return target
