"""Writes a query's rows to a Parquet file of text cells, a batch at a time."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from tasks.ingest.pulling.bookmark import Position
from tasks.ingest.workbooks.typed import TYPED

# With more rows than this at the cursor's last value, the next pull is whole.
_MOST_REPEATED = 200_000
Rows = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Reply:
    """The file holds `n_rows` rows: all of the query's, or those that are new since a position."""

    path: Path
    is_whole: bool
    n_rows: int
    sha256: str
    position: Position | None


class CursorTracker:
    """Follows rows that come in the cursor's order, and tells the new from the repeated."""

    def __init__(self, column: int, start: Position | None) -> None:
        self._column = column
        self._expected = Counter(start.repeated if start else {})
        self._last = start.value if start else None
        self._at_last: Counter[str] = Counter()
        self._blank: Counter[str] = Counter()

    def is_new(self, row: Sequence[Any], digest: str) -> bool:
        """Equal rows are counted, so a second failure just like the first is new."""
        value = row[self._column]
        if value is not None and value != self._last:
            self._last = value
            self._at_last.clear()
        alike = self._blank if value is None else self._at_last
        if len(alike) <= _MOST_REPEATED:
            alike[digest] += 1
        if self._expected[digest]:
            self._expected[digest] -= 1
            return False
        return True

    def position(self, n_rows: int, columns: str) -> Position | None:
        repeated, last = self._at_last + self._blank, self._last
        if last is None or len(repeated) > _MOST_REPEATED:
            return None
        text = last.hex() if isinstance(last, bytes) else str(last)
        return Position(type(last).__name__, text, dict(repeated), n_rows, columns)


def write_rows(
    path: Path, names: list[str], batches: Iterable[Rows], tracker: CursorTracker | None
) -> tuple[int, int, str]:
    """Gives the rows written, the rows received, and a digest that is the same in any order."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    schema = pa.schema([(name, pa.large_string()) for name in names])
    n_written = n_received = total = 0
    with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
        for rows in batches:
            columns = [_as_texts(values) for values in zip(*rows, strict=True)]
            digests = [_digest(cells) for cells in zip(*columns, strict=True)]
            total += sum(int(digest, 16) for digest in digests)
            table = pa.table(columns, schema=schema)
            if tracker:
                table = table.filter(list(map(tracker.is_new, rows, digests)))
            writer.write_table(table)
            n_written, n_received = n_written + len(table), n_received + len(rows)
    return n_written, n_received, digest_of(names, n_received, total)


def digest_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _digest(cells: tuple[str | None, ...]) -> str:
    return hashlib.blake2b(repr(cells).encode(), digest_size=8).hexdigest()


def _as_texts(values: Sequence[Any]) -> list[str | None]:
    """Text, because a column's type may differ from row to row, as in SQLite."""
    return [v if v is None or type(v) is str else _as_text(v) for v in values]


def _as_text(value: object) -> str | None:
    if isinstance(value, float | Decimal):
        if not math.isfinite(value):
            return None if math.isnan(value) else str(float(value))
        return str(int(value)) if value == int(value) else f"{value}{TYPED}"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, bytes | bytearray | memoryview):
        return value.hex()
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)
