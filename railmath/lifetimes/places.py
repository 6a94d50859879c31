"""The lasting multipliers of places and of their groups, and how much those vary."""

from functools import cache
from typing import Any, NamedTuple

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


class _ByGroup(NamedTuple):
    """Each group's sums over its places, which depend on the places' variance alone."""

    variance: float
    failures: FloatArray
    expected: FloatArray
    growth: FloatArray
    of_failures: float


class Places:
    """Place i had `failures[i]`, and lies in `group[i]`."""

    def __init__(self, failures: FloatArray, group: IntArray) -> None:
        self.failures, self._group = failures, group
        self._members = totals(group, group.max() + 1)
        # Places of one group with equal counts share their costly terms.
        failed = np.flatnonzero(failures)
        counts, count_no = np.unique(failures[failed], return_inverse=True)
        kinds, self._n_alike = np.unique(group[failed] * len(counts) + count_no, return_counts=True)
        self._group_of_kind, count_no = np.divmod(kinds, max(len(counts), 1))
        self._count_of_kind = counts[count_no]
        self.variances = np.exp(_TYPICAL)
        self._expected = self.multiplier = self.prior = np.ones(len(failures))
        self._levels: list[Level] = []

    def update(self, expected: FloatArray) -> float:
        """Take a Newton step in each variance's logarithm, and pool. Gives the longer step."""
        self._expected, logs = expected, np.log(self.variances)
        by_group = cache(self._by_group)

        def height(at: FloatArray) -> float:
            own, shared = np.exp(at).tolist()
            prior = np.square((at - _TYPICAL) / PRIOR_LOG_DEVIATION).sum() / 2
            return self._log_likelihood(by_group(own), shared) - prior

        here = height(logs)
        up, down = (np.array([height(logs + d) for d in s * np.eye(2)]) for s in (_NUDGE, -_NUDGE))
        bend = np.maximum((2 * here - up - down) / _NUDGE**2, PRIOR_LOG_DEVIATION**-2)
        step = np.clip((up - down) / (2 * _NUDGE * bend), -1.0, 1.0)
        self.variances = np.exp(logs + step)
        self._levels = pool(self.failures, expected, [self._group], self.variances.tolist())
        self.multiplier, self.prior = self._levels[0].mean, self._levels[1].mean[self._group]
        return float(np.abs(step).max())

    def log_likelihood(self) -> float:
        """Without Σ ln λ. A place's multiplier is integrated exactly, and a group's by Laplace."""
        own, shared = self.variances.tolist()
        return self._log_likelihood(self._by_group(own), shared)

    def absorbed(self, slopes: Matrix) -> Matrix:
        """The information on the parameters that the unknown multipliers take away.

        Row i of `slopes` is that of place i's expected failures in each, with the multiplier of
        its group alone.
        """
        own, groups = self._levels
        by_group = self._members @ scaled(slopes, own.reliance)
        of_places = slopes.T @ scaled(slopes, self.variances[0] * own.reliance / self.prior)
        return of_places + by_group.T @ scaled(by_group, groups.variance / np.square(groups.mean))

    def _by_group(self, variance: float) -> _ByGroup:
        scaled_up = 1 + variance * self._expected
        growth = np.log(scaled_up)
        sums = (self.failures / scaled_up, self._expected / scaled_up, growth)
        failures, expected, total_growth = (self._members @ values for values in sums)
        of_failures = self.failures.sum() * np.log(variance) - np.sum(self.failures * growth)
        return _ByGroup(variance, failures, expected, total_growth, of_failures)

    def _log_likelihood(self, sums: _ByGroup, shared: float) -> float:
        (groups,) = pool(sums.failures, sums.expected, [], [shared])
        shape, group = groups.mean / sums.variance, self._group_of_kind
        rising = gammaln(shape[group] + self._count_of_kind) - gammaln(shape)[group]
        of_places = np.sum(self._n_alike * rising) + sums.of_failures - np.sum(shape * sums.growth)
        of_groups = (np.log(groups.mean) + 1 - groups.mean) / shared
        of_groups += 0.5 * np.log(groups.reliance / groups.mean)
        return float(of_places + of_groups.sum())


def scaled(rows: Matrix, by: FloatArray) -> Matrix:
    return sparse.diags_array(by) @ rows if sparse.issparse(rows) else by[:, None] * rows


def totals(owner: IntArray, n_owners: int) -> sparse.csr_array:
    """The matrix that adds up the rows of each owner."""
    n = len(owner)
    return sparse.csc_array((np.ones(n), owner, np.arange(n + 1)), (n_owners, n)).tocsr()
