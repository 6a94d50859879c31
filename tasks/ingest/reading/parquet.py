"""Parquet, whose numbers and dates keep their types and need no parsing."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from tasks.ingest.reading.cells import as_typed
from tasks.ingest.reading.grid import Batch, Body, Grid, Row, cell_name
from tasks.ingest.reading.refusal import (
    MAX_CELL_CHARACTERS,
    MB,
    Refusal,
    check_width,
    long_cell,
    too_large,
)

_CELLS_PER_BATCH = 2_000_000


class Parquet(Grid):
    description = "Parquet"
    row_word = "row"

    def __init__(self, path: Path, limit_mb: int) -> None:
        import pyarrow.parquet as pq

        self._path = path
        with _refusing_damage(), path.open("rb") as content:
            file = pq.ParquetFile(content)
            check_width(file.metadata.num_columns)
            _check_size(file.metadata, limit_mb)
            self._names = file.schema_arrow.names
            self._texts = [c.path for c in file.schema if c.physical_type == "BYTE_ARRAY"]
        self.head = [Row(0, self._names)]

    def batches(self, body: Body) -> Iterator[Batch]:
        names = {cell_name(position): self._names[position] for position in body.positions}
        next_line = 1
        for cells in self._frames(names):
            lines = pl.int_range(next_line, next_line + cells.height)
            next_line += cells.height
            cells = cells.with_columns(line=lines, n_rows=pl.lit(1, pl.Int64))
            for texts in cells.select(pl.col(pl.String)):
                if (is_long := texts.str.len_chars() > MAX_CELL_CHARACTERS).any():
                    raise long_cell(cells["line"].filter(is_long)[0])
            yield Batch(cells)

    def _frames(self, names: dict[str, str]) -> Iterator[pl.DataFrame]:
        import pyarrow.parquet as pq

        with _refusing_damage(), self._path.open("rb") as content:
            # As a dictionary, a long text that is repeated takes its memory once.
            file = pq.ParquetFile(content, read_dictionary=self._texts, pre_buffer=False)
            size = _CELLS_PER_BATCH // len(names)
            for batch in file.iter_batches(size, columns=list(dict.fromkeys(names.values()))):
                batch.validate(full=True)
                yield pl.DataFrame({cell: as_typed(batch[name]) for cell, name in names.items()})


def _check_size(metadata: Any, limit_mb: int) -> None:
    groups = [metadata.row_group(n) for n in range(metadata.num_row_groups)]
    # A run of equal values takes no room in the file, but each of its cells takes a byte or more.
    n_cells = metadata.num_rows * metadata.num_columns
    if max(n_cells, sum(group.total_byte_size for group in groups)) > limit_mb * MB:
        raise too_large(limit_mb)
    for group in groups:
        if (
            group.total_byte_size
            > MB + 4 * MAX_CELL_CHARACTERS * group.num_rows * group.num_columns
        ):
            raise long_cell(None)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    import pyarrow as pa

    damage = (pa.ArrowException, pl.exceptions.PolarsError, pl.exceptions.PanicException)
    try:
        yield
    except (*damage, OSError, ValueError, KeyError, OverflowError) as error:
        # Arrow reports a damaged page as an OSError without a number.
        if isinstance(error, OSError) and error.errno:
            raise
        raise Refusal("the Parquet file is cut short or damaged. Export it again.") from None
