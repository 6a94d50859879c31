"""Every cohort's entries, exits and failures in order of usage, to be counted by bisection."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.lifetimes.lives import Lives


@dataclass(frozen=True)
class Tally:
    """Rows in order of their keys, with the weight that precedes each."""

    rows: IntArray
    keys: FloatArray
    running: FloatArray

    @classmethod
    def of(cls, rows: IntArray, keys: FloatArray, weight: FloatArray) -> "Tally":
        order = np.argsort(keys)
        rows = rows[order]
        return cls(rows, keys[order], np.concatenate([[0.0], np.cumsum(weight[rows])]))

    def before(self, key: FloatArray) -> FloatArray:
        return self.running[np.searchsorted(self.keys, key)]

    def through(self, key: FloatArray) -> FloatArray:
        return self.running[np.searchsorted(self.keys, key, side="right")]


class Timeline:
    """A failure in an interval counts at the interval's end."""

    def __init__(self, lives: Lives) -> None:
        self.lives = lives
        self.end: FloatArray = np.fmax(lives.time, lives.time_to)
        self._rows = np.flatnonzero(lives.weight > 0)
        self._length = 2.0 * np.where(lives.last_usage > 0, lives.last_usage, 1.0)

    def key(self, cohort: Any, usage: ArrayLike) -> FloatArray:
        """One number that sorts by cohort, then by usage: cohort c spans c to c + 0.5."""
        return cohort + np.minimum(np.asarray(usage) / self._length[cohort], 0.75)

    @cached_property
    def failures(self) -> Tally:
        return self._tally(self._rows[self.lives.event[self._rows]], self.end)

    def at_risk(self, key: FloatArray) -> FloatArray:
        """Units that entered before this point, and had not left before it."""
        return self._entries.before(key) - self._exits.before(key)

    def gaps(self) -> tuple[IntArray, FloatArray, FloatArray]:
        """The cohort, start and end of each stretch in which no unit was under observation."""
        entering, leaving = self._entries.rows, np.roll(self._exits.rows, 1)
        cohort, end = self.lives.cohort[entering], self.lives.entry[entering]
        # There is a gap where the nth exit comes before the next entry after the nth.
        start = np.where(np.diff(cohort, prepend=-1) == 0, self.end[leaving], 0.0)
        is_gap = end > start
        return cohort[is_gap], start[is_gap], end[is_gap]

    def is_within_interval(self, key: FloatArray) -> BoolArray:
        """Whether some failure may lie on either side of this point."""
        starts, ends = self._intervals
        return np.searchsorted(starts, key) > np.searchsorted(ends, key, side="right")

    @cached_property
    def is_ordered(self) -> BoolArray:
        """Cohorts whose failures can be put in order, since no life ends within an interval."""
        lives = self.lives
        if not lives.is_interval.any():
            return np.ones(lives.n_cohorts, dtype=np.bool_)
        is_within = self.is_within_interval(self.key(lives.cohort, lives.time))
        is_within |= self.is_within_interval(self.key(lives.cohort, self.end))
        return lives.total(lives.weight * is_within) == 0

    @cached_property
    def _intervals(self) -> tuple[FloatArray, FloatArray]:
        rows = self._rows[self.lives.is_interval[self._rows]]
        return self._tally(rows, self.lives.time).keys, self._tally(rows, self.end).keys

    @cached_property
    def _exits(self) -> Tally:
        return self._tally(self._rows, self.end)

    @cached_property
    def _entries(self) -> Tally:
        lives, rows = self.lives, self._rows
        keys = self.key(lives.cohort[rows], lives.entry[rows])
        # A unit that fails just as it enters was at risk of that.
        is_sudden = lives.event[rows] & (keys == self.key(lives.cohort[rows], self.end[rows]))
        keys[is_sudden] = np.nextafter(keys[is_sudden], -np.inf)
        return Tally.of(rows, keys, lives.weight)

    def _tally(self, rows: IntArray, usage: FloatArray) -> Tally:
        return Tally.of(rows, self.key(self.lives.cohort[rows], usage[rows]), self.lives.weight)


def running_sum(values: FloatArray, cohort: IntArray) -> FloatArray:
    """The cumulative sum, started afresh for each cohort. `cohort` is sorted."""
    total = np.concatenate([[0.0], np.cumsum(values)])
    size = np.bincount(cohort)
    return total[1:] - np.repeat(total[np.cumsum(size) - size], size)
