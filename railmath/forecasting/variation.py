"""How much assets, stations and years differ, learnt by forecasting each year from those before."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.bursts import weighed
from railmath.forecasting.pooling import discounted, pool, sum_by, total_variances


class Variation(NamedTuple):
    """A group is the assets of one type at one station.

    Attributes:
        asset, group, station: The variance of a lasting multiplier about its parent's.
        asset_shock, group_shock, station_shock: The variance of a multiplier that lasts a year.
        clustering: How far variance over mean exceeds 1, as when one test finds many defects.
        drift: How quickly the lasting multipliers change, so that old years count for less.
        burst: The odds that the days with a failure are a better guide than the count of failures.
    """

    asset: float
    group: float
    station: float
    asset_shock: float
    group_shock: float
    station_shock: float
    clustering: float
    drift: float
    burst: float

    @property
    def memory(self) -> float:
        """The share of its weight that a year's record keeps from one year to the next."""
        return 1 / (1 + self.drift)


# Each is lognormal about these, which is all that is known until there are failures.
TYPICAL = Variation(0.2, 0.05, 0.1, 0.02, 0.01, 0.02, 0.05, 0.1, 1.0)
PRIOR_LOG_DEVIATION = 1.5
_MOST_STEPS = 25
_LONGEST_STEP = 1.5
_NUDGE = 1e-4
# A smaller gain in log-likelihood is well within the estimate's own error.
_LEAST_GAIN = 0.3


def estimate_variation(
    failures: FloatArray,
    expected: FloatArray,
    parents: Sequence[IntArray],
    prior: Variation = TYPICAL,
    free: Sequence[str] = Variation._fields,
    *,
    bursts: tuple[FloatArray, FloatArray] | None = None,
    more_variance: FloatArray | float = 0.0,
) -> Variation:
    """The values under which each year is best forecast from the years before it.

    The arrays are (years back, assets). The score is the negative binomial log-likelihood of the
    yearly counts of assets, groups and stations, plus the log of the prior. That keeps a variance
    off zero when failures are few. Fields not in `free` stay at the prior's. `bursts` has
    the days with a failure and each asset's mean failures on one, as `weighed` takes them.
    """
    days, per_day = bursts or (failures, np.ones(failures.shape[1]))
    record = _Record(np.stack([failures, days, expected], axis=1), per_day, more_variance, parents)
    centre = np.log([getattr(prior, name) for name in free])

    def at(logs: FloatArray) -> Variation:
        return prior._replace(**dict(zip(free, np.exp(logs).tolist(), strict=True)))

    return at(_maximise(lambda logs: record.scores(at(logs)), centre))


def _maximise(scores: Callable[[FloatArray], FloatArray], centre: FloatArray) -> FloatArray:
    """Maximise Σ scores under a normal prior, taking curvature from the scores' outer products."""
    precision = PRIOR_LOG_DEVIATION**-2

    def height(point: FloatArray, values: FloatArray) -> float:
        return float(values.sum() - 0.5 * precision * np.square(point - centre).sum())

    point, values = centre, scores(centre)
    for _ in range(_MOST_STEPS):
        nudged = np.array([scores(point + nudge) for nudge in _NUDGE * np.eye(len(point))])
        slopes = (nudged - values) / _NUDGE
        gradient = slopes.sum(axis=1) - precision * (point - centre)
        curvature = np.einsum("in,jn->ij", slopes, slopes) + precision * np.eye(len(point))
        step = np.linalg.solve(curvature, gradient)
        step *= _LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP)
        # Far from the top the curvature can be off either way, so try longer and shorter steps.
        start = best = height(point, values)
        for factors in ((1, 2, 4), (0.4,), (0.1,)):
            origin = point
            for factor in factors:
                trial = origin + np.clip(factor * step, -_LONGEST_STEP, _LONGEST_STEP)
                found = scores(trial)
                if not height(trial, found) > best:
                    break
                point, values, best = trial, found, height(trial, found)
            if best > start:
                break
        if best - start < _LEAST_GAIN:
            break
    return point


class _Record:
    """Every year of every asset, as one forest with a tree for each year."""

    def __init__(
        self,
        yearly: FloatArray,
        per_day: FloatArray,
        more_variance: FloatArray | float,
        parents: Sequence[IntArray],
    ) -> None:
        self._yearly, (failures, _, expected) = yearly, yearly.swapaxes(0, 1)
        self._per_day = np.tile(per_day, len(yearly))
        self._more = np.tile(more_variance, len(yearly)) if np.any(more_variance) else 0.0
        self._expected = expected.ravel()
        years = np.arange(len(failures))[:, None]
        self._parents = [(parent + years * (parent.max() + 1)).ravel() for parent in parents]
        self._counts = [_Counts(failures.ravel())]
        for parent in self._parents:
            self._counts.append(_Counts(sum_by(parent, self._counts[-1].counts)))
        self._drift, self._known = np.nan, self._yearly

    def scores(self, variation: Variation) -> FloatArray:
        """The log-likelihood of each count, given the years before it."""
        if variation.drift != self._drift:
            known = discounted(self._yearly, variation.memory)[1:]
            self._drift, self._known = variation.drift, known.swapaxes(0, 1).reshape(3, -1)
        failures, expected = weighed(
            self._known, self._per_day, variation.clustering, variation.burst
        )
        own = variation.asset + (1 + variation.asset) * self._more
        levels = pool(failures, expected, self._parents, (own, *variation[1:3]))
        totals, shocks = total_variances(levels, self._parents), variation[3:6]

        # `load` is the slope of a count in its node's multiplier; `excess` is over Poisson.
        mean, load = self._expected * levels[0].mean, self._expected
        excess, scores = variation.clustering * mean, []
        for j, level in enumerate(levels):
            squared_load, squared_mean = np.square(load), np.square(mean)
            whole = excess + squared_load * totals[j] + squared_mean * sum(shocks[j:])
            scores.append(self._counts[j].log_likelihood(mean, whole))
            if j < len(self._parents):
                excess = excess + squared_load * level.variance + squared_mean * shocks[j]
                mean, load, excess = (
                    sum_by(self._parents[j], values)
                    for values in (mean, load * level.reliance, excess)
                )
        return np.concatenate(scores)


class _Counts:
    def __init__(self, counts: FloatArray) -> None:
        self.counts = counts
        self._failed = np.flatnonzero(counts)

    def log_likelihood(self, mean: FloatArray, excess: FloatArray) -> FloatArray:
        """Negative binomial with variance mean + excess, up to a constant."""
        odds = (excess + 1e-300) / (mean + 1e-300)
        size = mean / odds
        n, r, o = self.counts[self._failed], size[self._failed], odds[self._failed]
        scores = -size * np.log1p(odds)
        scores[self._failed] += gammaln(n + r) - gammaln(r) - n * np.log1p(1 / o)
        return scores
