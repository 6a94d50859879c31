"""Fatigue, where the logarithm of life is normal."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.laws.law import Law, Parameter, finite_log_usage, log_usage
from railmath.laws.normal import Normal


@dataclass(frozen=True)
class Lognormal(Law):
    """R(t) = Φ((location − ln t) / scale)."""

    location: Parameter
    scale: Parameter

    family = "lognormal"
    free_limits = ((-40.0, 40.0), (np.log(1e-5), np.log(25.0)))

    @property
    def _of_log(self) -> Normal:
        return Normal(self.location, self.scale)

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return self._of_log.cumulative_hazard(log_usage(t))

    def log_hazard(self, t: ArrayLike) -> FloatArray:
        log_t = finite_log_usage(t)
        return self._of_log.log_hazard(log_t) - log_t

    def inverse_cumulative_hazard(self, h: ArrayLike) -> FloatArray:
        return np.exp(self._of_log.inverse_cumulative_hazard(h))

    def mean_life(self) -> FloatArray:
        return np.exp(self.location + 0.5 * np.square(self.scale))

    @classmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        margin, log_scale = free
        scale = np.exp(log_scale)
        return cls(location=np.log(reference) + margin * scale, scale=scale)

    @classmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        return Normal.starts(level, 1.3 * spread)
