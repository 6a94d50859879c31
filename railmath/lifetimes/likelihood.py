"""The log-likelihood of censored lives with late entry, for many cohorts in one pass.

ℓ = Σ w ln h(t) over exact failures − Σ w (H(time) − H(entry)) over all lives
    + Σ w ln(1 − exp(H(time) − H(time_to))) over failures in an interval.

A life's multiplier scales its h and H. It never forms R itself, so nothing underflows when
entry lies far beyond the scale.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.laws import Law
from railmath.lifetimes.condense import condense
from railmath.lifetimes.jet import variables
from railmath.lifetimes.lives import Lives

# Points evaluated at a time: few enough that a law's temporary arrays stay in the CPU's cache.
_BLOCK = 40_000
_DEPTHS = (2, 4, 8, 12, 16, 24, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256)
# What a column's own parameters cost to evaluate, in points.
_COLUMN_COST = 8


@dataclass(frozen=True)
class _Sum:
    """Σ weight × term(law, *points) in each cohort.

    A cohort's points fill whole columns, padded with weightless copies. Parameters, one value for
    each column, then broadcast down the rows and are never repeated for each point.
    """

    term: Callable[..., Any]
    points: tuple[FloatArray, ...]
    weight: FloatArray
    columns: IntArray

    @classmethod
    def pack(
        cls, term: Callable[..., Any], n: int, cohort: IntArray, *values: FloatArray
    ) -> "_Sum":
        """Lay out `values`, which are the points and then their weight."""
        size = np.bincount(cohort, minlength=n)
        depth = min(_DEPTHS, key=lambda depth: (-(-size // depth)).sum() * (depth + _COLUMN_COST))
        columns = -(-size // depth)
        owner, place = _spread(columns)
        end = np.cumsum(size)[owner]
        row = (end - size[owner] + place * depth) + np.arange(depth)[:, None]
        is_real = row < end
        row = np.minimum(row, end - 1)
        if (cohort[1:] < cohort[:-1]).any():
            row = np.argsort(cohort, kind="stable")[row]
        *points, weight = (column[row] for column in values)
        return cls(term, tuple(points), weight * is_real, columns)

    def blocks(self, cohorts: IntArray) -> Iterator[tuple[IntArray, list[FloatArray], FloatArray]]:
        """The columns of `cohorts` in blocks: each one's place in `cohorts`, points and weight."""
        owner, place = _spread(self.columns[cohorts])
        column = (np.cumsum(self.columns) - self.columns)[cohorts][owner] + place
        width = _BLOCK // len(self.weight)
        for start in range(0, len(column), width):
            block = column[start : start + width]
            points = [values.take(block, axis=1) for values in self.points]
            yield owner[start : start + width], points, self.weight.take(block, axis=1)


def _spread(counts: IntArray) -> tuple[IntArray, IntArray]:
    """For counts[i] items of each i: the i that owns each item, and its place among them."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def _log_hazard(law: Law, t: FloatArray) -> FloatArray:
    return law.log_hazard(t)


def _cumulative_hazard(law: Law, t: FloatArray) -> FloatArray:
    return law.cumulative_hazard(t)


def _log_failed_by(law: Law, end: FloatArray, times: Any = 1.0) -> FloatArray:
    return np.log(-np.expm1(-times * law.cumulative_hazard(end)))


def _log_failed_between(law: Law, start: FloatArray, end: FloatArray, times: Any) -> FloatArray:
    return np.log(-np.expm1(times * (law.cumulative_hazard(start) - law.cumulative_hazard(end))))


class Likelihood:
    """Lives arranged for evaluating any law's log-likelihood at its free coordinates."""

    def __init__(self, lives: Lives) -> None:
        self.lives = lives
        n = lives.n_cohorts
        counts = lives.weight > 0
        failed = counts & lives.event
        from_zero = lives.time == 0

        def points(
            rows: Any, usage: FloatArray, weight: FloatArray
        ) -> tuple[IntArray, FloatArray, FloatArray]:
            rows = slice(None) if rows.all() else np.flatnonzero(rows)
            return condense(lives.cohort[rows], usage[rows], weight[rows], n)

        exact = points(failed & ~lives.is_interval & ~from_zero, lives.time, lives.weight)
        is_early, is_plain = failed & lives.is_interval & from_zero, lives.multiplier == 1
        early = points(is_early & is_plain, lives.time_to, lives.weight)
        rows = np.flatnonzero(is_early & ~is_plain)
        scaled = (
            lives.cohort[rows],
            lives.time_to[rows],
            lives.multiplier[rows],
            lives.weight[rows],
        )
        exposed = lives.weight * lives.multiplier
        entries = points(counts & (lives.entry > 0), lives.entry, exposed)
        cohort, usage, weight = points(counts & ~from_zero, lives.time, exposed)
        # Cohort, usage and weight of each exit and entry. Exits weigh negatively.
        self.ends = [
            np.concatenate(pair) for pair in zip((cohort, usage, -weight), entries, strict=True)
        ]
        rows = np.flatnonzero(failed & lives.is_interval & ~from_zero)
        between = (
            lives.time[rows],
            lives.time_to[rows],
            lives.multiplier[rows],
            lives.weight[rows],
        )
        self._sums = (
            _Sum.pack(_log_hazard, n, *exact),
            _Sum.pack(_cumulative_hazard, n, *self.ends),
            _Sum.pack(_log_failed_by, n, *early),
            _Sum.pack(_log_failed_by, n, *scaled),
            _Sum.pack(_log_failed_between, n, lives.cohort[rows], *between),
        )

        rows = np.flatnonzero(failed)
        usage, weight = lives.midpoint[rows], lives.weight[rows]
        with np.errstate(divide="ignore", invalid="ignore"):
            mean = lives.total(weight * usage, rows) / lives.n_failures
            self.reference = np.where(mean > 0, mean, 1.0)
            self.level = self.reference * lives.n_failures / lives.exposure
            deviation = usage / self.reference[lives.cohort[rows]] - 1.0
            variance = lives.total(weight * deviation**2, rows) / lives.n_failures
        self.spread = np.sqrt(np.maximum(variance, 1e-12))

    def value(self, family: type[Law], free: FloatArray, cohorts: IntArray) -> FloatArray:
        """ℓ of `cohorts[i]` at `free[i]`. A cohort may be listed many times."""
        total = np.zeros(len(cohorts))
        with np.errstate(all="ignore"):
            law = family.from_free(list(free.T), self.reference[cohorts])
            for part in self._sums:
                for owner, points, weight in part.blocks(cohorts):
                    np.add.at(total, owner, _column_sums(weight, part.term(law[owner], *points)))
        return total

    def derivatives(
        self, family: type[Law], free: FloatArray, cohorts: IntArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """ℓ with its gradient and Hessian, shaped (n,), (n, k) and (n, k, k)."""
        n, k = free.shape
        value, gradient, hessian = np.zeros(n), np.zeros((k, n)), np.zeros((k, k, n))
        with np.errstate(all="ignore"):
            for part in self._sums:
                for owner, points, weight in part.blocks(cohorts):
                    law = family.from_free(variables(free[owner]), self.reference[cohorts[owner]])
                    jet = part.term(law, *points)
                    np.add.at(value, owner, _column_sums(weight, jet.value))
                    for i, term in jet.first.items():
                        np.add.at(gradient[i], owner, _column_sums(weight, term))
                    for pair, term in jet.second.items():
                        np.add.at(hessian[pair], owner, _column_sums(weight, term))
        upper, lower = np.triu_indices(k, 1)
        hessian[lower, upper] = hessian[upper, lower]
        return value, gradient.T, hessian.T


def _column_sums(weight: FloatArray, term: Any) -> FloatArray:
    if np.ndim(term) < 2:
        return weight.sum(axis=0) * term
    return np.einsum("ij,ij->j", weight, term)
