"""The mix of defect families that is usual for a cohort at an age, wherever it lies."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.pooling import sum_by

# The assumed shares weigh as much as this many defects, and the other cohorts' at most.
ASSUMED_WEIGHT = 5.0
_BORROWED_WEIGHT = 20.0
# Before the log is read, the two terms of a family's trend with age are each 0 ± 1.
_TREND_PRECISION = np.ones(2)
# Ages are counted in classes of their logarithm, this far on each side of the cohort's mean.
_CLASS, _REACH = 0.125, 2.0
_LOG_AGES = np.arange(-_REACH, _REACH + _CLASS / 2, _CLASS)
_MOST_ROUNDS = 200


@dataclass(frozen=True)
class UsualMix:
    """Family f has a share in proportion to level[cohort, f] × exp(trend[f] · terms of age).

    The terms let odds go as a power of age, as wear does, or exponentially, as fatigue does.
    `log_ages` holds the least, mean and greatest ln(age) of each cohort's defects.
    """

    level: FloatArray
    trend: FloatArray
    log_ages: FloatArray

    def shares(self, cohort: IntArray, age: FloatArray) -> FloatArray:
        """Shaped (families, items). The trend stops a little outside the ages in the log."""
        least, mean, greatest = self.log_ages[:, cohort]
        log_age = np.clip(_log(age), least - 2 * _CLASS, greatest + 2 * _CLASS)
        odds = self.level.T[:, cohort] * np.exp(self.trend @ _terms(_about(log_age, mean)))
        return odds / odds.sum(axis=0)


def usual_mix(
    defects: FloatArray, cohort: IntArray, age: FloatArray, assumed: FloatArray, n_cohorts: int
) -> UsualMix:
    """A multinomial regression on `defects`, shaped (families, items). It needs no exposure."""
    log_ages = _log_ages(cohort, age, defects.sum(axis=0), n_cohorts)
    age_class = np.rint((_about(_log(age), log_ages[1, cohort]) + _REACH) / _CLASS).astype(np.int64)
    cell, shape = cohort * len(_LOG_AGES) + age_class, (n_cohorts, len(_LOG_AGES))
    found = np.stack([sum_by(cell, n, shape[0] * shape[1]).reshape(shape) for n in defects], axis=2)
    by_cohort, total = found.sum(axis=1), found.sum(axis=2, keepdims=True)
    # The other cohorts' shares enter each cohort as so many more defects at its mean age.
    middle = len(_LOG_AGES) // 2
    borrowed = np.minimum(_BORROWED_WEIGHT, ASSUMED_WEIGHT + total.sum() - total.sum(axis=1))
    found[:, middle] += borrowed * _of_the_others(by_cohort, assumed)
    total[:, middle] += borrowed

    level, trend, terms = found.sum(axis=1), np.zeros((len(assumed), 2)), _terms(_LOG_AGES)
    for _ in range(_MOST_ROUNDS):
        odds = level[:, None] * np.exp(trend @ terms).T
        expected = total * odds / odds.sum(axis=2, keepdims=True)
        lean = found.sum(axis=1) / expected.sum(axis=1)
        step = _newton_step(found, expected * lean[:, None], terms, trend)
        level, trend = level * lean, trend + np.clip(step, -0.5, 0.5)
        if max(np.abs(step).max(), np.abs(lean - 1).max()) < 1e-3:
            break
    return UsualMix(level, trend, log_ages)


def _terms(log_age: FloatArray) -> FloatArray:
    return np.array([log_age, np.expm1(log_age) - log_age])


def _newton_step(
    found: FloatArray, expected: FloatArray, terms: FloatArray, trend: FloatArray
) -> FloatArray:
    """On each family's trend, with its levels profiled out."""
    slope = (terms @ (found - expected).sum(axis=0)).T - trend * _TREND_PRECISION
    by_cohort = np.einsum("ia,caf->cfi", terms, expected)
    curvature = np.einsum("ia,ja,af->fij", terms, terms, expected.sum(axis=0))
    curvature -= np.einsum("cfi,cfj,cf->fij", by_cohort, by_cohort, 1 / expected.sum(axis=1))
    return np.linalg.solve(curvature + np.diag(_TREND_PRECISION), slope[..., None])[..., 0]


def _of_the_others(by_cohort: FloatArray, assumed: FloatArray) -> FloatArray:
    others = np.maximum(by_cohort.sum(axis=0) - by_cohort, 0)
    others += ASSUMED_WEIGHT * assumed / assumed.sum()
    return others / others.sum(axis=1, keepdims=True)


def _log_ages(cohort: IntArray, age: FloatArray, weight: FloatArray, n_cohorts: int) -> FloatArray:
    is_known = ~np.isnan(age)
    cohort, log_age, weight = cohort[is_known], _log(age[is_known]), weight[is_known]
    ages = np.full((3, n_cohorts), np.nan)
    np.fmin.at(ages[0], cohort, log_age)
    np.fmax.at(ages[2], cohort, log_age)
    total = np.bincount(cohort, weight, n_cohorts)
    np.divide(np.bincount(cohort, weight * log_age, n_cohorts), total, ages[1], where=total > 0)
    return ages


def _log(age: FloatArray) -> FloatArray:
    return np.log(np.maximum(age, 1e-3))


def _about(log_age: FloatArray, mean: FloatArray) -> FloatArray:
    """An unknown age counts as the mean."""
    return np.clip(np.nan_to_num(log_age - mean), -_REACH, _REACH)
