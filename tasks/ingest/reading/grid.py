"""What every format is reduced to: a few rows to find the header in, then batches of cells."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from tasks.ingest.reading.refusal import MAX_CELL_CHARACTERS, long_cell, quoted

HEAD_ROWS = 100
FAULTS = pl.Schema({"line": pl.Int64, "column": pl.String, "value": pl.String, "reason": pl.String})
_ROWS_SAMPLED = 2_000
_CELLS_PER_BATCH = 500_000
_CHARACTERS_PER_BATCH = 20_000_000


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Body:
    """Where the rows lie under their header, and which of their cells are wanted.

    A row must have at least `least_width` cells.
    """

    after_line: int
    header: list[str]
    positions: list[int]
    may_group: bool
    least_width: int


@dataclass(frozen=True)
class Batch:
    """`cells` has line, n_rows and a column for each position. Blank rows are left out.

    `faults` are rows that could not be cut into cells. Where equal rows are grouped under the
    line of the first, `repeats` pairs that line (`line`) with each row's own (`own_line`).
    """

    cells: pl.DataFrame
    faults: pl.DataFrame = field(default_factory=FAULTS.to_frame)
    repeats: pl.LazyFrame | None = None


class Grid(ABC):
    """A text file, a sheet or a Parquet file. Its batches can be read more than once."""

    description: str
    head: list[Row]
    row_word = "line"
    sheet: str | None = None
    is_hidden = False
    counts_days_from_1904 = False
    separator: str | None = None
    warnings: tuple[str, ...] = ()

    @abstractmethod
    def batches(self, body: Body) -> Iterator[Batch]: ...


def place_of(file: str, grid: Grid | None, line: int | None = None) -> str:
    parts = [file]
    if grid and grid.sheet:
        parts.append(f"sheet {quoted(grid.sheet)}")
    if line:
        parts.append(f"{grid.row_word if grid else 'line'} {line}")
    return ", ".join(parts)


def cell_name(position: int) -> str:
    return f"cell_{position}"


def batches_of_rows(rows: Iterator[Row], body: Body) -> Iterator[Batch]:
    """For the formats that are read row by row."""
    schema = {"line": pl.Int64} | {cell_name(position): pl.String for position in body.positions}

    def batch(held: list[list[object]]) -> Batch:
        cells = pl.DataFrame(held, schema=schema, orient="row")
        return Batch(cells.with_columns(n_rows=pl.lit(1, pl.Int64)))

    held: list[list[object]] = []
    size = 0
    for line, cells in rows:
        if line <= body.after_line:
            continue
        if max(map(len, cells), default=0) > MAX_CELL_CHARACTERS:
            raise long_cell(line)
        held.append([line, *(cells[p] if p < len(cells) else "" for p in body.positions)])
        size += sum(map(len, cells))
        if len(held) * len(schema) > _CELLS_PER_BATCH or size > _CHARACTERS_PER_BATCH:
            yield batch(held)
            held, size = [], 0
    if held:
        yield batch(held)


def first_cells(
    grid: Grid, header: list[str], after_line: int, positions: list[int]
) -> pl.DataFrame:
    """The cells of a table's first rows, to judge what its columns hold."""
    body = Body(after_line, header, positions, may_group=False, least_width=1)
    found = (batch.cells for batch in grid.batches(body) if batch.cells.height)
    empty = pl.DataFrame(schema=dict.fromkeys(map(cell_name, positions), pl.String))
    return next(found, empty).head(_ROWS_SAMPLED)
