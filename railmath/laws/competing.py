"""Every unit can fail suddenly or by wear, whichever comes first."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, log_ndtr, ndtri_exp

from railmath.arrays import FloatArray
from railmath.laws.exponential import Exponential
from railmath.laws.law import Parameter
from railmath.laws.normal import Normal
from railmath.laws.sudden_and_wear import WEAR_LIMITS, SuddenAndWear, log_sum


@dataclass(frozen=True)
class ExponentialNormalCompeting(SuddenAndWear):
    """h(t) = 1 / sudden_scale + the hazard of a normal truncated at zero."""

    family = "exponential_normal_competing"
    free_limits = (*WEAR_LIMITS, (-25.0, 10.0))

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return self.sudden.cumulative_hazard(t) + self.wear.cumulative_hazard(t)

    def log_hazard(self, t: ArrayLike) -> FloatArray:
        return log_sum(self.sudden.log_hazard(0.0), self.wear.log_hazard(t))

    def mean_life(self) -> FloatArray:
        """(1 − E[exp(−λW)]) / λ for the wear life W, whose Laplace transform is closed."""
        margin, tilt = self.location / self.scale, self.scale / self.sudden_scale
        # Two forms of one value: each cancels badly where the other is used.
        near = tilt * (0.5 * tilt - margin) + log_ndtr(margin - tilt)
        far = np.log(0.5 * erfcx(np.abs(tilt - margin) / np.sqrt(2.0))) - 0.5 * np.square(margin)
        log_transform = np.where(tilt < margin, near, far) - log_ndtr(margin)
        return -np.expm1(log_transform) * self.sudden_scale

    @classmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        wear = Normal.from_free(free[:2], reference)
        return cls(wear.location, wear.scale, Exponential.from_free(free[2:], reference).scale)

    @classmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        return [
            (ndtri_exp(-wear * np.minimum(level, 1.0)), np.log(width), np.log(sudden * level))
            for wear, width, sudden in ((0.4, 0.7, 0.3), (0.02, 0.3, 0.7))
        ]
