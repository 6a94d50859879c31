"""Pearson's χ² test of a fitted law, in the form that allows censoring and late entry."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from railmath.arrays import FloatArray
from railmath.laws import Law
from railmath.lifetimes.likelihood import Likelihood
from railmath.lifetimes.lives import Lives
from railmath.lifetimes.timeline import Timeline, running_sum

_MOST_BINS = 10
_EXPECTED_PER_BIN = 5


@dataclass(frozen=True)
class PearsonTest:
    """One item for each cohort; NaN where the failures are too few, or cannot be put in order."""

    statistic: FloatArray
    dof: FloatArray
    p_value: FloatArray


def pearson_test(law: Law, lives: Lives) -> PearsonTest:
    """χ² = Σ (O − E)²/E over up to ten bins of usage, for a `law` that was fitted to `lives`.

    E is the hazard that the units accumulated in the bin while under observation, and the bins
    share it about equally, five or more to each. The degrees of freedom are the bins less the
    law's parameters: the failures' total is not fixed.
    """
    test = PearsonBins(Likelihood(lives), Timeline(lives)).test(law)
    return test if lives.shape else PearsonTest(test.statistic[0], test.dof[0], test.p_value[0])


class PearsonBins:
    """The points at which a bin may end, arranged once for several laws."""

    def __init__(self, likelihood: Likelihood, timeline: Timeline) -> None:
        self._lives = lives = likelihood.lives
        self._is_ordered = timeline.is_ordered
        self._intervals = rows = np.flatnonzero(lives.is_interval & (lives.weight > 0))
        # The last point closes the last bin, even where the others are condensed.
        every = np.arange(lives.n_cohorts)
        cohort = np.concatenate([lives.cohort[rows], every, likelihood.ends[0]])
        usage = np.concatenate([lives.time_to[rows], lives.last_usage, likelihood.ends[1]])
        keys, first, point = np.unique(timeline.key(cohort, usage), True, True)
        self._cohort, self._usage = cohort[first], usage[first]
        self._interval_points = point[: len(rows)]
        ends = point[len(rows) + len(every) :]
        self._leaving = np.bincount(ends, -likelihood.ends[2], len(keys)).astype(np.float64)
        total = np.bincount(self._cohort, self._leaving)
        self._staying = total[self._cohort] - running_sum(self._leaving, self._cohort)
        self._observed = np.diff(timeline.failures.through(keys), prepend=0.0)

    def test(self, law: Law) -> PearsonTest:
        n, cohort = self._lives.n_cohorts, self._cohort
        law = type(law)(*(np.broadcast_to(value, n) for value in law.parameters.values()))
        expected = self._expected(law)
        reached = running_sum(expected, cohort) - 0.5 * expected
        total = np.bincount(cohort, expected)
        n_bins = np.clip(self._lives.n_failures // _EXPECTED_PER_BIN, 1, _MOST_BINS)[cohort]
        place = np.clip(reached / np.maximum(total, 1e-300)[cohort] * n_bins, 0, n_bins - 1)
        bins = cohort * _MOST_BINS + place.astype(np.int64)
        observed, expected = (
            np.bincount(bins, values, n * _MOST_BINS).astype(np.float64).reshape(n, -1)
            for values in (self._observed, expected)
        )
        is_used = expected > 1e-9
        terms = np.square(observed - expected) / np.where(is_used, expected, np.inf)
        dof = is_used.sum(axis=1) - float(len(law.parameters))
        dof[(dof < 1) | ~self._is_ordered] = np.nan
        statistic = np.where(np.isnan(dof), np.nan, terms.sum(axis=1))
        return PearsonTest(statistic, dof, chdtrc(dof, statistic))

    def _expected(self, law: Law) -> FloatArray:
        """Failures expected between each point and the one before it."""
        lives, rows, cohort = self._lives, self._intervals, self._cohort
        with np.errstate(all="ignore"):
            hazard = law[cohort].cumulative_hazard(self._usage)
            earlier = np.where(np.diff(cohort, prepend=-1) == 0, np.roll(hazard, 1), 0.0)
            expected = (self._staying + self._leaving) * (hazard - earlier)
            # The hazard that a unit accumulates in an interval, given that it fails there.
            own = law[lives.cohort[rows]]
            rise = hazard[self._interval_points] - own.cumulative_hazard(lives.time[rows])
            within = lives.weight[rows] * (1.0 - rise / np.expm1(rise))
            expected += np.bincount(self._interval_points, within, len(cohort))
        return np.where(np.isfinite(expected), expected, 0.0)
