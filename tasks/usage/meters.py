"""Reads gross usage off the accumulated records, for any meter or asset and any day."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from warehouse.database import Database

# Few enough for their arrays to stay in the processor's cache.
_AT_ONCE = 16_000
_PERIOD = (
    *("start", "stop", "per_day", "recorded_before"),
    *("gap_start", "estimated_before", "per_year", "counted_from"),
)
_NANO = 1e9
_DAYS_TO_1970 = 146_100 + 25_202
_YEARS_IN_CYCLE = np.append(np.arange(1095) / 365, 3 + np.arange(366) / 366)


def day_numbers(dates: pl.Series) -> IntArray:
    """Days since 1970, and 0 for a blank."""
    return dates.cast(pl.Int64).fill_null(0).to_numpy()


def by_day(number: IntArray, day: IntArray) -> IntArray:
    """One key that sorts as a number and then a day do."""
    return (number.astype(np.int64) << 22) + day


def ranges(first: IntArray, n: IntArray) -> IntArray:
    """first[i], first[i] + 1, … for n[i] numbers, one i after another."""
    return np.asarray(np.repeat(first - (np.cumsum(n) - n), n) + np.arange(n.sum()))


class Meters:
    """A meter is a weighted mean of pieces of track, or an odometer, or a clock.

    Only differences between readings have a meaning.
    """

    def __init__(self, store: Database) -> None:
        meters = store.frame("FROM usage.meters").sort("meter_no")
        self.track_id = meters["track_id"]
        self._is_clock = (meters["unit"] == "hours").to_numpy()
        self._per_year = meters["per_year"].to_numpy()
        self._records_from = day_numbers(meters["records_from"])
        weights = store.frame("FROM usage.weights").sort("meter_no")
        self._piece, self._weight, self._is_borrowed = (
            weights[name].to_numpy() for name in ("piece_no", "weight", "is_borrowed")
        )
        self._n_pieces = np.bincount(weights["meter_no"], minlength=len(meters))
        self._first_piece = np.cumsum(self._n_pieces) - self._n_pieces
        periods = store.frame("FROM usage.timeline").sort("piece_no", "start")
        self._key = by_day(periods["piece_no"].to_numpy(), periods["start"].to_numpy())
        # By row, so that one fetch from memory brings a whole period.
        self._periods = periods.select(_PERIOD).cast(pl.Float64).to_numpy(order="c")

    def read(
        self, meter_no: IntArray, day: IntArray, *, only_estimated: bool = False
    ) -> FloatArray:
        """At the start of each day. The estimated part is what no record supports."""
        readings = np.empty(len(meter_no))
        for start in range(0, len(meter_no), _AT_ONCE):
            rows = slice(start, start + _AT_ONCE)
            readings[rows] = self._read(meter_no[rows], day[rows], only_estimated)
        return readings

    def _read(self, meter_no: IntArray, day: IntArray, only_estimated: bool) -> FloatArray:
        n = self._n_pieces[meter_no]
        share, on = ranges(self._first_piece[meter_no], n), np.repeat(day, n)
        row = np.searchsorted(self._key, by_day(self._piece[share], on), side="right") - 1
        at = dict(zip(_PERIOD, self._periods.take(row, axis=0).T, strict=True))
        recorded = at["recorded_before"] + at["per_day"] * (
            np.minimum(on, at["stop"]) - at["start"]
        )
        years = _years(np.maximum(on, at["gap_start"].astype(np.int64))) - at["counted_from"]
        estimated = at["estimated_before"] + at["per_year"] * years
        if only_estimated:
            recorded *= self._is_borrowed[share]
        # Sums of whole numbers do not depend on their order, so reruns agree to the last digit.
        scaled = self._weight[share] * (recorded + estimated) * _NANO
        whole = np.trunc(scaled + np.copysign(0.5, scaled))
        reading = np.bincount(np.repeat(np.arange(len(n)), n), whole, len(n)) / _NANO

        bare = np.flatnonzero(n == 0)
        meter_no, day, since = meter_no[bare], day[bare], self._records_from[meter_no[bare]]
        reading[bare] = np.where(
            self._is_clock[meter_no],
            0.0 if only_estimated else 24.0 * (day - since),
            self._per_year[meter_no] * (_years(day) - _years(since)),
        )
        return reading


def _years(day: IntArray) -> FloatArray:
    """As the macro `usage.years` gives them: calendar years with their fraction."""
    cycle, within = np.divmod(day + _DAYS_TO_1970, len(_YEARS_IN_CYCLE))
    return np.asarray(cycle * 4 + _YEARS_IN_CYCLE[within])


class AssetMeters:
    """Each asset's meter. Before its records begin, prior_mt is spread evenly over the time."""

    def __init__(self, meters: Meters, assets: pl.DataFrame) -> None:
        self._meters, self._meter = meters, assets["meter_no"].to_numpy()
        self._prior = assets["prior_usage"].fill_null(0).to_numpy()
        self._has_prior = assets["prior_usage"].is_not_null().to_numpy()
        self._anchored_at = day_numbers(assets["anchored_at"])
        self._registered_on = day_numbers(assets["registered_on"].fill_null(assets["anchored_at"]))
        self._anchor, rows = np.zeros(len(assets)), self._has_prior
        self._anchor[rows] = meters.read(self._meter[rows], self._anchored_at[rows])

    def read(self, asset_no: IntArray | slice, day: IntArray) -> FloatArray:
        return self._with_prior(asset_no, day, self._meters.read(self._meter[asset_no], day))

    def read_all(self, day: int) -> FloatArray:
        every = np.arange(len(self._meters.track_id))
        readings = self._meters.read(every, np.full(len(every), day))
        return self._with_prior(slice(None), day, readings[self._meter])

    def when_laid(self, asset_no: IntArray | slice, day: IntArray) -> FloatArray:
        """A unit that came with prior_mt was new that much earlier."""
        came_used = self._has_prior[asset_no] & (day == self._registered_on[asset_no])
        earlier = self._anchor[asset_no] - self._prior[asset_no]
        return np.where(came_used, earlier, self.read(asset_no, day))

    def estimated(self, day: IntArray) -> FloatArray:
        """The part of each asset's reading that no record supports. prior_mt is a record."""
        day = np.where(self._has_prior, np.maximum(day, self._anchored_at), day)
        return self._meters.read(self._meter, day, only_estimated=True)

    def _with_prior(
        self, asset_no: IntArray | slice, day: IntArray | int, reading: FloatArray
    ) -> FloatArray:
        anchored_at = self._anchored_at[asset_no]
        days = anchored_at - self._registered_on[asset_no]
        still_to_come = self._prior[asset_no] * (anchored_at - day) / np.maximum(days, 1)
        is_before = self._has_prior[asset_no] & (day < anchored_at) & (days > 0)
        return np.where(is_before, self._anchor[asset_no] - still_to_come, reading)
