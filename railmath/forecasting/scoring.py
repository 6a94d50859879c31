"""How well forecasts of counts met the counts that came."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from railmath.arrays import FloatArray
from railmath.forecasting.quantiles import count_probability
from railmath.lifetimes.constant_rate import tail_probability

# One failure where none was forecast would make the deviance infinite.
_LEAST_SHARE_OF_THE_MEAN = 0.01


def poisson_deviance(observed: ArrayLike, expected: ArrayLike) -> float:
    """The mean of 2(y ln(y/μ) − y + μ). A forecast of zero counts as a hundredth of the mean."""
    y, mean = np.asarray(observed, np.float64), np.asarray(expected, np.float64)
    mean = np.where(mean > 0, mean, _LEAST_SHARE_OF_THE_MEAN * (mean.mean() or y.mean() or 0))
    return float(np.mean(np.maximum(2 * (xlogy(y, y) - xlogy(y, mean) - y + mean), 0)))


def top_share(
    observed: ArrayLike, expected: ArrayLike, share: float = 0.2, size: ArrayLike = 1.0
) -> float:
    """The share of the failures on the `share` of all `size` with the most expected for its size.

    Places that tie are taken in equal parts. NaN with no failures.
    """
    y, mean, size = np.broadcast_arrays(observed, expected, size)
    if not y.any():
        return np.nan
    # In single precision, so that rounding does not part a tie.
    rank = np.unique((-mean / size).astype(np.float32), return_inverse=True)[1]
    taken, caught = (np.append(0, np.cumsum(np.bincount(rank, values))) for values in (size, y))
    return float(np.interp(share * taken[-1], taken, caught) / caught[-1])


def pit_share(
    observed: ArrayLike, mean: ArrayLike, variance: ArrayLike, low: float, high: float
) -> FloatArray:
    """The chance that each count's randomised PIT lies between `low` and `high`.

    The PIT is uniform from P(count < observed) to P(count ≤ observed). For a calibrated forecast
    the mean of these chances is high − low, however small the counts. Nothing is drawn at random.
    """
    y, mean, variance = np.broadcast_arrays(*map(np.atleast_1d, (observed, mean, variance)))
    below, through = np.zeros(len(y)), count_probability(y, mean, variance)
    below[y > 0] = count_probability(y[y > 0] - 1, mean[y > 0], variance[y > 0])
    inside = np.clip(through, low, high) - np.clip(below, low, high)
    return np.clip(inside / np.maximum(through - below, 1e-300), 0, 1)


def interval_score(
    observed: FloatArray, low: FloatArray, high: FloatArray, confidence: float
) -> float:
    """The mean width, plus 2/α times the distance to a count outside."""
    missed_by = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
    return float(np.mean(high - low + missed_by / tail_probability(confidence)))
