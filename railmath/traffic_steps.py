"""Tells a lasting change of traffic from monthly noise and from the seasons."""

import numpy as np
from scipy import special

from railmath.arrays import FloatArray

MONTHS = 24
# All assumed. A step has lasted a quarter, is worth acting on, and is rarely matched by noise.
_LEAST_DAYS = 84
_LEAST_RATIO = 1.2
_CHANCE = 2e-4
_LEAST_DAYS_BEFORE = 180


def level_after_step(amount: FloatArray, days: FloatArray) -> FloatArray:
    """The amount per day since a step within the last year, or NaN where there was none.

    Rows are series, and column k is the k-th month back, with 0 days where nothing is recorded.
    Each split into the last k months and the year before them gets Student's t on the logarithms
    of the monthly rates. The best split is the step, unless the same months did it a year before.
    Months of no traffic are never a new level, since they may stand for "not yet reported".
    """
    level, best = np.full(len(amount), np.nan), np.zeros(len(amount))
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_rate = amount.sum(axis=1) / days.sum(axis=1)
        logs = np.log(np.where(days > 0, amount / days, 0) + 0.01 * mean_rate[:, None])

        def rate(months: slice) -> FloatArray:
            return np.asarray(amount[:, months].sum(axis=1) / days[:, months].sum(axis=1))

        for k in range(1, 12):
            after, before = slice(k), slice(k, k + 12)
            n1, mean1, squares1 = _moments(logs[:, after], days[:, after])
            n0, mean0, squares0 = _moments(logs[:, before], days[:, before])
            freedom = n0 + n1 - 2
            variance = np.maximum((squares0 + squares1) / freedom, 1e-12)
            t = np.abs(mean1 - mean0) / np.sqrt(variance * (1 / n0 + 1 / n1))
            way = np.sign(mean1 - mean0)
            is_step = (
                (days[:, after].sum(axis=1) >= _LEAST_DAYS)
                & (days[:, before].sum(axis=1) >= _LEAST_DAYS_BEFORE)
                & ((amount[:, after] > 0) | (days[:, after] == 0)).all(axis=1)
                & ((rate(after) / rate(before)) ** way >= _LEAST_RATIO)
                & ~((rate(after) / rate(slice(12, 12 + k))) ** way < _LEAST_RATIO)
            )
            is_step[is_step] = special.stdtr(freedom[is_step], -t[is_step]) < _CHANCE / 2
            is_better = t > best
            level = np.where(is_better, np.where(is_step, rate(after), np.nan), level)
            best = np.where(is_better, t, best)
    return level


def _moments(values: FloatArray, days: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Count, mean and sum of squared deviations of the recorded months."""
    is_recorded = days > 0
    n = is_recorded.sum(axis=1)
    mean = (values * is_recorded).sum(axis=1) / n
    return n, mean, (np.square(values - mean[:, None]) * is_recorded).sum(axis=1)
