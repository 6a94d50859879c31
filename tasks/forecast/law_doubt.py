"""How far a forecast moves when its law is replaced by others that the data allow."""

from typing import NamedTuple

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.renewal import renewals
from tasks.forecast.families import Family
from tasks.history import DAYS_PER_YEAR, History

# Bands of age in a cohort, and the step through its draws. Very many cohorts get the coarse pair.
_FINE, _COARSE = (8, 1), (2, 5)
_MANY_COHORTS = 200
# A law that rests on a few failures has draws of any size. Unchecked, one of them would give
# the count so long a tail that its upper quantile sank to zero.
_MOST_RATIO = 20.0
_MOST_VARIATION = 2.0


class LawDoubt(NamedTuple):
    """Each asset's forecast under the draws, over that under the law: mean and deviation."""

    centre: FloatArray
    deviation: FloatArray


def law_doubt(
    history: History, families: list[Family], horizons: tuple[int, ...]
) -> dict[int, LawDoubt]:
    """Worked out for the mean asset of each band of age in a cohort, over a year at least."""
    n_bands, stride = _FINE if len(history.cohorts) < _MANY_COHORTS else _COARSE
    cohort_no, age, pace = (
        history.assets[name].to_numpy() for name in ("cohort_no", "age", "annual_equivalent_usage")
    )
    band, band_cohort = _bands(cohort_no, age, n_bands)
    sizes = np.bincount(band)
    age, pace = np.bincount(band, age) / sizes, np.bincount(band, pace) / sizes
    doubts = {}
    for days in {max(days, 365) for days in horizons}:
        centre, deviation = np.ones(len(sizes)), np.zeros(len(sizes))
        for family in families:
            rows, places = family.select(band_cohort)
            ratios = _ratios(family, places, age[rows], pace[rows] * days / DAYS_PER_YEAR, stride)
            centre[rows] = ratios.mean(axis=1)
            deviation[rows] = np.minimum(ratios.std(axis=1), _MOST_VARIATION * centre[rows])
        doubts[days] = LawDoubt(centre[band], deviation[band])
    return {days: doubts[max(days, 365)] for days in horizons}


def _bands(cohort_no: IntArray, age: FloatArray, n_bands: int) -> tuple[IntArray, IntArray]:
    """Each asset's band, and each band's cohort."""
    oldest = np.full(cohort_no.max() + 1, 1e-300)
    np.maximum.at(oldest, cohort_no, age)
    step = np.clip(n_bands * age / oldest[cohort_no], 0, n_bands - 1).astype(np.int64)
    key = cohort_no * n_bands + step
    is_used = np.bincount(key) > 0
    return np.cumsum(is_used)[key] - 1, np.flatnonzero(is_used) // n_bands


def _ratios(
    family: Family, places: IntArray, age: FloatArray, usage: FloatArray, stride: int
) -> FloatArray:
    n_draws = len(next(iter(family.draws.parameters.values())))
    draws = np.arange(0, n_draws, stride)
    band, draw = np.repeat(np.arange(len(places)), len(draws)), np.tile(draws, len(places))
    fitted = renewals(family.laws[places], age, usage, np.ones_like(age)).mean[band]
    drawn = renewals(family.draws[draw, places[band]], age[band], usage[band], np.ones(len(band)))
    ratios = np.minimum(drawn.mean, _MOST_RATIO * fitted) / np.maximum(fitted, 1e-300)
    return np.where(fitted > 0, ratios, 1).reshape(-1, len(draws))
