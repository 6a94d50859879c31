"""The cheapest age at which to renew, as an even cost per unit of usage.

With S = R(t) e^(−δt), renewing at T a unit that a failure replaces costs

    (c_renewal S(T) + c_failure ∫₀ᵀ hS) / ∫₀ᵀ S

For a stretch or a repaired unit, whose failures do not end its life, R is 1.
"""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray

_POINTS, _SPAN = 80, 1000
# An age must save this share of the cost of never renewing.
_WORTH_IT = 1e-4


def trial_ages(oldest: float) -> FloatArray:
    return np.geomspace(oldest / _SPAN, oldest, _POINTS)


@dataclass(frozen=True)
class CostCurves:
    """`rates[k, i]` is unit i's cost if it is renewed at `ages[k]`; `never`, if it is not.

    `failures` has its failures in place of their cost, with no renewal counted.
    """

    ages: FloatArray
    rates: FloatArray
    never: FloatArray
    failures: FloatArray

    def at(self, age: FloatArray) -> FloatArray:
        """An age past the last, or NaN, is never."""
        return self._read(self.rates, self.never, age)

    def failures_at(self, age: FloatArray) -> FloatArray:
        return self._read(self.failures, self.failures[-1], age)

    def cheapest_age(self) -> FloatArray:
        """By a parabola through the least cost and its neighbours. Infinite if none pays."""
        least, units = self.rates.argmin(axis=0), np.arange(len(self.never))
        middle = np.clip(least, 1, _POINTS - 2)
        before, at, after = (self.rates[middle + k, units] for k in (-1, 0, 1))
        bend = before - 2 * at + after
        shift = np.divide(before - after, 2 * bend, out=np.full(len(bend), -1.0), where=bend > 0)
        age = self.ages[middle] * (self.ages[1] / self.ages[0]) ** np.clip(shift, -1, 1)
        pays = (least < _POINTS - 1) & (at < self.never * (1 - _WORTH_IT))
        return np.where(pays, age, np.inf)

    def _read(self, curves: FloatArray, never: FloatArray, age: FloatArray) -> FloatArray:
        is_renewed = age < self.ages[-1]
        place = np.interp(np.where(is_renewed, age, 0), self.ages, np.arange(_POINTS))
        below = np.minimum(place.astype(np.int64), _POINTS - 2)
        low, high = (curves[below + k, np.arange(len(age))] for k in (0, 1))
        return np.where(is_renewed, low + (place - below) * (high - low), never)


def cost_curves(
    ages: FloatArray,
    cumulative_hazard: FloatArray,
    multiplier: FloatArray,
    failure: FloatArray,
    renewal: FloatArray,
    discount: FloatArray,
    is_replaced: bool,
) -> CostCurves:
    """For units that share a law, given at `trial_ages`. `discount` is δ, per unit of usage.

    The integrals are exact for a hazard that is constant between two ages.
    """
    rates, counts = np.empty((2, len(ages), len(multiplier)))
    left = np.ones(len(multiplier))
    usage, failures = np.zeros((2, len(multiplier)))
    steps = zip(np.diff(ages, prepend=0), np.diff(cumulative_hazard, prepend=0), strict=True)
    for k, (span, rise) in enumerate(steps):
        hazard = multiplier * rise
        decay = discount * span + (hazard if is_replaced else 0) + 1e-300
        lost = left * -np.expm1(-decay)
        mean = lost / decay
        usage += mean * span
        failures += mean * hazard
        left -= lost
        rates[k] = (renewal * left + failure * failures) / usage
        counts[k] = failures / usage
    return CostCurves(ages, rates, failure * failures / usage, counts)
