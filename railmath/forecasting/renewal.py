"""The failures to come at a place, whether each brings a new unit or a repair."""

from typing import NamedTuple

import numpy as np

from railmath.arrays import FloatArray
from railmath.laws import Exponential, Law
from railmath.laws.law import of_rows

# A cumulative hazard that means certain failure, and stands in for one that overflows.
_CERTAIN = 1e6
_MOST_HALVINGS = 60
# Few enough for the arrays of one solution to stay in the processor's cache.
_UNITS_AT_ONCE = 10_000


class Renewals(NamedTuple):
    """The count's mean and variance, and −ln of the chance that it is zero."""

    mean: FloatArray
    variance: FloatArray
    first_hazard: FloatArray


def failures_ahead(
    law: Law, age: FloatArray, usage: FloatArray, multiplier: FloatArray, steady_from: FloatArray
) -> Renewals:
    """As `renewals` where `steady_from` is NaN. Elsewhere units are repaired, so the count is
    Poisson with mean ∫h, and their hazard stays from that age on as it is there."""
    is_replaced = np.isnan(steady_from)
    if is_replaced.all():
        return renewals(law, age, usage, multiplier)
    found = np.empty((len(Renewals._fields), len(age)))
    rows = np.flatnonzero(is_replaced)
    found[:, rows] = renewals(of_rows(law, rows), age[rows], usage[rows], multiplier[rows])
    rows = np.flatnonzero(~is_replaced)
    law, ends = of_rows(law, rows), np.array([age[rows], age[rows] + usage[rows]])
    held = np.minimum(ends, steady_from[rows])
    beyond = np.diff(ends - held, axis=0)[0]
    with np.errstate(over="ignore", invalid="ignore"):
        hazard = np.diff(law.cumulative_hazard(held), axis=0)[0]
        hazard += np.where(beyond > 0, beyond * law.hazard(held[1]), 0.0)
    found[:, rows] = np.maximum(np.fmin(multiplier[rows] * hazard, _CERTAIN), 0)
    return Renewals(*found)


def renewals(law: Law, age: FloatArray, usage: FloatArray, multiplier: FloatArray) -> Renewals:
    """Failures within `usage` more, for units of `age` with `multiplier` times the hazard.

    With F the law of the first failure and R the reliability of a new unit, the mean M and the
    mean number of pairs of failures P solve

        ∫₀ᵗ R(t − x) dM(x) = F(t),    ∫₀ᵗ R(t − x) dP(x) = M(t) − F(t),

    and the variance is 2P + M − M². The integrals take R at the middle of equal cells, more of
    them where repeats are likelier. The arrays have one item a unit, as may the law's parameters.
    """
    if isinstance(law, Exponential):
        mean = multiplier * law.cumulative_hazard(usage)
        return Renewals(mean, mean, mean)
    found = np.empty((len(Renewals._fields), len(age)))
    for start in range(0, len(age), _UNITS_AT_ONCE):
        part = slice(start, start + _UNITS_AT_ONCE)
        found[:, part] = _renew(of_rows(law, part), age[part], usage[part], multiplier[part])
    return Renewals(*found)


def _renew(law: Law, age: FloatArray, usage: FloatArray, multiplier: FloatArray) -> Renewals:
    with np.errstate(over="ignore"):
        units = _Units(law, age, multiplier, law.cumulative_hazard(age))
    first = units.hazard_in_place(usage)
    repeat = units.hazard_if_new(usage)
    cells = np.select([repeat < 0.01, repeat < 0.25], [1, 4], 16)
    often = np.flatnonzero(repeat > 1)
    cells[often[units.take(often).hazard_if_new(usage[often] / 3) > 1]] = 64

    # With one cell the equations are mere divisions, and need no more of the law.
    failed, surviving = -np.expm1(-first), 1 - np.minimum(repeat, 0.01) / 2
    mean = failed / surviving
    variance = _variance(mean, (mean - failed) / surviving)
    for n_cells in (4, 16, 64):
        rows = np.flatnonzero(cells == n_cells)
        if len(rows):
            solve = _solve_or_extend if n_cells == 64 else _solve
            means, variance[rows] = solve(units.take(rows), usage[rows], n_cells)
            mean[rows] = means[-1]
    return Renewals(mean, np.maximum(variance, 0), first)


class _Units(NamedTuple):
    law: Law
    age: FloatArray
    multiplier: FloatArray
    spent: FloatArray

    def take(self, rows: np.ndarray) -> "_Units":
        law = of_rows(self.law, rows)
        return _Units(law, self.age[rows], self.multiplier[rows], self.spent[rows])

    def hazard_in_place(self, usage: FloatArray) -> FloatArray:
        with np.errstate(over="ignore", invalid="ignore"):
            ahead = self.law.cumulative_hazard(self.age + usage) - self.spent
            return np.maximum(np.fmin(self.multiplier * ahead, _CERTAIN * (usage > 0)), 0)

    def hazard_if_new(self, usage: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return self.multiplier * self.law.cumulative_hazard(usage)


def _solve(units: _Units, usage: FloatArray, n_cells: int) -> tuple[FloatArray, FloatArray]:
    """The mean at the end of each cell, and the variance at the end of the last."""
    ends = np.arange(1, n_cells + 1)[:, None] / n_cells
    failed = -np.expm1(-units.hazard_in_place(ends * usage))
    surviving = np.exp(-units.hazard_if_new((ends - 0.5 / n_cells) * usage))
    means = _deconvolve(failed, surviving)
    pairs = _deconvolve(means - failed, surviving)
    return means, _variance(means[-1], pairs[-1])


def _variance(mean: FloatArray, pairs: FloatArray) -> FloatArray:
    return 2 * pairs + mean * (1 - mean)


def _solve_or_extend(
    units: _Units, usage: FloatArray, n_cells: int
) -> tuple[FloatArray, FloatArray]:
    """After a few lives the count grows at a steady rate, so only those few are solved."""
    span = usage.copy()
    for _ in range(_MOST_HALVINGS):
        is_long = units.hazard_if_new(span / 8) > 3
        if not is_long.any():
            break
        span[is_long] /= 2
    means, variance = _solve(units, span, n_cells)
    steady = 2 * (means[-1] - means[n_cells // 2 - 1])
    means[-1] += steady * (usage / span - 1)
    return means, variance * usage / span


def _deconvolve(known: FloatArray, surviving: FloatArray) -> FloatArray:
    """X with Σⱼ surviving[i − j] ΔX[j] = known[i]."""
    steps, staying = np.empty_like(known), np.maximum(surviving[0], 1 / _CERTAIN)
    for i in range(len(known)):
        earlier = np.einsum("jn,jn->n", surviving[i:0:-1], steps[:i])
        steps[i] = (known[i] - earlier) / staying
    return np.cumsum(steps, axis=0)
