"""Constant intensities from a log of defects, for many groups at once."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from railmath.arrays import FloatArray, IntArray

_EM_STEPS = 60
_NEWTON_STEPS = 30


@dataclass(frozen=True)
class Estimate:
    """For each group: an intensity, the standard error of its logarithm, and its observations."""

    intensity: FloatArray
    log_error: FloatArray
    n: FloatArray


@dataclass(frozen=True)
class Waits:
    """Rows of `count` like defects: mended after `time`, or with no repair on record by then."""

    time: FloatArray
    is_mended: FloatArray
    count: FloatArray


@dataclass(frozen=True)
class Outcomes:
    """Rows of `count` defects that reached a stage, of which `grew` went on to the next.

    `repair` is the intensity of their repair, in the unit wanted for the growth.
    """

    repair: FloatArray
    count: FloatArray
    grew: FloatArray


def repair_intensity(waits: Waits, group: IntArray, n_groups: int) -> Estimate:
    """μ = repairs / time waited. It is NaN with no repair, and infinite with no waiting.

    A defect with no repair on record is still open, or else its repair was never written down.
    With a share q of repairs written down, it is open with probability q e^(−μt) / (q e^(−μt) +
    1 − q), and its time counts that much. μ and q are found together by the EM algorithm.
    """
    mended = waits.count * waits.is_mended
    n, waited, squares = (np.bincount(group, mended * waits.time**k, n_groups) for k in range(3))
    blank = (waits.is_mended == 0) & (n[group] > 0)
    owner, age, count = group[blank], waits.time[blank], waits.count[blank]
    logged = n + np.bincount(owner, count, n_groups)
    with np.errstate(divide="ignore", invalid="ignore"):
        intensity, written = n / waited, n / logged
        for _ in range(_EM_STEPS):
            odds = np.log(written / (1.0 + 1e-12 - written))[owner] - intensity[owner] * age
            still_open = count * expit(odds)
            intensity = n / (waited + np.bincount(owner, still_open * age, n_groups))
            written = (n + np.bincount(owner, still_open, n_groups)) / logged
        # Real waits can scatter more than exponential ones, as whole days do when waits are hours.
        scatter = np.fmax(n * squares / waited**2 - 1.0, 1.0)
        return Estimate(intensity, np.sqrt(scatter / n), n.astype(np.float64))


def growth_intensity(outcomes: Outcomes, group: IntArray, n_groups: int) -> Estimate:
    """The most likely λ, where a defect grows before its repair with probability λ / (λ + μ).

    Half a defect is added to each outcome, so that λ is never zero or infinite.
    """

    def total(values: FloatArray) -> FloatArray:
        return np.bincount(group, values, n_groups).astype(np.float64)

    n, log_repair = total(outcomes.count), np.log(outcomes.repair)
    share = (total(outcomes.grew) + 0.5) / (n + 1.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        log_growth = np.log(share / (1.0 - share)) + total(outcomes.count * log_repair) / n
        for _ in range(_NEWTON_STEPS):
            chance = expit(log_growth[group] - log_repair)
            information = total(outcomes.count * chance * (1.0 - chance))
            step = (share * n - total(outcomes.count * chance)) / information
            log_growth += np.clip(step, -1.0, 1.0)
            if not (np.abs(step) > 1e-9).any():
                break
        return Estimate(np.exp(log_growth), information**-0.5, n)
