"""The delay-time model: whether the tests find a growing defect before it breaks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gamma, gammainc

from railmath.arrays import FloatArray

# Spacings in mean delays, on which the slow sums are tabulated.
_LOG_SPACINGS = np.linspace(np.log(1e-6), np.log(1e5), 5000)
_NEGLIGIBLE = 1e-16
_TINY = 1e-300


@dataclass(frozen=True)
class DelayTime:
    """A defect can be found for a Weibull usage H before it breaks; a test finds it with chance p.

    A *spacing* is the usage between tests over the mean of H.
    """

    shape: float
    detection: float

    def break_share(self, spacing: ArrayLike) -> FloatArray:
        """q(x) = Σₖ p(1−p)ᵏ ∫₀¹ F_H((u+k)x) du, the share of defects that break in service."""
        return np.exp(np.interp(_log(spacing), _LOG_SPACINGS, self._tables[0], left=-np.inf))

    def longest_spacing(self, break_share: ArrayLike) -> FloatArray:
        """The x at which q(x) is the given share; infinite when any spacing would do."""
        return np.exp(np.interp(_log(break_share), self._tables[0], _LOG_SPACINGS, right=np.inf))

    def equivalent_spacing(self, defects: FloatArray, breaks: FloatArray) -> FloatArray:
        """The one x at which defects of several delays give as many breaks as they do together."""
        share = np.divide(breaks, defects, out=np.zeros(np.shape(breaks)), where=defects > 0)
        return np.minimum(self.longest_spacing(share), np.exp(_LOG_SPACINGS[-1]))

    def spacing_worth(self, saving: ArrayLike) -> FloatArray:
        """The x at which one more test per mean delay saves this share of defects: x²q′(x).

        That saving rises with x, so breaks are convex in the number of tests.
        """
        return np.exp(np.interp(_log(saving), self._tables[1], _LOG_SPACINGS, right=np.inf))

    def calibrated_mean(
        self, usage_between_tests: FloatArray, breaks: float, within: tuple[float, float]
    ) -> float:
        """The mean of H at which these defects, each under its own tests, give so many breaks."""
        log_usage, defects = np.unique(np.round(_log(usage_between_tests), 2), return_counts=True)

        def surplus(log_mean: float) -> float:
            return float((defects * self.break_share(np.exp(log_usage - log_mean))).sum() - breaks)

        shortest, longest = np.log(within)
        if surplus(shortest) <= 0:
            return within[0]
        if surplus(longest) >= 0:
            return within[1]
        return float(np.exp(brentq(surplus, shortest, longest)))

    @cached_property
    def _tables(self) -> tuple[FloatArray, FloatArray]:
        """ln q and ln x²q′.

        With G(t) = ∫₀ᵗ F_H = t F_H(t) − E[H; H ≤ t], summing by parts gives
        q(x) = Σₖ p²(1−p)ᵏ G((k+1)x) / x and x²q′(x) = Σₖ p²(1−p)ᵏ E[H; H ≤ (k+1)x].
        """
        miss = 1 - self.detection
        k = np.arange(1 + int(np.log(_NEGLIGIBLE) / np.log(max(miss, _TINY))))
        spacing = np.exp(_LOG_SPACINGS)
        usage = spacing[:, None] * (k + 1)
        hazard = (usage * gamma(1 + 1 / self.shape)) ** self.shape
        partial_mean = gammainc(1 + 1 / self.shape, hazard)
        weights = self.detection**2 * miss**k
        share = (weights * (-usage * np.expm1(-hazard) - partial_mean)).sum(axis=1) / spacing
        saving = (weights * partial_mean).sum(axis=1)
        return np.maximum.accumulate(_log(share)), np.maximum.accumulate(_log(saving))


def _log(values: ArrayLike) -> FloatArray:
    return np.asarray(np.log(np.maximum(values, _TINY)))
