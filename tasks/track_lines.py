"""Puts rail sections in order along their tracks."""

import polars as pl

from railmath.inspection.runs import Lines
from tasks.by_asset import numbers

# Registers and logs round their km differently.
TOUCHING_KM = 0.01

IS_PLACED = pl.all_horizontal(pl.col("track_id", "km_from", "km_to").is_not_null())


def along_tracks(sections: pl.DataFrame, gap_km: float = 0) -> pl.DataFrame:
    """Sorted, with `line`, which a longer gap ends, and `reached_km`, its furthest so far.

    A section with no track or no km is a line by itself.
    """
    rows = sections.sort("track_id", "km_from", "km_to", nulls_last=True, maintain_order=True)
    rows = rows.with_columns(reached_km=pl.col("km_to").cum_max().over("track_id"))
    goes_on = (
        IS_PLACED
        & (pl.col("track_id") == pl.col("track_id").shift())
        & (pl.col("km_from") <= pl.col("reached_km").shift() + max(gap_km, TOUCHING_KM))
    )
    return rows.with_columns(line=(~goes_on.fill_null(False)).cum_sum().cast(pl.Int64) - 1)


def lines_of(rows: pl.DataFrame) -> Lines:
    """From the result of `along_tracks`. A section with no place runs from 0 to its track_km."""
    ends = rows.select(
        "line",
        start=pl.when(IS_PLACED).then("km_from").otherwise(0.0),
        end=pl.when(IS_PLACED).then("reached_km").otherwise("track_km"),
    )
    return Lines(*numbers(ends, *ends.columns))
