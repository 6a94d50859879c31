"""Gives days to the failures that a table only counts by year, quarter or month.

On one day they would pass for a burst, and the rest of their period for a silence in the log.
"""

import zlib
from datetime import date

import polars as pl

from schemas.inputs import FAILURES
from tasks.ingest.reading.refusal import Refusal

WARNING = (
    "its failures have no days, so they are spread evenly over their periods. Do not load the "
    "same failures from a dated log too."
)
# Steps of the golden ratio fill a period evenly however many follow, so that a count which is
# raised later leaves the earlier days as they were.
_STEP = (5**0.5 - 1) / 2
_MOST_FAILURES = 2_000_000
_MOST_IN_A_CELL = 10_000
_KIND = [n for n in FAILURES.names if n not in ("failed_on", "failure_id", "restored_on", "count")]


class Spreader:
    """A period that was not over when the file was saved ends on that day."""

    def __init__(self, saved_on: date) -> None:
        self._saved_on = saved_on
        self._so_far: dict[str, int] = {}
        self._total = 0

    def spread(self, rows: pl.DataFrame, last_days: pl.Series) -> pl.DataFrame:
        """A row for each failure. `failed_on` comes in as the first day of the period.

        Each gets an id from its place, period and number, so a later table corrects this one.
        """
        self._total += int(rows["count"].sum())
        if self._total > _MOST_FAILURES:
            raise Refusal(
                f"it counts over {_MOST_FAILURES:,} failures by period, which is the limit. "
                "Check that its figures are counts of failures, or split it."
            )
        first, last, number = pl.col("failed_on"), pl.col("last_day"), pl.col("number")
        rows = rows.with_columns(last_day=last_days)
        named = pl.concat_str(*_KIND, first, last, separator=" ", ignore_nulls=True)
        names = rows.select("~" + named).to_series()
        is_running = pl.lit(self._saved_on).is_between(first, last)
        n_days = (pl.when(is_running).then(self._saved_on).otherwise(last) - first).dt.total_days()
        share = (pl.col("start") + _STEP * (pl.col("before") + number)) % 1
        return (
            rows.with_columns(
                name=names,
                start=pl.Series([zlib.crc32(name.encode()) / 2**32 for name in names]),
                before=pl.Series(list(map(self._count_in, names, rows["count"]))),
                number=pl.int_ranges("count"),
            )
            .explode("number")
            .with_columns(
                failed_on=first + pl.duration(days=(share * (n_days + 1)).floor().cast(pl.Int64)),
                failure_id=pl.format("{} #{}", "name", pl.col("before") + number + 1),
                item=pl.col("item") * _MOST_IN_A_CELL + number,
                count=pl.lit(1, pl.Int64),
            )
            .select(rows.drop("last_day").columns)
        )

    def _count_in(self, name: str, count: int) -> int:
        """How many failures of this place and period came before."""
        before = self._so_far.get(name, 0)
        self._so_far[name] = before + count
        return before
