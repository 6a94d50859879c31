"""The product-limit estimate of reliability, which assumes no law."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray, IntArray
from railmath.lifetimes.lives import Lives
from railmath.lifetimes.timeline import Timeline, running_sum


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """One step for each usage at which a unit failed, in order of cohort and usage.

    Attributes:
        cohort: The step's place in `lives.labels`.
        usage: Where it is.
        at_risk: Units under observation there.
        failures: Those of them that failed.
        reliability: The estimate from there on.
        log_variance: Greenwood's variance of ln reliability.
    """

    cohort: IntArray
    usage: FloatArray
    at_risk: FloatArray
    failures: FloatArray
    reliability: FloatArray
    log_variance: FloatArray
    timeline: Timeline = field(repr=False)

    def at(self, usage: ArrayLike, cohort: ArrayLike = 0) -> tuple[FloatArray, FloatArray]:
        """Reliability and its standard error. NaN beyond the data, and within an interval."""
        timeline, codes = self.timeline, np.asarray(cohort)
        key = timeline.key(codes, usage)
        step = np.searchsorted(timeline.key(self.cohort, self.usage), key, side="right")
        has_failed = np.append(-1, self.cohort)[step] == codes
        reliability = np.where(has_failed, np.append(1.0, self.reliability)[step], 1.0)
        variance = np.where(has_failed, np.append(0.0, self.log_variance)[step], 0.0)
        # Usage summed over many periods may fall a rounding error short of a round figure.
        is_known = np.asarray(usage) <= timeline.lives.last_usage[codes] * (1.0 + 1e-9)
        is_known &= timeline.is_ordered[codes] & ~timeline.is_within_interval(key)
        reliability = np.where(is_known, reliability, np.nan)
        return reliability[()], (reliability * np.sqrt(variance))[()]


def kaplan_meier(lives: Lives) -> KaplanMeier:
    """R(t) = Π (1 − dᵢ/nᵢ) over the failures up to t, where nᵢ counts entry < tᵢ ≤ exit.

    With late entry, R is conditional on reaching the first entry. Failures in intervals must be
    grouped, with no life ending within an interval; otherwise the cohort's estimate is NaN.
    """
    timeline = Timeline(lives)
    tally = timeline.failures
    first = np.flatnonzero(np.diff(tally.keys, prepend=-1.0))
    rows = tally.rows[first]
    cohort, failures = (
        lives.cohort[rows],
        np.diff(np.append(tally.running[first], tally.running[-1])),
    )
    at_risk = np.maximum(timeline.at_risk(tally.keys[first]), failures)

    is_last = at_risk - failures <= 1e-9 * at_risk
    left = np.where(is_last, np.inf, at_risk - failures)
    reliability = np.exp(-running_sum(np.log1p(failures / left), cohort))
    reliability[running_sum(is_last.astype(np.float64), cohort) > 0] = 0.0
    reliability[~timeline.is_ordered[cohort]] = np.nan
    variance = running_sum(failures / np.where(is_last, 1.0, at_risk) / left, cohort)
    return KaplanMeier(
        cohort, timeline.end[rows], at_risk, failures, reliability, variance, timeline
    )
