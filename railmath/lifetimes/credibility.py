"""How far a cohort's own few failures move a law that it borrows."""

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.laws import Exponential, Law, Normal, TruncatedNormal, Weibull
from railmath.lifetimes.constant_rate import constant_rate

# Before any evidence, cohorts' hazards are taken to differ with this relative variance. The
# assumption weighs as much as this many well-observed cohorts.
ASSUMED_VARIANCE = 0.5
_ASSUMED_WEIGHT = 3.0
_LEAST_VARIANCE = 0.01
_OWN_CONFIDENCE = 0.95


def variance_between(failures: FloatArray, expected: FloatArray) -> float:
    """The variance of cohorts' multipliers, by moments: E[(d − Λ)² − d] = vΛ² for Poisson d."""
    damping = 1.0 / np.square(1.0 + expected)
    excess = (damping * (np.square(failures - expected) - failures)).sum()
    weight = (damping * np.square(expected)).sum()
    variance = (excess + _ASSUMED_WEIGHT * ASSUMED_VARIANCE) / (weight + _ASSUMED_WEIGHT)
    return max(float(variance), _LEAST_VARIANCE)


def credible_multiplier(
    failures: FloatArray, expected: FloatArray, variance: float
) -> tuple[FloatArray, FloatArray]:
    """The mean (a + d)/(a + Λ) and shape a + d of a gamma multiplier, where a = 1/variance.

    A gamma prior has thin tails, and would overrule failures that refute the borrowed law. So the
    mean is held within the exact bounds on d/Λ.
    """
    shape = 1.0 / variance + failures
    own = constant_rate(failures, expected, _OWN_CONFIDENCE)
    mean = np.where(expected > 0, shape / (1.0 / variance + expected), 1.0)
    return np.fmin(np.fmax(mean, own.rate_lo), own.rate_hi), shape


def with_hazard_times(law: Law, multiplier: ArrayLike, at: ArrayLike) -> Law:
    """The law of the same family whose hazard is `multiplier` times as high.

    That holds at every usage for the exponential and the Weibull. A truncated normal is shifted
    until it holds at the usage `at`.
    """
    multiplier = np.asarray(multiplier)
    if isinstance(law, Exponential):
        with np.errstate(divide="ignore", over="ignore"):  # A multiplier may be drawn as 0.
            return Exponential(law.scale / multiplier)
    if isinstance(law, Weibull):
        return Weibull(law.shape, law.scale * multiplier ** (-1.0 / law.shape))
    if not isinstance(law, TruncatedNormal):
        raise TypeError(f"The hazard of the {law.family} law cannot be multiplied.")
    standard, z = Normal(0.0, 1.0), np.linspace(-15.0, 15.0, 3001)
    now = standard.log_hazard((np.asarray(at) - law.location) / law.scale)
    before, after = (
        np.interp(level, standard.log_hazard(z), z) for level in (now, now + np.log(multiplier))
    )
    return TruncatedNormal(law.location - law.scale * (after - before), law.scale)
