"""JSON Lines and JSON arrays: an object for each row, whose keys are the headers."""

import json
from abc import abstractmethod
from collections.abc import Iterator
from itertools import islice
from typing import Any

import polars as pl

from schemas.settings.reading import Source
from tasks.ingest.reading.encodings import TextFile
from tasks.ingest.reading.grid import FAULTS, Batch, Body, Grid, Row, batches_of_rows
from tasks.ingest.reading.headers import n_recognised
from tasks.ingest.reading.refusal import NoRows, Refusal, check_width, quoted
from tasks.ingest.workbooks.typed import TYPED
from tasks.wording import some

_DECODER = json.JSONDecoder(
    parse_float=lambda text: text + TYPED, parse_int=str, parse_constant=str
)
_RECORDS_PER_BATCH = 50_000
# Where GeoJSON, ArcGIS and ticket systems keep a record's own fields.
_FIELDS = ("properties", "attributes", "fields")
_DEEPEST = 3


class JsonRecords(Grid):
    def __init__(self, text: TextFile) -> None:
        self.warnings = text.warnings
        keys: dict[str, object] = {}
        for line, record in self._records():
            keys |= _flat(record) if isinstance(record, dict) else {}
            check_width(len(keys), line)
        if not keys:
            raise Refusal("it holds no JSON objects. Export it with one object for each row.")
        self._keys = list(keys)
        self.head = [Row(0, [_text(key) for key in keys])]

    @abstractmethod
    def _records(self) -> Iterator[tuple[int, object]]:
        """Each with its number. What is no object is a fault."""

    def batches(self, body: Body) -> Iterator[Batch]:
        records = self._records()
        while held := list(islice(records, _RECORDS_PER_BATCH)):
            objects = ((line, _flat(r)) for line, r in held if r and isinstance(r, dict))
            rows = (Row(n, [_text(found.get(key)) for key in self._keys]) for n, found in objects)
            yield from batches_of_rows(rows, body)
            faults = [
                (line, None, _text(record), "is not a whole JSON object")
                for line, record in held
                if not isinstance(record, dict)
            ]
            yield Batch(pl.DataFrame(), pl.DataFrame(faults, FAULTS, orient="row"))


class JsonLines(JsonRecords):
    description = "JSON Lines"

    def __init__(self, text: TextFile) -> None:
        self._text = text
        super().__init__(text)

    def _records(self) -> Iterator[tuple[int, object]]:
        lines = (text for block in self._text.blocks() for text in block.decode().split("\n")[1:])
        return ((line, _object(text)) for line, text in enumerate(lines, start=1) if text.strip())


class JsonArray(JsonRecords):
    """The array may stand alone, or within an object, as in the reply of a web service."""

    description = "a JSON array"
    row_word = "record"

    def __init__(self, text: TextFile, source: Source) -> None:
        try:
            self._array = _array_in(_DECODER.decode(text.whole()), source)
        except json.JSONDecodeError as error:
            cause = f"its JSON is damaged or cut short ({error.msg}). Export it again."
            raise Refusal(cause, error.lineno) from None
        except RecursionError:
            raise Refusal("its JSON is nested too deeply. Export a flat table.") from None
        if not self._array:
            raise NoRows("it is an empty JSON array, whose dataset cannot be told. Rename it.")
        super().__init__(text)

    def _records(self) -> Iterator[tuple[int, object]]:
        return enumerate(self._array, start=1)


def _array_in(document: Any, source: Source) -> list[object]:
    if isinstance(document, list):
        return document
    if (rows := _rows_of_a_data_frame(document)) is not None:
        return rows
    flat = _flat(document)
    arrays = {
        key: value
        for key, value in flat.items()
        if value and isinstance(value, list) and isinstance(value[0], dict)
    }
    if n_recognised(list(document), source) > 1:
        return [document]
    if not arrays:
        return [] if [] in flat.values() else [document]
    # Beside the records there may be a list of their fields, or of links.
    known = {key: n_recognised(list(_flat(array[0])), source) for key, array in arrays.items()}
    names = [key for key in arrays if known[key] > 1] or [max(arrays, key=lambda k: len(arrays[k]))]
    if len(names) > 1:
        raise Refusal(
            f"it holds several arrays of records ({some([quoted(name) for name in names])}). "
            "Put each in a file of its own."
        )
    return arrays[names[0]]


def _rows_of_a_data_frame(document: dict[str, Any]) -> list[object] | None:
    """pandas writes a table by column, or as its header and its rows."""
    match document:
        case {"columns": list(names), "data": list(rows)}:
            return [
                dict(zip(map(_text, names), row, strict=True))
                if isinstance(row, list) and len(row) == len(names)
                else row
                for row in rows
            ]
    columns = list(document.values())
    is_by_column = len(columns) > 1 and all(isinstance(cells, dict) for cells in columns)
    if not is_by_column or not all(key.isdecimal() for cells in columns for key in cells):
        return None
    labels = dict.fromkeys(key for cells in columns for key in cells)
    return [{name: cells.get(label) for name, cells in document.items()} for label in labels]


def _flat(record: dict[str, Any], depth: int = 0) -> dict[str, Any]:
    """{"asset": {"id": 1}} has the column asset.id."""
    if depth == _DEEPEST or dict not in map(type, record.values()):
        return record
    flat = {key: value for key, value in record.items() if not isinstance(value, dict)}
    for key, value in record.items():
        if isinstance(value, dict):
            prefix = "" if key in _FIELDS else f"{key}."
            flat |= {prefix + name: inner for name, inner in _flat(value, depth + 1).items()}
    return flat


def _object(text: str) -> object:
    """The text itself, if it is no object."""
    try:
        found = _DECODER.decode(text)
    except (ValueError, RecursionError):
        return text
    return found if isinstance(found, dict) else text


def _text(value: object) -> str:
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    if not isinstance(value, str):
        text = text.replace(TYPED, "")
    # JSON can spell half of a surrogate pair, which is not text.
    return text if text.isascii() else text.encode(errors="replace").decode()
