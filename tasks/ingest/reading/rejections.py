"""Words what is wrong with a cell, for the rows that are rejected and those that are repaired."""

from typing import NamedTuple

import polars as pl

from tasks.ingest.reading.cells import SPREADSHEET_ERROR, as_written, ditto
from tasks.ingest.reading.grid import FAULTS, Batch
from tasks.ingest.reading.refusal import quoted

# `count` is the failures, units or axles that the row stands for, where that can be read.
REJECTED = pl.Schema({**FAULTS, "item": pl.Int64(), "count": pl.Float64()})
_LONGEST_VALUE_SHOWN = 200
_ERROR_REASON = "is a spreadsheet error, or a formula that was saved without its result"


class Repair(NamedTuple):
    """What was done to `n_rows` rows, in the words for the first of them."""

    kind: str
    line: int
    text: str
    n_rows: int


def rejections(column: str, reason: str, cells: pl.Series, rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` have line, item and count. The value is shown as the file has it."""
    worded = (
        pl.when(pl.col("value").str.contains(SPREADSHEET_ERROR))
        .then(pl.lit(_ERROR_REASON))
        .when(pl.col("value").str.contains(ditto()))
        .then(pl.lit("stands for the cell above; write the value out"))
        .otherwise(pl.lit(reason))
    )
    rows = rows.with_columns(value=as_written(cells))
    return rows.with_columns(column=pl.lit(column), reason=worded).select(*REJECTED)


def under_their_headers(rejected: pl.DataFrame, header: list[str]) -> pl.DataFrame:
    """For the cells of a wide table, where the line alone does not say which is meant."""
    names = pl.lit(pl.Series([quoted(name) for name in header])).gather("item")
    return rejected.with_columns(reason=pl.format("{} (under {})", "reason", names))


def blanked(cells: pl.DataFrame) -> Repair:
    """From the rejections that one column's cells would have caused."""
    line, column, value, reason = cells.select(*FAULTS).row(0)
    shown = f"{column} {quoted(value)}" if value else column
    return Repair(column, line, f"{shown} {reason}. The row is kept without it.", cells.height)


def rejected_whole(faults: pl.DataFrame) -> pl.DataFrame:
    return faults.with_columns(item=pl.lit(0, pl.Int64), count=pl.lit(None, pl.Float64))


def on_each_line(rejected: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """Equal rows that were read as one are each rejected under their own line."""
    if batch.repeats is None or rejected.is_empty():
        return rejected
    each = batch.repeats.join(rejected.lazy(), on="line").with_columns(line="own_line")
    return each.select(rejected.columns).collect()


def shortened(rejected: pl.DataFrame) -> pl.DataFrame:
    value = pl.col("value").str.head(_LONGEST_VALUE_SHOWN).str.replace_all(r"\p{Cc}", " ")
    return rejected.with_columns(value).sort("line", "item")
