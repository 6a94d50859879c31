"""Observed lives, checked once and then shared by every estimate."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railmath.arrays import BoolArray, FloatArray, IntArray

# A failure at zero usage came within the first day. Where no interval says how much usage that is,
# it is this share of the cohort's longest life, or its shortest life if that is less.
_FIRST_DAY_SHARE = 1e-3


class Lives:
    """Lives of units in one cohort or many. Every argument broadcasts against `time`.

    Args:
        time: Usage at failure, or at the end of observation.
        event: True where the unit failed, False where it was still working.
        entry: Usage at which observation began. Each life is conditioned on reaching it.
        time_to: Where not NaN, the unit failed in (time, time_to]. With `time` zero, the failure
            is known only to precede `time_to`.
        weight: Units that the row stands for. It need not be whole.
        cohort: A label for each row. Results then have one item for each of `labels`, in order.
        n_cohorts: Says that `cohort` holds the codes 0 … n_cohorts − 1. Some may be unused.
        multiplier: The row's hazard over its cohort's, where that is known.
    """

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike = True,
        *,
        entry: ArrayLike = 0.0,
        time_to: ArrayLike = np.nan,
        weight: ArrayLike = 1.0,
        cohort: ArrayLike | None = None,
        n_cohorts: int | None = None,
        multiplier: ArrayLike = 1.0,
    ) -> None:
        self.time: FloatArray = np.atleast_1d(np.asarray(time, dtype=np.float64))
        if self.time.ndim > 1:
            raise ValueError("time has more than one axis. Flatten it, and label rows by `cohort`.")
        self.entry: FloatArray = self._column("entry", entry, np.float64)
        self.time_to: FloatArray = self._column("time_to", time_to, np.float64)
        self.weight: FloatArray = self._column("weight", weight, np.float64)
        self.multiplier: FloatArray = self._column("multiplier", multiplier, np.float64)
        self.event: BoolArray = self._flags(event)
        self.labels, self.cohort = self._codes(cohort, n_cohorts)
        self.n_cohorts = len(self.labels)
        self.shape: tuple[int, ...] = () if cohort is None else (self.n_cohorts,)
        self._check()
        self._settle_intervals()

    @cached_property
    def n_units(self) -> FloatArray:
        """Units observed in each cohort."""
        return self.total(self.weight)

    @cached_property
    def n_failures(self) -> FloatArray:
        """Failures in each cohort."""
        return self.total(self.weight * self.event)

    @cached_property
    def is_interval(self) -> BoolArray:
        """Rows whose failure is known only to lie in (time, time_to]."""
        return self.time_to > self.time

    @cached_property
    def midpoint(self) -> FloatArray:
        """Each row's usage at exit, with a failure in an interval placed at its middle."""
        if not self.is_interval.any():
            return self.time
        return np.where(self.is_interval, 0.5 * (self.time + self.time_to), self.time)

    @cached_property
    def exposure(self) -> FloatArray:
        """Usage observed in each cohort, summed over its units with their multipliers."""
        return self.total(self.weight * self.multiplier * (self.midpoint - self.entry))

    @cached_property
    def last_usage(self) -> FloatArray:
        """The greatest usage observed in each cohort."""
        last = np.zeros(self.n_cohorts)
        np.maximum.at(last, self.cohort, np.fmax(self.time, self.time_to) * (self.weight > 0))
        return last

    def total(self, values: FloatArray, rows: Any = slice(None)) -> FloatArray:
        """The sum in each cohort of `values`, which belong to `rows`."""
        return np.bincount(self.cohort[rows], values, self.n_cohorts).astype(np.float64)

    def _column(self, name: str, values: ArrayLike, dtype: Any) -> NDArray[Any]:
        column = np.asarray(values, dtype=dtype)
        if column.shape not in ((), self.time.shape):
            raise ValueError(
                f"{name} has shape {column.shape} but time has {len(self.time)} rows. "
                "Give one value for each row, or a single value for all."
            )
        return np.broadcast_to(column, self.time.shape)

    def _flags(self, event: ArrayLike) -> BoolArray:
        flags = self._column("event", event, None)
        if flags.dtype != np.bool_:
            _require((flags == 0) | (flags == 1), "event must be 1 (failed) or 0 (still working)")
        return flags.astype(np.bool_, copy=False)

    def _codes(self, cohort: ArrayLike | None, n: int | None) -> tuple[NDArray[Any], IntArray]:
        if cohort is None:
            return np.arange(1), np.zeros(len(self.time), dtype=np.int64)
        if n is None:
            return np.unique(self._column("cohort", cohort, None), return_inverse=True)
        codes = self._column("cohort", cohort, np.int64)
        _require((codes >= 0) & (codes < n), f"cohort must be a code from 0 to {n - 1}")
        return np.arange(n), codes

    def _check(self) -> None:
        for name in ("time", "entry", "weight"):
            column = getattr(self, name)
            _require((column >= 0) & (column < np.inf), f"{name} must be finite and not negative")
        is_positive = (self.multiplier > 0) & (self.multiplier < np.inf)
        _require(is_positive, "multiplier must be finite and above zero")
        has_end = ~np.isnan(self.time_to)
        end = self.time
        if has_end.any():
            _require(self.event | ~has_end, "time_to must be NaN for a unit that has not failed")
            is_ordered = (self.time_to >= self.time) & (self.time_to < np.inf)
            _require(is_ordered | ~has_end, "time_to must be finite and not before time")
            end = np.fmax(self.time, self.time_to)
        _require(self.entry <= end, "entry must not come after the end of the life")

    def _settle_intervals(self) -> None:
        """Start each interval no earlier than its entry, and give one to each failure at zero."""
        self.time = np.maximum(self.time, self.entry)
        at_zero = self.event & (self.time == 0) & ~(self.time_to > 0)
        if at_zero.any():
            end = np.fmax(self.time, self.time_to)
            first_day = _FIRST_DAY_SHARE * self.last_usage
            is_seen = (end > 0) & (self.weight > 0)
            np.minimum.at(first_day, self.cohort[is_seen], end[is_seen])
            self.time_to = np.where(at_zero, first_day[self.cohort], self.time_to)


def _require(holds: BoolArray, rule: str) -> None:
    if not holds.all():
        rows = np.flatnonzero(~holds)
        others = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
        raise ValueError(f"Row {rows[0]}{others}: {rule}. Correct or drop those rows.")
