"""The normal law with no failures below zero usage, which Manafov uses for rails."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.laws.law import Law, Parameter
from railmath.laws.normal import Normal


@dataclass(frozen=True)
class TruncatedNormal(Law):
    """R(t) = Φ((location − t) / scale) / Φ(location / scale)."""

    location: Parameter
    scale: Parameter

    family = "truncated_normal"
    # As the location falls far below zero the law turns into the exponential.
    free_limits = ((-8.0, 40.0), Normal.free_limits[1])

    @property
    def _whole(self) -> Normal:
        return Normal(self.location, self.scale)

    def log_density(self, t: ArrayLike) -> FloatArray:
        """ln f(t)."""
        return self._whole.log_density(t) + self._whole.cumulative_hazard(0.0)

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return self._whole.cumulative_hazard(t) - self._whole.cumulative_hazard(0.0)

    def log_hazard(self, t: ArrayLike) -> FloatArray:
        return self._whole.log_hazard(t)

    def inverse_cumulative_hazard(self, h: ArrayLike) -> FloatArray:
        below_zero = self._whole.cumulative_hazard(0.0)
        return np.maximum(self._whole.inverse_cumulative_hazard(np.asarray(h) + below_zero), 0.0)

    def mean_life(self) -> FloatArray:
        return self.location + np.square(self.scale) * self.hazard(0.0)

    @classmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        return cls(**Normal.from_free(free, reference).parameters)

    @classmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        return Normal.starts(level, spread)
