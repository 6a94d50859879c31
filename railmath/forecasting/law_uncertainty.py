"""How far a forecast moves when its law is replaced by others that the data allow."""

from typing import NamedTuple

import numpy as np

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.renewal import failures_ahead
from railmath.laws.stacks import Stack

# Bands of age in a cohort, and the step through its draws. Very many cohorts get the coarse pair.
_FINE, _COARSE = (8, 1), (2, 5)
_MANY_COHORTS = 200
# A law that rests on a few failures has draws of any size. Unchecked, one of them would give
# the count so long a tail that its upper quantile sank to zero.
_MOST_RATIO = 20.0
_MOST_VARIATION = 2.0


class LawUncertainty(NamedTuple):
    """Each asset's forecast under the draws, over that under the law: mean and deviation."""

    centre: FloatArray
    deviation: FloatArray


def law_uncertainty(
    families: list[Stack],
    cohort_no: IntArray,
    age: FloatArray,
    usage: FloatArray,
    steady_from: FloatArray,
    is_typical: BoolArray,
) -> LawUncertainty:
    """Over the coming `usage`, worked out for the mean asset of each band of age in a cohort.

    Assets that are not typical get bands of their own. `steady_from` is as in `failures_ahead`.
    """
    n_bands, stride = _FINE if cohort_no.max() + 1 < _MANY_COHORTS else _COARSE
    kind = 4 * cohort_no + 2 * np.isnan(steady_from) + is_typical
    band, band_kind = _bands(kind, age, n_bands)
    sizes = np.bincount(band)
    means = np.array([np.bincount(band, values) / sizes for values in (age, usage, steady_from)])
    centre, deviation = np.ones(len(sizes)), np.zeros(len(sizes))
    for family in families:
        rows, places = family.select(band_kind // 4)
        ratios = _ratios(family, places, means[:, rows], stride)
        centre[rows] = ratios.mean(axis=1)
        deviation[rows] = np.minimum(ratios.std(axis=1), _MOST_VARIATION * centre[rows])
    return LawUncertainty(centre[band], deviation[band])


def _bands(cohort_no: IntArray, age: FloatArray, n_bands: int) -> tuple[IntArray, IntArray]:
    """Each asset's band, and each band's cohort."""
    oldest = np.full(cohort_no.max() + 1, 1e-300)
    np.maximum.at(oldest, cohort_no, age)
    step = np.clip(n_bands * age / oldest[cohort_no], 0, n_bands - 1).astype(np.int64)
    key = cohort_no * n_bands + step
    is_used = np.bincount(key) > 0
    return np.cumsum(is_used)[key] - 1, np.flatnonzero(is_used) // n_bands


def _ratios(family: Stack, places: IntArray, means: FloatArray, stride: int) -> FloatArray:
    n_draws = len(next(iter(family.draws.parameters.values())))
    draws = np.arange(0, n_draws, stride)
    band, draw = np.repeat(np.arange(len(places)), len(draws)), np.tile(draws, len(places))
    age, usage, steady = means
    fitted = failures_ahead(family.laws[places], age, usage, np.ones_like(age), steady).mean[band]
    age, usage, steady = means[:, band]
    # Nobody knows that a hazard does level off, so half of the draws let it go on.
    steady = steady + np.where(draw // stride % 4 < 2, np.inf, 0.0)
    drawn = failures_ahead(family.draws[draw, places[band]], age, usage, np.ones_like(age), steady)
    ratios = np.minimum(drawn.mean, _MOST_RATIO * fitted) / np.maximum(fitted, 1e-300)
    return np.where(fitted > 0, ratios, 1).reshape(-1, len(draws))
