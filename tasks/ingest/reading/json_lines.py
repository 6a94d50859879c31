"""JSON Lines: an object on each line, whose keys are the headers."""

import json
from collections.abc import Iterator
from itertools import islice

import polars as pl

from tasks.ingest.reading.encodings import TextFile
from tasks.ingest.reading.grid import REJECTED, Batch, Body, Grid, Row, batches_of_rows
from tasks.ingest.reading.refusal import Refusal, check_width
from tasks.ingest.workbooks.typed import TYPED

_DECODER = json.JSONDecoder(
    parse_float=lambda text: text + TYPED, parse_int=str, parse_constant=str
)
_LINES_PER_BATCH = 50_000


class JsonLines(Grid):
    def __init__(self, text: TextFile) -> None:
        self._text = text
        self.description = "JSON Lines"
        self.warnings = text.warnings
        keys: dict[str, object] = {}
        for line, content in self._lines():
            keys |= _object(content) or {}
            check_width(len(keys), line)
        if not keys:
            raise Refusal("no line of it is a JSON object. Save it with one object on each line.")
        self._keys = list(keys)
        self.head = [Row(0, [_text(key) for key in keys])]

    def batches(self, body: Body) -> Iterator[Batch]:
        lines = self._lines()
        while held := list(islice(lines, _LINES_PER_BATCH)):
            objects = [(line, content, _object(content)) for line, content in held]
            rows = (
                Row(line, [_text(found.get(key)) for key in self._keys])
                for line, _, found in objects
                if found
            )
            yield from batches_of_rows(rows, body)
            faults = [
                (line, None, content, "is not a whole JSON object")
                for line, content, found in objects
                if found is None
            ]
            yield Batch(pl.DataFrame(), pl.DataFrame(faults, REJECTED, orient="row"))

    def _lines(self) -> Iterator[tuple[int, str]]:
        lines = (text for block in self._text.blocks() for text in block.decode().split("\n")[1:])
        return ((line, text) for line, text in enumerate(lines, start=1) if text.strip())


def _object(text: str) -> dict[str, object] | None:
    try:
        found = _DECODER.decode(text)
    except (ValueError, RecursionError):
        return None
    return found if isinstance(found, dict) else None


def _text(value: object) -> str:
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    # JSON can spell half of a surrogate pair, which is not text.
    return text if text.isascii() else text.encode(errors="replace").decode()
