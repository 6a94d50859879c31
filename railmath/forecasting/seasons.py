"""Twelve factors on the rate, smoothed around the year and shrunk to 1 by the evidence."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray

MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# The prior: an even chance of no season. Otherwise √factor has one of these deviations, and each
# harmonic has one of these shares of the variance of the one before.
_DEVIATIONS = np.geomspace(0.02, 0.5, 9)
_ROUGHNESS = (0.1, 0.3, 0.6)
# Until years can be compared, a month's weather and the like are taken to vary by this much.
_MONTH_DEVIATION, _ITS_DEGREES = 0.15, 4
_LEAST_FACTOR = 0.02
# With a greater chance than this of there being no season, none is applied.
_NO_SEASON = 0.5


@dataclass(frozen=True, eq=False)
class Seasons:
    """`factor[0]` is January's rate a day over the year's. Their mean over the days is 1.

    Attributes:
        covariance: That of the factors.
        shock_variance: Of one month's rate about its factor, beyond chance and relative to it.
    """

    factor: FloatArray
    covariance: FloatArray
    shock_variance: float

    @property
    def is_flat(self) -> bool:
        """Whether every factor is 1."""
        return bool((self.factor == 1).all())

    def mean(self, start: ArrayLike, end: ArrayLike) -> FloatArray:
        """The mean factor from the day `start` up to, but without, the day `end`."""
        first, last = (np.asarray(day, "datetime64[D]").astype(np.int64) for day in (start, end))
        origin = np.min(first, initial=np.min(last, initial=2**40))
        days = np.arange(origin, max(np.max(first, initial=0), np.max(last, initial=0)))
        running = np.append(0.0, np.cumsum(self.factor[month_of(days)]))
        total = running[last - origin] - running[first - origin]
        return np.where(last > first, total / np.maximum(last - first, 1), 1.0)

    def variance(self, start: ArrayLike, days: int) -> float:
        """Of the rate over the `days` from `start`, relative to its square."""
        first = np.asarray(start, "datetime64[D]").astype(np.int64)
        share = np.bincount(month_of(first + np.arange(days)), minlength=12) / days
        # A year's shocks are counted with the year, so only what a part of it has beyond them.
        shocks = self.shock_variance * max(min(MONTH_DAYS.mean() / days, 1) - 1 / 12, 0)
        return float(share @ self.covariance @ share / (share @ self.factor) ** 2 + shocks)


FLAT = Seasons(np.ones(12), np.zeros((12, 12)), 0.0)


def month_of(days: ArrayLike) -> np.ndarray:
    """0 for January. The days are dates, or count from 1970."""
    return np.asarray(days).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12


def fit_seasons(
    failures: ArrayLike, exposure: ArrayLike, first_month: int = 1, burst: float = 1.0
) -> Seasons:
    """The seasons of a run of months, the first of which is `first_month` of its year.

    Each month is set against the twelve around it, so that a trend is no season, and months count
    for less the more they differ from year to year.

    Args:
        failures: Those of each month.
        exposure: Whatever they would be in proportion to, such as the days observed.
        first_month: 1 for January.
        burst: The variance of a day's count over its mean, if failures come in bursts.
    """
    n, exposure = np.asarray(failures, np.float64), np.asarray(exposure, np.float64)
    month = (np.arange(len(n)) + first_month - 1) % 12
    if not n.any() or len(np.unique(month[exposure > 0])) < 12:
        return FLAT
    raw = np.ones(12)
    for _ in range(3):
        flat = exposure * _around(n) / np.maximum(_around(exposure * raw[month]), 1e-300)
        seen, due = np.bincount(month, n), np.maximum(np.bincount(month, flat), 1e-9)
        raw = (seen + 0.5) / (due + 0.5)
    mean = (flat * raw[month])[flat > 0]
    pearson = np.sum(np.square(n[flat > 0] - mean) / np.maximum(mean, 0.2))
    degrees = max(len(mean) * 11 / 12 - 11, 0)
    assumed = burst + _MONTH_DEVIATION**2 * mean.mean()
    dispersion = (pearson * (degrees > 0) + _ITS_DEGREES * assumed) / (degrees + _ITS_DEGREES)
    dispersion = max(dispersion, 1.0)
    # The square root gives a count the same variance whatever its mean.
    root = np.sqrt((seen + 0.25) / (due + 0.25))
    noise = dispersion / (4 * due + 1) / root.mean() ** 2
    factor, covariance, is_seasonal = _shrunk(root / root.mean() - 1, noise)
    shock = max(dispersion - burst, 0) / mean.mean()
    return Seasons(factor if is_seasonal else np.ones(12), covariance, min(float(shock), 1.0))


def _around(values: FloatArray) -> FloatArray:
    """The sum over the year centred on each month, or the nearest whole year at either end."""
    running = np.append(0.0, np.cumsum(values))
    starts = np.clip(np.arange(len(values)) - np.array([[6], [5]]), 0, len(values) - 12)
    return np.mean(running[starts + 12] - running[starts], axis=0)


def _shrunk(offset: FloatArray, noise: FloatArray) -> tuple[FloatArray, FloatArray, bool]:
    """The factors' posterior mean and covariance, from √factor − 1 as seen and its variance."""
    priors, log_weight = _priors()
    total = priors + np.diag(noise)
    inverse = np.linalg.inv(total)
    log_weight = log_weight - 0.5 * (np.linalg.slogdet(total)[1] + offset @ inverse @ offset)
    weight = np.exp(log_weight - log_weight.max())
    weight /= weight.sum()
    means = priors @ inverse @ offset
    mean = weight @ means
    seconds = priors - priors @ inverse @ priors + means[:, :, None] * means[:, None, :]
    covariance = np.tensordot(weight, seconds, 1) - np.outer(mean, mean)
    factor = np.maximum(np.square(np.maximum(1 + mean, 0)), _LEAST_FACTOR)
    scale = np.average(factor, weights=MONTH_DAYS)
    slope = 2 * np.sqrt(factor) / scale
    return factor / scale, covariance * np.outer(slope, slope), bool(weight[0] < _NO_SEASON)


@cache
def _priors() -> tuple[FloatArray, FloatArray]:
    """Covariances of √factor, the first for no season, and the logarithm of each one's chance."""
    harmonic, lag = np.arange(1, 7), np.subtract.outer(np.arange(12), np.arange(12))
    waves = np.cos(2 * np.pi / 12 * lag[..., None] * harmonic)
    shapes = [waves @ (share**harmonic) / np.sum(share**harmonic) for share in _ROUGHNESS]
    priors = [deviation**2 * shape for deviation in _DEVIATIONS for shape in shapes]
    return np.array([0 * lag, *priors]), np.log([len(priors)] + [1] * len(priors))
