"""Units that are repaired, and go on as old as they were."""

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.lifetimes.lives import Lives
from railmath.lifetimes.timeline import Timeline, running_sum


def repaired_lives(
    failed_at: ArrayLike, watched_to: ArrayLike, *, entry: ArrayLike = 0.0, size: ArrayLike = 1.0
) -> Lives:
    """The record of a repaired fleet, to which `fit_law(Weibull, ...)` fits the power-law process.

    A law's cumulative hazard is then the mean count of failures of a unit of size 1.

    Args:
        failed_at: The age at each failure, of whichever unit.
        watched_to: Each unit's age when observation ended.
        entry: Its age when observation began.
        size: Its length, or whatever else its failures are in proportion to.
    """
    failed = np.atleast_1d(np.asarray(failed_at, dtype=np.float64))
    end, entry, size = np.broadcast_arrays(np.atleast_1d(watched_to), entry, size)
    # A failure is a life of no length: it adds to the count, and not to the exposure.
    return Lives(
        np.concatenate([end, failed]),
        np.arange(len(end) + len(failed)) >= len(end),
        entry=np.concatenate([entry, failed]),
        weight=np.concatenate([size, np.ones(len(failed))]),
    )


def mean_cumulative_count(lives: Lives, usage: ArrayLike, cohort: ArrayLike = 0) -> FloatArray:
    """Failures of one unit by `usage`, with no law assumed: Σ dᵢ/nᵢ (Nelson). NaN beyond the data.

    `lives` are as `repaired_lives` gives them. With late entry the count starts at the first entry.
    """
    timeline, codes = Timeline(lives), np.asarray(cohort)
    failed, watched = timeline.failures, np.flatnonzero(~lives.event)
    units = Lives(
        lives.time[watched],
        False,
        entry=lives.entry[watched],
        weight=lives.weight[watched],
        cohort=lives.cohort[watched],
        n_cohorts=lives.n_cohorts,
    )
    owner, weight, watch = lives.cohort[failed.rows], lives.weight[failed.rows], Timeline(units)
    # Just before the failure, so that one on a unit's last day still finds it watched.
    at_risk = watch.at_risk(watch.key(owner, timeline.end[failed.rows] * (1.0 - 1e-9)))
    steps = np.divide(weight, at_risk, out=np.zeros(len(owner)), where=at_risk > 1e-9)
    reach = np.asarray(usage) * (1.0 + 1e-9)
    step = np.searchsorted(failed.keys, timeline.key(codes, reach), side="right")
    count = np.append(0.0, running_sum(steps, owner))[step] * (np.append(-1, owner)[step] == codes)
    return np.where(np.asarray(usage) <= lives.last_usage[codes] * (1.0 + 1e-9), count, np.nan)[()]
