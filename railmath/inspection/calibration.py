"""Each family's chance of breaking and mean delay, from how its defects were found.

A defect tested every x breaks in service with probability c·q(x / m). The families' ln m are
normal about a common mean, so one with few defects is taken to be much like the others.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.inspection.delay import DelayTime

PLAUSIBLE_MEANS = (0.1, 1000.0)

_LOG_MEANS = np.log(np.geomspace(PLAUSIBLE_MEANS[0], PLAUSIBLE_MEANS[1], 461))
_CHANCES = np.array([0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 1])
# Of ln m between families, and the prior weight of what a family is said to do. Both assumed.
_SPREAD = 0.4
_AS_SAID = 0.8
_LOG_USAGE_STEP = 0.04
_TINY = 1e-300


@dataclass(frozen=True)
class FoundDefects:
    """Logged defects, each with the usage between the tests that it met.

    Attributes:
        can_break: By family: whether it is said to break, which its record may overturn.
        must_break: By family: its chance is 1, whatever its record.
    """

    delay: DelayTime
    family: IntArray
    usage_between_tests: FloatArray
    is_break: BoolArray
    can_break: BoolArray
    must_break: BoolArray

    def common_mean(self) -> float:
        """The likeliest mean delay of the families that can break."""
        nearness = _nearness(_LOG_MEANS[:, None])
        likelihood = self._evidence[self.can_break].sum(axis=1) @ nearness
        return float(np.exp(_LOG_MEANS[np.log(likelihood + _TINY).sum(axis=0).argmax()]))

    def pooled(self, common_mean: float) -> tuple[FloatArray, FloatArray]:
        """Each family's chance and mean delay, which together give its expected breaks.

        One that is said not to break, and never has, keeps a chance of 0.
        """
        chance, mean = self.can_break.astype(float), np.full(len(self.can_break), common_mean)
        breaks, defects, shares = self._binned
        for family in np.flatnonzero(
            np.where(self.can_break[:, None], defects, breaks).any(axis=1)
        ):
            posterior = self._evidence[family] * _nearness(np.log(common_mean))
            posterior /= posterior.sum()
            usage = self.usage_between_tests[self.family == family]
            expected = _CHANCES @ posterior @ (shares @ defects[family])
            if posterior[-1].sum() < 0.5:
                likeliest = np.exp(posterior.sum(axis=0) @ _LOG_MEANS)
                chance[family] = min(expected / self.delay.break_share(usage / likeliest).sum(), 1)
            else:
                chance[family] = 1
            mean[family] = self.delay.calibrated_mean(
                usage, expected / chance[family], PLAUSIBLE_MEANS
            )
        return chance, mean

    @cached_property
    def _binned(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Breaks and all defects by family and usage, and q by mean delay and usage."""
        steps, step = np.unique(
            np.rint(np.log(self.usage_between_tests) / _LOG_USAGE_STEP), return_inverse=True
        )
        breaks, defects = np.zeros((2, len(self.can_break), len(steps)))
        np.add.at(breaks, (self.family, step), self.is_break)
        np.add.at(defects, (self.family, step), 1)
        spacing = np.exp(steps * _LOG_USAGE_STEP - _LOG_MEANS[:, None])
        return breaks, defects, self.delay.break_share(spacing)

    @cached_property
    def _evidence(self) -> FloatArray:
        """The likelihood times the chance's prior, by family, chance and mean delay."""
        breaks, defects, shares = self._binned
        share = np.clip(_CHANCES[:, None, None] * shares, _TINY, 1 - 1e-12)
        fit = np.log(share) @ breaks.T + np.log1p(-share) @ (defects - breaks).T
        prior = np.full((len(_CHANCES), len(breaks)), (1 - _AS_SAID) / (len(_CHANCES) - 1))
        prior[-1, self.can_break] = prior[0, ~self.can_break] = _AS_SAID
        log_prior = np.log(prior)
        log_prior[:-1, self.must_break] = -np.inf
        score = np.moveaxis(fit + log_prior[:, None], -1, 0)
        return np.asarray(np.exp(score - score.max(axis=(1, 2), keepdims=True)))


def _nearness(log_mean: FloatArray | float) -> FloatArray:
    return np.asarray(np.exp(-0.5 * ((_LOG_MEANS - log_mean) / _SPREAD) ** 2))
