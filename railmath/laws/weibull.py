"""Wear, with a hazard that is a power of usage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma

from railmath.arrays import FloatArray
from railmath.laws.law import Law, Parameter, finite_log_usage, log_usage


@dataclass(frozen=True)
class Weibull(Law):
    """H(t) = (t / scale) ** shape."""

    shape: Parameter
    scale: Parameter

    family = "weibull"
    free_limits = ((-60.0, 30.0), (np.log(0.03), np.log(1e5)))

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return np.exp(self.shape * (log_usage(t) - np.log(self.scale)))

    def log_hazard(self, t: ArrayLike) -> FloatArray:
        log_ratio = finite_log_usage(t) - np.log(self.scale)
        return (self.shape - 1.0) * log_ratio + np.log(self.shape / self.scale)

    def inverse_cumulative_hazard(self, h: ArrayLike) -> FloatArray:
        return self.scale * np.asarray(h) ** (1.0 / self.shape)

    def mean_life(self) -> FloatArray:
        return self.scale * gamma(1.0 + 1.0 / self.shape)

    @classmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        log_level, log_shape = free
        shape = np.exp(log_shape)
        return cls(shape=shape, scale=reference * np.exp(-log_level / shape))

    @classmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        shape = np.clip(0.8 / spread, 0.5, 4.0)
        return [(np.log(level) - 0.3 * (shape - 1.0), np.log(shape))]
