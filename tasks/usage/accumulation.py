"""Runs the SQL that accumulates gross usage, and reads it off for any asset and day."""

from datetime import date

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.traffic_steps import MONTHS, level_after_step
from schemas.asset_types import TRACKWORK
from tasks.history import DAYS_PER_YEAR
from warehouse.database import Database, sql_file

# More than the days that a date can lie apart, so that a meter and a day make one sorted key.
_DAYS_PER_METER = 1 << 22


def accumulate(
    store: Database, as_of: date, year_ends: list[date], weighed_months: pl.DataFrame
) -> None:
    """Fill the tables `usage.meters`, `spans` and `readings`, after the observation's."""

    def carry_out(*names: str) -> None:
        for name in names:
            store.execute(
                # A view cannot take parameters.
                sql_file(__file__, f"traffic/{name}").format(as_of=as_of),
                as_of=as_of,
                year_ends=pl.DataFrame({"day": year_ends}),
                weighed_months=weighed_months,
                track_types=list(TRACKWORK),
            )

    carry_out("macros", "pieces", "overlaps", "odometers", "gaps")
    _follow_steps(store)
    carry_out("sites", "meters", "spans", "readings")


def _follow_steps(store: Database) -> None:
    """Where traffic has moved to a new level, that level is its future."""
    months = store.frame(sql_file(__file__, "traffic/recent_months"), months=MONTHS)
    pieces, row = np.unique(months["piece_no"].to_numpy(), return_inverse=True)
    amount, days = np.zeros((2, len(pieces), MONTHS))
    cell = row, months["months_back"].to_numpy()
    amount[cell], days[cell] = months["amount"], months["days"]
    level = np.round(DAYS_PER_YEAR * level_after_step(amount, days), 7)
    store.execute(
        "UPDATE usage.gaps SET per_year = level, has_step = true FROM steps "
        "WHERE is_last AND piece_no = piece",
        steps=pl.DataFrame({"piece": pieces, "level": level}).drop_nans(),
    )


class Meters:
    """Each asset's gross usage on the days that `usage.readings` holds. Only differences matter.

    Before the records begin, prior_mt is spread evenly over the time since installation.
    """

    def __init__(self, store: Database, assets: pl.DataFrame) -> None:
        rows = store.frame(
            "SELECT meter_no::BIGINT * $days + (day - DATE '1970-01-01') AS key, "
            "reading, estimated FROM usage.readings WHERE purpose = 'event'",
            days=_DAYS_PER_METER,
        ).sort("key")
        self._key, self._reading, self._estimated = (column.to_numpy() for column in rows)
        self._meter = assets["meter_no"].to_numpy().astype(np.int64)
        self._prior = assets["prior_usage"].fill_null(0).to_numpy()
        self._has_prior = assets["prior_usage"].is_not_null().to_numpy()
        self._anchored_at = day_numbers(assets["anchored_at"].fill_null(assets["served_until"]))
        self._registered_on = day_numbers(assets["registered_on"].fill_null(assets["anchored_at"]))
        self._anchor = self._row(slice(None), self._anchored_at)

    def read(self, asset_no: IntArray | slice, day: IntArray) -> FloatArray:
        return self.with_prior(asset_no, day, self._reading[self._row(asset_no, day)])

    def when_laid(self, asset_no: IntArray | slice, day: IntArray) -> FloatArray:
        """A unit that came with prior_mt was new that much earlier."""
        came_used = self._has_prior[asset_no] & (day == self._registered_on[asset_no])
        earlier = self._reading[self._anchor[asset_no]] - self._prior[asset_no]
        return np.where(came_used, earlier, self.read(asset_no, day))

    def estimated(self, asset_no: IntArray | slice, day: IntArray) -> FloatArray:
        """The part of the reading that no record supports. prior_mt is a record."""
        anchored = np.maximum(day, self._anchored_at[asset_no])
        row = self._row(asset_no, np.where(self._has_prior[asset_no], anchored, day))
        return np.asarray(self._estimated[row])

    def with_prior(
        self, asset_no: IntArray | slice, day: IntArray | int, reading: FloatArray
    ) -> FloatArray:
        anchored_at = self._anchored_at[asset_no]
        days = anchored_at - self._registered_on[asset_no]
        still_to_come = self._prior[asset_no] * (anchored_at - day) / np.maximum(days, 1)
        is_before = self._has_prior[asset_no] & (day < anchored_at) & (days > 0)
        return np.where(is_before, self._reading[self._anchor[asset_no]] - still_to_come, reading)

    def _row(self, asset_no: IntArray | slice, day: IntArray) -> IntArray:
        return np.searchsorted(self._key, self._meter[asset_no] * _DAYS_PER_METER + day)


def day_numbers(dates: pl.Series) -> IntArray:
    """Days since 1970, and 0 for a blank."""
    return dates.cast(pl.Int64).fill_null(0).to_numpy()
