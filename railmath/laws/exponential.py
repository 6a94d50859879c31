"""Sudden failures at a constant rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.laws.law import Law, Parameter


@dataclass(frozen=True)
class Exponential(Law):
    """H(t) = t / scale, where `scale` is the mean life."""

    scale: Parameter

    family = "exponential"
    free_limits = ((-60.0, 30.0),)

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return np.asarray(t) * (1.0 / self.scale)

    def log_hazard(self, t: ArrayLike) -> FloatArray:
        return np.zeros(np.shape(t)) - np.log(self.scale)

    def inverse_cumulative_hazard(self, h: ArrayLike) -> FloatArray:
        return np.asarray(h) * self.scale

    def mean_life(self) -> FloatArray:
        return 1.0 * self.scale

    @classmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        (log_level,) = free
        return cls(scale=reference * np.exp(-log_level))

    @classmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        return [(np.log(level),)]
