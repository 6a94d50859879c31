"""Wear that ends near a typical usage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtri_exp

from railmath.arrays import FloatArray
from railmath.laws.law import Law, Parameter

LOG_SQRT_TWO_PI = 0.5 * np.log(2.0 * np.pi)


@dataclass(frozen=True)
class Normal(Law):
    """R(t) = Φ((location − t) / scale). Some of its failures fall below zero usage."""

    location: Parameter
    scale: Parameter

    family = "normal"
    free_limits = ((-40.0, 40.0), (np.log(1e-5), np.log(1e5)))

    def margin(self, t: ArrayLike) -> FloatArray:
        """Standard deviations from t up to the location."""
        return (self.location - np.asarray(t)) * (1.0 / self.scale)

    def log_density(self, t: ArrayLike) -> FloatArray:
        """ln f(t)."""
        return -0.5 * np.square(self.margin(t)) - (np.log(self.scale) + LOG_SQRT_TWO_PI)

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return -log_ndtr(self.margin(t))

    def log_hazard(self, t: ArrayLike) -> FloatArray:
        return self.log_density(t) - log_ndtr(self.margin(t))

    def inverse_cumulative_hazard(self, h: ArrayLike) -> FloatArray:
        return self.location - self.scale * ndtri_exp(-np.asarray(h))

    def mean_life(self) -> FloatArray:
        return self.location + 0.0 * self.scale

    @classmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        margin, log_width = free
        scale = reference * np.exp(log_width)
        return cls(location=reference + margin * scale, scale=scale)

    @classmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        margin = ndtri_exp(-0.7 * np.minimum(level, 1.0))
        return [(margin, np.log(np.clip(spread * (1.0 + 0.6 * margin), 0.2, 10.0)))]
