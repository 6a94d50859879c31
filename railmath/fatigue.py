"""Fatigue under heavier axles (Glyuzberg, Titarenko and Tregubchak, 2024).

Stress is normal, and damage adds linearly over an S–N curve Nσᵐ = const above an endurance limit.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtri

from railmath.arrays import FloatArray, IntArray
from railmath.laws import Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_REACH_SD = 9.0
_SLOPE_RANGE = (0.05, 30.0)


@dataclass(frozen=True)
class Stresses:
    """Mean and standard deviation of stress, measured at two or more rising axle loads.

    Between measurements each is a power of the load. Beyond them the mean keeps its power and the
    deviation keeps its share of the mean.
    """

    loads: tuple[float, ...]
    means: tuple[float, ...]
    deviations: tuple[float, ...]

    def at(self, load: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The mean and standard deviation at each load."""
        x, knots, means = np.log(load), np.log(self.loads), np.log(self.means)
        power = np.diff(means) / np.diff(knots)
        below, above = np.minimum(x - knots[0], 0), np.maximum(x - knots[-1], 0)
        beyond = power[0] * below + power[-1] * above
        return (
            np.exp(np.interp(x, knots, means) + beyond),
            np.exp(np.interp(x, knots, np.log(self.deviations)) + beyond),
        )

    def quantile(self, load: ArrayLike, probability: float) -> FloatArray:
        """The stress not exceeded with `probability`: mean + 2.51 s.d. at 0.994."""
        mean, deviation = self.at(load)
        return np.asarray(mean + ndtri(probability) * deviation)


@dataclass(frozen=True)
class Fatigue:
    """An element's stresses and its S–N curve, of slope m."""

    stresses: Stresses
    slope: float
    endurance_limit: float = 0.0

    def damage_per_cycle(self, load: ArrayLike) -> FloatArray:
        """∫ f(σ) σᵐ dσ above the endurance limit."""
        mean, deviation = (value[..., None] for value in self.stresses.at(load))
        start = np.maximum(self.endurance_limit, mean - _REACH_SD * deviation)
        half_width = (np.maximum(start, mean) + _REACH_SD * deviation - start) / 2
        stress = start + half_width * (_NODES + 1)
        density = np.exp(-0.5 * ((stress - mean) / deviation) ** 2) / np.sqrt(2 * np.pi) / deviation
        return np.asarray((half_width * _WEIGHTS * density * stress**self.slope).sum(axis=-1))

    def damage_per_tonne(self, load: ArrayLike, reference: float) -> FloatArray:
        """Damage by a tonne, relative to `reference`. On heavier axles a tonne is fewer cycles."""
        per_cycle = self.damage_per_cycle(load) / self.damage_per_cycle(reference)
        return np.asarray(per_cycle * reference / np.asarray(load))

    def life_ratio(self, load: ArrayLike, reference: float) -> FloatArray:
        """T₂/T₁ = (Q₂/Q₁) ∫f₁σᵐdσ / ∫f₂σᵐdσ, with lives in tonnes."""
        return 1 / self.damage_per_tonne(load, reference)

    def calibrated(self, life_ratio: float, load: float, reference: float) -> "Fatigue":
        """The same element with the slope that gives a known life ratio at `load`."""

        def miss(slope: float) -> float:
            return float(replace(self, slope=slope).life_ratio(load, reference) - life_ratio)

        return replace(self, slope=brentq(miss, *_SLOPE_RANGE))


@dataclass(frozen=True)
class RescaledLaw:
    """A failure law over gross tonnes, once every life is `life_ratio` times as long."""

    law: Law
    life_ratio: FloatArray

    def reliability(self, t: ArrayLike) -> FloatArray:
        """R₂(t) = R₁(t / r)."""
        return self.law.reliability(np.divide(t, self.life_ratio))

    def hazard(self, t: ArrayLike) -> FloatArray:
        """h₂(t) = h₁(t / r) / r."""
        return self.law.hazard(np.divide(t, self.life_ratio)) / self.life_ratio

    def hazard_ratio(self, t: ArrayLike) -> FloatArray:
        """h₂(t) / h₁(t): how many times as often to inspect, for the same failures in between."""
        return self.hazard(t) / self.law.hazard(t)


def governing_load(
    mix: IntArray, load: FloatArray, share: FloatArray, stray: float, heaviest: float
) -> FloatArray:
    """The mean load of each mix's `heaviest` share of tonnage, less the `stray` share at its top.

    Rows come by mix, heaviest first. It never falls when an axle grows heavier at the same tonnage.
    """
    # Each earlier mix has added exactly one to the running sum.
    this_heavy = np.cumsum(share) - mix
    weight = np.clip(this_heavy, stray, heaviest) - np.clip(this_heavy - share, stray, heaviest)
    return np.asarray(np.bincount(mix, weight * load) / np.bincount(mix, weight))


def life_variation(life_ratio: float, reliability: float) -> float:
    """The s.d. over the mean of a normal life that, rescaled, has this R at its old mean."""
    return float((1 / life_ratio - 1) / -ndtri(reliability))
