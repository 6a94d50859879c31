"""The exact estimates for a constant failure rate, as in the test plan [N, U, T]."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from railmath.arrays import FloatArray


@dataclass(frozen=True)
class ConstantRate:
    """Failures per unit of usage, with two-sided bounds. `Exponential(1 / rate)` is its law."""

    rate: FloatArray
    rate_lo: FloatArray
    rate_hi: FloatArray


def constant_rate(
    failures: ArrayLike, exposure: ArrayLike, confidence: float = 0.9
) -> ConstantRate:
    """λ = d/E, between χ²(α/2; 2d)/2E and χ²(1 − α/2; 2d + 2)/2E, where α = 1 − confidence.

    For N units watched to usage T and not replaced, the exposure E is Σtᵢ + (N − d)T.
    With no failures the rate and its lower bound are zero, and the upper bound still holds.
    """
    tail = tail_probability(confidence)
    d, exposure = np.asarray(failures, dtype=np.float64), np.asarray(exposure, dtype=np.float64)
    if (d < 0).any() or (exposure < 0).any():
        raise ValueError("failures and exposure must not be negative.")
    exposure = np.where(exposure > 0, exposure, np.nan)
    fewest = np.where(d == 0, 0.0, gammaincinv(d, tail))
    return ConstantRate(
        d / exposure, fewest / exposure, gammaincinv(d + 1.0, 1.0 - tail) / exposure
    )


def tail_probability(confidence: float) -> float:
    """The probability beyond each of two-sided bounds."""
    if not 0.0 < confidence < 1.0:
        raise ValueError(f"confidence is {confidence}. Give a share between 0 and 1, such as 0.9.")
    return (1.0 - confidence) / 2.0
