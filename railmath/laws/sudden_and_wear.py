"""What the two laws that join sudden failures with wear have in common."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.laws.exponential import Exponential
from railmath.laws.law import Law, Parameter
from railmath.laws.truncated_normal import TruncatedNormal

# Wear narrower than this share of the mean failure usage is a spike on tied values, not a law.
NARROWEST_WEAR = 0.02
WEAR_LIMITS = ((-4.0, 40.0), (np.log(NARROWEST_WEAR), np.log(100.0)))
_BISECTIONS = 56


def log_sum(a: FloatArray, b: FloatArray) -> FloatArray:
    """ln(eᵃ + eᵇ), which is quietly NaN for a cohort with no estimate."""
    with np.errstate(invalid="ignore"):
        return np.logaddexp(a, b)


@dataclass(frozen=True)
class SuddenAndWear(Law):
    """An exponential of mean `sudden_scale`, joined with a normal truncated at zero."""

    location: Parameter
    scale: Parameter
    sudden_scale: Parameter

    @property
    def sudden(self) -> Exponential:
        """The law of the sudden failures."""
        return Exponential(self.sudden_scale)

    @property
    def wear(self) -> TruncatedNormal:
        """The law of the failures by wear."""
        return TruncatedNormal(self.location, self.scale)

    def inverse_cumulative_hazard(self, h: ArrayLike) -> FloatArray:
        # Joined either way, H lies between the smaller part and the sum of both.
        h = np.asarray(h, dtype=np.float64)
        parts = (self.sudden, self.wear)
        low = np.minimum(*(part.inverse_cumulative_hazard(h / 2.0) for part in parts))
        high = np.maximum(*(part.inverse_cumulative_hazard(h) for part in parts))
        low = np.maximum(low, 1e-30 * high)
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low) * np.sqrt(high)
            is_short = self.cumulative_hazard(middle) < h
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return np.where(h == 0.0, 0.0, high)[()]
