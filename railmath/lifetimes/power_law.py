"""Hazards that are a power of age, in the form that the joint fit moves them in.

With u = age / reference, ln h = level + (shape − 1) ln u − ln reference. That is linear in both
parameters, so the log-likelihood is concave and its derivatives are closed.
"""

from typing import Any

import numpy as np
from scipy import sparse

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.pooling import sum_by
from railmath.laws import Weibull
from railmath.lifetimes.lives import Lives

# Wide enough to matter only where the failures set no finite shape.
_SHAPE_DEVIATION = 5.0
_SHAPES = (0.1, 30.0)
_FIXED, _FREE = 1e12, 1e-6
_YOUNGEST = 1e-9


class PowerLaws:
    """One for each cohort. The lives are summed by `row`, and a row lies in one cohort."""

    def __init__(self, lives: Lives, row: IntArray, n_rows: int, has_ages: BoolArray) -> None:
        n = self.n_cohorts = lives.n_cohorts
        self.shapes = slice(n, 2 * n)
        self.cohort = np.zeros(n_rows, np.int64)
        self.cohort[row] = lives.cohort
        failed = np.flatnonzero(lives.event)
        age, weight = lives.midpoint[failed], lives.weight[failed]
        mean = lives.total(weight * age, failed) / lives.n_failures
        self._reference = np.where(mean > 0, mean, 1.0)
        self.failures = sum_by(row[failed], weight, n_rows)
        log_age = np.log(np.maximum(age / self._reference[lives.cohort[failed]], _YOUNGEST))
        self._failed_log_age = lives.total(weight * log_age, failed)
        self._n_failures = lives.n_failures
        self._offset = float(np.sum(weight * np.log(lives.multiplier[failed])))

        # Exits weigh positively and entries negatively. Age zero adds nothing.
        watched = lives.midpoint > lives.entry
        exits, entries = np.flatnonzero(watched), np.flatnonzero(watched & (lives.entry > 0))
        ends = np.concatenate([exits, entries])
        self._row, self._of_end = row[ends], lives.cohort[ends]
        self._weight = (lives.weight * lives.multiplier)[ends]
        self._weight[len(exits) :] *= -1
        ages = np.concatenate([lives.midpoint[exits], lives.entry[entries]])
        self._log_age = np.log(ages / self._reference[self._of_end])
        self._level = np.log(lives.n_failures * self._reference / lives.exposure)
        self._shape = np.ones(n)
        self._precision = np.where(has_ages, _SHAPE_DEVIATION**-2, _FIXED)

    def moments(self, risk: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Each row's expected failures, and the mean and variance of ln u at which they come."""
        term = self._weight * np.exp(self._shape[self._of_end] * self._log_age)
        sums = []
        for _ in range(3):
            sums.append(sum_by(self._row, term, len(risk)))
            term *= self._log_age
        total, shape = np.maximum(sums[0], 1e-300), self._shape[self.cohort]
        first, second = (np.where(sums[0] > 1e-12, s, 0) / total for s in sums[1:])
        expected = total * risk * (np.exp(self._level) / self._shape)[self.cohort]
        return expected, first - 1 / shape, np.maximum(second - first**2 + shape**-2, 0)

    def slopes(self, log_age: FloatArray, is_dense: bool) -> Any:
        """Of each row's ln(expected failures), in the levels and the shapes."""
        n_rows = len(log_age)
        values = np.column_stack([np.ones(n_rows), log_age]).ravel()
        columns = np.column_stack([self.cohort, self.cohort + self.n_cohorts]).ravel()
        starts = np.arange(0, 2 * n_rows + 1, 2)
        slopes = sparse.csr_array((values, columns, starts), (n_rows, 2 * self.n_cohorts))
        return slopes.toarray() if is_dense else slopes

    def surprise_and_prior(self, log_age: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The slope from failures older than their row expects; the prior's, and its precision."""
        zeros = np.zeros(self.n_cohorts)
        older = self._failed_log_age - sum_by(self.cohort, self.failures * log_age, self.n_cohorts)
        return (
            np.concatenate([zeros, older]),
            np.concatenate([zeros, self._precision * (1 - self._shape)]),
            np.concatenate([zeros + _FREE, self._precision]),
        )

    def move(self, step: FloatArray) -> None:
        self._level = self._level + step[: self.n_cohorts]
        least = np.maximum(self._shape / 2, _SHAPES[0])
        self._shape = np.clip(self._shape + step[self.shapes], least, _SHAPES[1])

    def log_hazards(self) -> float:
        """Σ ln h over the failures."""
        constant = self._n_failures * (self._level - np.log(self._reference))
        return float(np.sum(constant + (self._shape - 1) * self._failed_log_age)) + self._offset

    def law(self) -> Weibull:
        ratio = (self._shape * np.exp(-self._level)) ** (1 / self._shape)
        return Weibull(self._shape, self._reference * ratio)
