"""Failures that come together. One test run that finds 40 says less than 40 that find one each."""

from typing import Any

import numpy as np

from railmath.arrays import BoolArray, FloatArray, IntArray

# With fewer extra failures a day than this, the blend fades out: they coincide by chance.
_CHANCE = 0.1


def is_first_of_its_day(owner: IntArray, day: IntArray) -> BoolArray:
    """For failures in order of their asset and day."""
    return (np.diff(owner, prepend=-1) != 0) | (np.diff(day, prepend=0) != 0)


def burst_size(owner: IntArray, day: IntArray) -> float:
    """Σn²/Σn over the days of assets: the variance that bursts give a count, over its mean."""
    sizes = np.bincount(np.cumsum(is_first_of_its_day(owner, day)))
    return float(np.square(sizes).sum() / len(day)) if len(day) else 1.0


def weighed(
    record: Any, per_day: FloatArray, clustering: FloatArray | float, burst: FloatArray | float
) -> FloatArray:
    """Failures and expected ones as independent events, from failures, days with one, and expected.

    The count is blended with the days, each worth `per_day` failures, at the odds `burst`.
    """
    failures, days, expected = record
    share = burst / (1 + burst) * np.minimum(per_day - 1, _CHANCE) / _CHANCE
    blend = failures + share * (per_day * days - failures)
    return np.array([blend, expected]) / (1 + clustering + share * (per_day - 1 - clustering))
