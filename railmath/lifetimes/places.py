"""The lasting multipliers of places and of their groups, and how much those vary."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.pooling import Level, pool
from railmath.forecasting.variation import PRIOR_LOG_DEVIATION, TYPICAL

# Dense, or sparse.
Matrix = Any

_TYPICAL = np.log([TYPICAL.asset, TYPICAL.group + TYPICAL.station])
_NUDGE = 0.05


class Places:
    """Place i had `failures[i]`, and lies in `group[i]`."""

    def __init__(self, failures: FloatArray, group: IntArray) -> None:
        self.failures, self._group = failures, group
        self._members = totals(group, group.max() + 1)
        self._failed = np.flatnonzero(failures)
        self.variances = np.exp(_TYPICAL)
        self._expected = self.multiplier = self.prior = np.ones(len(failures))
        self._levels: list[Level] = []

    def update(self, expected: FloatArray) -> float:
        """Take a Newton step in each variance's logarithm, and pool. Gives the longer step."""
        self._expected, logs = expected, np.log(self.variances)

        def height(at: FloatArray) -> float:
            prior = np.square((at - _TYPICAL) / PRIOR_LOG_DEVIATION).sum() / 2
            return self.log_likelihood(np.exp(at)) - prior

        here = height(logs)
        up, down = (np.array([height(logs + d) for d in s * np.eye(2)]) for s in (_NUDGE, -_NUDGE))
        bend = np.maximum((2 * here - up - down) / _NUDGE**2, PRIOR_LOG_DEVIATION**-2)
        step = np.clip((up - down) / (2 * _NUDGE * bend), -1.0, 1.0)
        self.variances = np.exp(logs + step)
        self._levels = self._pooled(self.variances)
        self.multiplier, self.prior = self._levels[0].mean, self._levels[1].mean[self._group]
        return float(np.abs(step).max())

    def log_likelihood(self, variances: FloatArray | None = None) -> float:
        """Without Σ ln λ. A place's multiplier is integrated exactly, and a group's by Laplace."""
        own, shared = self.variances if variances is None else variances
        groups = self._pooled(np.array([own, shared]))[1]
        shape, growth = groups.mean[self._group] / own, np.log1p(own * self._expected)
        n, a = self.failures[self._failed], shape[self._failed]
        of_failed = gammaln(a + n) - gammaln(a) + n * (np.log(own) - growth[self._failed])
        of_groups = (np.log(groups.mean) + 1 - groups.mean) / shared
        of_groups += 0.5 * np.log(groups.reliance / groups.mean)
        return float(of_failed.sum() - np.sum(shape * growth) + of_groups.sum())

    def absorbed(self, slopes: Matrix) -> Matrix:
        """The information on the parameters that the unknown multipliers take away.

        Row i of `slopes` is that of place i's expected failures in each, with the multiplier of
        its group alone.
        """
        own, groups = self._levels
        by_group = self._members @ scaled(slopes, own.reliance)
        of_places = slopes.T @ scaled(slopes, self.variances[0] * own.reliance / self.prior)
        return of_places + by_group.T @ scaled(by_group, groups.variance / np.square(groups.mean))

    def _pooled(self, variances: FloatArray) -> list[Level]:
        return pool(self.failures, self._expected, [self._group], variances.tolist())


def scaled(rows: Matrix, by: FloatArray) -> Matrix:
    return sparse.diags_array(by) @ rows if sparse.issparse(rows) else by[:, None] * rows


def totals(owner: IntArray, n_owners: int) -> sparse.csr_array:
    """The matrix that adds up the rows of each owner."""
    n = len(owner)
    return sparse.csc_array((np.ones(n), owner, np.arange(n + 1)), (n_owners, n)).tocsr()
