"""Quantiles of counts and of rates that are known by their mean and variance."""

from itertools import count

import numpy as np
from scipy.special import betainc, gammaincinv, ndtri

from railmath.arrays import FloatArray
from railmath.lifetimes.constant_rate import tail_probability

# Summing the terms is quickest for small counts. Beyond this many, bisection is.
_MOST_TERMS = 30
# Below this shape a gamma's upper quantile sinks towards zero as its variance grows.
_LEAST_SHAPE = 0.15
_SHAPES = np.geomspace(_LEAST_SHAPE, 1e8, 2048)


def count_bounds(
    mean: FloatArray, variance: FloatArray, confidence: float
) -> tuple[FloatArray, FloatArray]:
    """Equal-tailed bounds on a count. They hold it with at least the chance `confidence`.

    The count is negative binomial, Poisson or binomial as d = variance / mean is above, at or
    below 1. All three obey p(k + 1) = p(k) (mean + (d − 1)k) / (d(k + 1)). NaN gives NaN.
    """
    tail = tail_probability(confidence)
    bounds = np.stack([mean * 0, mean * 0])
    # P(count > 0) ≤ mean, which settles most assets at once.
    rows = np.flatnonzero(mean > tail)
    dispersion = _dispersion(mean[rows], variance[rows])
    for side, level in enumerate((tail, 1 - tail)):
        bounds[side, rows] = _quantile(mean[rows], dispersion, level)
    return bounds[0], bounds[1]


def count_probability(count: FloatArray, mean: FloatArray, variance: FloatArray) -> FloatArray:
    """P(failures ≤ count), for the same laws as `count_bounds`."""
    mean = np.maximum(mean, 1e-12)
    dispersion = _dispersion(mean, np.where(variance > 0, variance, mean))
    chance, some = _chance_of_none(mean, dispersion), count > 0
    chance[some] = _at_most(count[some], mean[some], dispersion[some])
    return chance


def gamma_bounds(
    mean: FloatArray, variance: FloatArray, confidence: float
) -> tuple[FloatArray, FloatArray]:
    """Equal-tailed bounds on a gamma variable, interpolated in the logarithm of its shape."""
    tail = tail_probability(confidence)
    with np.errstate(divide="ignore", invalid="ignore"):
        log_shape = np.log(np.where(variance > 0, np.square(mean) / variance, np.inf))
    step = np.log(_SHAPES[1] / _SHAPES[0])
    place = np.clip((log_shape - np.log(_LEAST_SHAPE)) / step, 0, len(_SHAPES) - 1.001)
    below = place.astype(np.int64)

    def bound(level: float) -> FloatArray:
        table = gammaincinv(_SHAPES, level) / _SHAPES
        return mean * (table[below] + (place - below) * np.diff(table)[below])

    return np.minimum(bound(tail), mean), np.maximum(bound(1 - tail), mean)


def _quantile(mean: FloatArray, dispersion: FloatArray, level: float) -> FloatArray:
    """The least k with P(count ≤ k) ≥ level."""
    quantile = np.zeros(len(mean))
    rows = np.arange(len(mean))
    total = term = _chance_of_none(mean, dispersion)
    for k in range(_MOST_TERMS):
        short = np.flatnonzero(total < level)
        if not len(short):
            return quantile
        rows = rows[short]
        d = dispersion[rows]
        term = term[short] * (mean[rows] + (d - 1) * k) / (d * (k + 1))
        total = total[short] + term
        quantile[rows] = k + 1
    rows = rows[total < level]
    quantile[rows] = _bisect(mean[rows], dispersion[rows], level)
    return quantile


def _bisect(mean: FloatArray, dispersion: FloatArray, level: float) -> FloatArray:
    """The same from the incomplete beta function, within Cantelli's bounds."""
    deviation, odds = np.sqrt(mean * dispersion), np.sqrt(level / (1 - level))
    low = np.maximum(np.floor(mean - deviation / odds) - 1, _MOST_TERMS)
    high = np.maximum(np.ceil(mean + deviation * odds), low + 1)
    # A skewed normal's quantile is seldom off by one, so it and its neighbour are tried first.
    z = ndtri(level)
    guess = np.round(mean + deviation * z + (2 * dispersion - 1) * (z * z - 1) / 6)
    for turn in count():
        rows = np.flatnonzero(high - low > 1)
        if not len(rows):
            break
        least, most = low[rows] + 1, high[rows] - 1
        k = np.clip(guess[rows], least, most) if turn < 2 else np.floor((least + most) / 2)
        is_enough = _at_most(k, mean[rows], dispersion[rows]) >= level
        high[rows[is_enough]], low[rows[~is_enough]] = k[is_enough], k[~is_enough]
    return high


def _dispersion(mean: FloatArray, variance: FloatArray) -> FloatArray:
    dispersion = np.maximum(variance / mean, 1e-6)
    dispersion[np.abs(dispersion - 1) < 1e-7] = 1 + 1e-7
    return dispersion


def _chance_of_none(mean: FloatArray, dispersion: FloatArray) -> FloatArray:
    return np.exp(-mean * np.log(dispersion) / (dispersion - 1))


def _at_most(k: FloatArray, mean: FloatArray, dispersion: FloatArray) -> FloatArray:
    size, is_wide = mean / np.abs(dispersion - 1), dispersion > 1
    first = np.where(is_wide, size, np.maximum(size - k, 1e-12))
    return betainc(first, k + 1, np.where(is_wide, 1 / dispersion, dispersion))
