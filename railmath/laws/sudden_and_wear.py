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
_MOST_STEPS = 200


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
        h, *parameters = np.broadcast_arrays(np.asarray(h, float), *self.parameters.values())
        law = type(self)(*(values.ravel() for values in parameters))
        with np.errstate(all="ignore"):
            return law._solve(h.ravel()).reshape(h.shape)[()]

    def _solve(self, h: FloatArray) -> FloatArray:
        """Newton's method on ln H against ln t, which bisects when a step leaves its bracket."""
        # Joined either way, H lies between the smaller part and the sum of both.
        parts = (self.sudden, self.wear)
        low = np.minimum(*(part.inverse_cumulative_hazard(h / 2.0) for part in parts))
        high = np.maximum(*(part.inverse_cumulative_hazard(h) for part in parts))
        usage = np.where(h == 0.0, 0.0, high)
        rows = np.flatnonzero((usage > 0) & (usage < np.inf))
        low, high = np.log(np.maximum(low, 1e-30 * high)[rows]), np.log(high[rows])
        x = 0.5 * (low + high)
        for attempt in range(_MOST_STEPS):
            law, t = self[rows], np.exp(x)
            hazard = np.maximum(law.cumulative_hazard(t), 0.0)
            excess = np.log(hazard / h[rows])
            low, high = np.where(excess < 0, x, low), np.where(excess < 0, high, x)
            newton = x - excess * hazard / (t * law.hazard(t))
            # Newton's steps can bounce between the two sides of a steep rise.
            is_sound = (newton >= low) & (newton <= high) & (attempt % 4 < 3)
            moved = np.where(is_sound, newton, 0.5 * (low + high))
            usage[rows] = np.exp(moved)
            going = np.abs(moved - x) > np.where(is_sound, 1e-8, 1e-13)
            rows, x, low, high = rows[going], moved[going], low[going], high[going]
            if not len(rows):
                break
        return usage
