"""The part of reading a column that all types share: each distinct text is parsed once."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import polars as pl

from tasks.ingest.reading.cells import as_text, stands_for_nothing, tidy


class Cell(NamedTuple):
    """A cell with its line, to quote in a message."""

    line: int
    text: str


class Reading(NamedTuple):
    """`is_bad` is None when every cell could be read."""

    values: pl.Series
    is_bad: pl.Series | None = None


class ColumnReader(ABC):
    """Reads one column, batch after batch, and remembers what kinds of cell it has seen."""

    reason: str
    is_text = False

    def __init__(self, name: str) -> None:
        self.name = name
        self.seen: dict[str, Cell] = {}

    def read(self, cells: pl.Series, lines: pl.Series) -> Reading:
        if (values := self.take_clean(cells, lines)) is not None:
            return Reading(values)
        cells = as_text(cells)
        firsts = cells.arg_unique()
        distinct = cells.gather(firsts)
        texts = tidy(distinct)
        texts = texts.set(self.is_blank(texts), None)
        values = self.parse(texts, lines.gather(firsts))
        bad = distinct.filter(texts.is_not_null() & values.is_null())
        if values.dtype == pl.String and values.equals(distinct):
            values = cells
        else:
            values = cells.replace_strict(distinct, values, return_dtype=values.dtype)
        return Reading(values, cells.is_in(bad.implode()).fill_null(False) if len(bad) else None)

    def is_blank(self, texts: pl.Series) -> pl.Series:
        """True for each text that stands for nothing in this column."""
        return stands_for_nothing(texts, self.is_text)

    def take_clean(self, cells: pl.Series, lines: pl.Series) -> pl.Series | None:
        """The values, if the cells have the column's type already or are all plainly written."""
        return None

    @abstractmethod
    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        """A value for each text, and null where there is none."""

    def warnings(self) -> list[tuple[int, str]]:
        """Each with the line that it is about."""
        return []

    @staticmethod
    def is_all_read(cells: pl.Series, values: pl.Series) -> bool:
        n_unread = values.null_count() - cells.null_count()
        return n_unread == 0 or n_unread == (cells == "").sum()

    def note_first(self, kind: str, where: pl.Series, texts: pl.Series, lines: pl.Series) -> None:
        if kind not in self.seen and where.any():
            first = where.arg_true()[0]
            self.seen[kind] = Cell(lines[first], texts[first])
