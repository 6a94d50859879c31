"""Some units fail suddenly and the others by wear, as track machines' motors do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit, ndtri_exp

from railmath.arrays import FloatArray
from railmath.laws.exponential import Exponential
from railmath.laws.law import Parameter
from railmath.laws.normal import Normal
from railmath.laws.sudden_and_wear import WEAR_LIMITS, SuddenAndWear, log_sum


@dataclass(frozen=True)
class ExponentialNormalMixture(SuddenAndWear):
    """f = c₁·f_exponential + c₂·f_normal, with c₁ = `sudden_share` and c₂ = 1 − c₁."""

    sudden_share: Parameter

    family = "exponential_normal_mixture"
    free_limits = (*WEAR_LIMITS, (-12.0, np.log(1.0 / 0.005)), (-9.0, 7.0))

    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        return -log_sum(
            np.log(self.sudden_share) - self.sudden.cumulative_hazard(t),
            np.log(1.0 - self.sudden_share) - self.wear.cumulative_hazard(t),
        )

    def log_hazard(self, t: ArrayLike) -> FloatArray:
        log_density = log_sum(
            np.log(self.sudden_share / self.sudden_scale) - self.sudden.cumulative_hazard(t),
            np.log(1.0 - self.sudden_share) + self.wear.log_density(t),
        )
        return log_density + self.cumulative_hazard(t)

    def mean_life(self) -> FloatArray:
        share = self.sudden_share
        return share * self.sudden_scale + (1.0 - share) * self.wear.mean_life()

    @classmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        wear = Normal.from_free(free[:2], reference)
        sudden = Exponential.from_free(free[2:3], reference)
        return cls(wear.location, wear.scale, sudden.scale, 1.0 / (1.0 + np.exp(-free[3])))

    @classmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        level = np.minimum(level, 1.0)
        return [
            (ndtri_exp(-0.4 * level), np.log(0.6), np.log(2.0), logit(0.2 * level)),
            (ndtri_exp(-0.2 * level), np.log(0.25), np.log(level), logit(0.5)),
            (0.0, np.log(0.3), np.log(0.6 * level), logit(1.0 - 0.3 * level)),
        ]
