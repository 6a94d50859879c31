"""When a unit or a stretch of track is worn out, and the bounds on that."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from railmath.arrays import FloatArray, IntArray
from railmath.laws import Law

_GRID_POINTS = 24
_LOG_HAZARD_STEP = 0.01
_TINY = 1e-300


@dataclass(frozen=True)
class Rails:
    """Sections of `size` rails, logged while the law's cumulative hazard ran from entry to exit."""

    size: FloatArray
    entry: FloatArray
    exit: FloatArray

    def unlogged_share(self, multiplier: FloatArray, hazard: FloatArray | float) -> FloatArray:
        """The share that fails outside the log, before or after it, up to this hazard."""
        before, after = -np.expm1(-multiplier * self.entry), np.exp(-multiplier * self.exit)
        return np.asarray(before + after - np.exp(-multiplier * hazard))

    def hazard_for(self, multiplier: FloatArray, failures: FloatArray) -> FloatArray:
        """The hazard at which so many have failed outside the log; infinite if they never do."""
        left = np.maximum(self.unlogged_share(multiplier, np.inf) - failures / self.size, _TINY)
        return np.where(left > _TINY, np.maximum(-np.log(left) / multiplier, _TINY), np.inf)


def usage_at(
    inverse: Callable[[IntArray, FloatArray], FloatArray], law_no: IntArray, hazard: FloatArray
) -> FloatArray:
    """H⁻¹, interpolated in logarithms between shared steps: some laws invert only by search."""
    place = np.log(np.clip(np.nan_to_num(hazard, nan=1), 1e-30, 1e30)) / _LOG_HAZARD_STEP
    step = np.floor(place).astype(np.int64)
    n_laws = law_no.max(initial=0) + 1
    cells, cell = np.unique(step * n_laws + law_no, return_inverse=True)
    steps, laws = np.divmod(cells, n_laws)
    below, above = inverse(laws, np.exp((steps[:, None] + [0, 1]) * _LOG_HAZARD_STEP))[cell].T
    return np.where(np.isinf(hazard), np.inf, below ** (step + 1 - place) * above ** (place - step))


def count_spread(failures: FloatArray, tails: FloatArray) -> FloatArray:
    """ln of the bounds on the pace to the nth failure, which comes after a gamma hazard."""
    counts, place = np.unique(np.maximum(np.ceil(failures), 1), return_inverse=True)
    return np.asarray(np.log(counts / gammaincinv(counts, tails[::-1, None]))[:, place])


def law_spread(law: Law, draws: Law, usage: FloatArray, tails: FloatArray) -> FloatArray:
    """ln of the bounds on H(usage) over H itself, from draws of the law."""
    grid = np.geomspace(usage.min(), usage.max(), _GRID_POINTS)
    with np.errstate(over="ignore"):
        drawn = np.log(np.clip(draws[:, None].cumulative_hazard(grid), _TINY, 1 / _TINY))
    sides = np.quantile(drawn, tails, axis=0) - np.log(law.cumulative_hazard(grid) + _TINY)
    return np.array([np.interp(usage, grid, side) for side in sides])


def widened(multiplier: FloatArray, bounds: FloatArray, *spreads: FloatArray) -> FloatArray:
    """Bounds on a multiplier with further spreads, whose logarithms add in quadrature."""
    own = np.log(np.maximum(bounds, _TINY) / multiplier)
    spread = np.minimum(np.sqrt(sum((each**2 for each in spreads), own**2)), 20)
    return np.asarray(multiplier * np.exp([[-1], [1]] * spread))


def logged_over_a_stretch(
    stretch: IntArray, length: FloatArray, logged: FloatArray, expected: FloatArray, least: float
) -> FloatArray:
    """Each section's share of its stretch's logged failures, in proportion to those expected.

    Where the stretch amounts to less than the length `least` of rail like the section's own, the
    rest is taken to have failed as expected. So one defect never condemns a short piece.
    """
    total, found = (np.bincount(stretch, values)[stretch] for values in (expected, logged))
    lacking = np.maximum(least * expected / length - total, 0)
    return np.asarray(expected * (found + lacking) / (total + lacking))


def lives_to_rate_ratio(shape: FloatArray, ratio: float) -> FloatArray:
    """The multiple of an age at which a power law's rate is `ratio` times its mean up to that age.

    It is at least 1, and NaN with no wear.
    """
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        return np.where(shape > 1, np.maximum(ratio / shape, 1) ** (1 / (shape - 1)), np.nan)
