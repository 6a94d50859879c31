"""Devices made of blocks in series, each of like active channels of which one is enough.

E. I. Khidirov, "Determination of the reliability of rolling stock derailment control devices",
Journal of Transport 2(4), 2025. Rates and times may be in any one unit.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray, IntArray
from railmath.markov.chain import MarkovChain

# Over ln t these integrands are smooth and die away at both ends, so a plain sum is exact to
# rounding. The points are in lives of one channel of the weakest block.
_LOG_STEP = 0.05
_LIVES = np.exp(np.arange(-36.0, 4.0, _LOG_STEP))
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


@dataclass(frozen=True)
class Blocks:
    """Each block's failure rate of one channel, and its number of channels. Nothing is repaired."""

    rate: FloatArray
    channels: IntArray

    def block_reliability(self, t: ArrayLike) -> FloatArray:
        """R(t) = 1 − (1 − e^(−λt))ⁿ, equation 5. The blocks are the last axis."""
        return 1.0 - self._channel_down(t) ** self.channels

    def reliability(self, t: ArrayLike) -> FloatArray:
        """R(t) of the device: the product over its blocks."""
        return self.block_reliability(t).prod(axis=-1)

    def mean_life(self) -> float:
        """∫R dt, equation 13. It is 1.5/λ for one block of two channels."""
        if not self.rate.any():
            return np.inf
        t = _LIVES / self.rate.max()
        return float(_LOG_STEP * (t * self.reliability(t)).sum())

    def importance(self) -> FloatArray:
        """−∂ ln(mean life) / ∂ ln λ of each block. These sum to 1."""
        if not self.rate.any():
            return np.full(len(self.rate), np.nan)
        t = _LIVES / self.rate.max()
        down, works = self._channel_down(t), self.block_reliability(t)
        density = self.channels * down ** (self.channels - 1) * (1.0 - down) * self.rate
        hazard = np.divide(density, works, out=np.zeros_like(works), where=works > 0)
        loss = (t**2 * works.prod(axis=1)) @ hazard
        return loss / loss.sum()

    def hidden_unavailability(self, interval: float) -> float:
        """The mean of 1 − R(t) between tests that find and mend every failed channel."""
        down = self._channel_down(0.5 * interval * (_NODES + 1.0)) ** self.channels
        with np.errstate(divide="ignore"):
            return float(0.5 * _WEIGHTS @ -np.expm1(np.log1p(-down).sum(axis=1)))

    def test_interval(self, target: float) -> float:
        """The interval whose hidden unavailability is `target`, which is at most one half."""
        from scipy.optimize import brentq

        if not self.rate.any():
            return np.inf
        if target <= 0:
            return 0.0
        # Unavailability lies below Σλ T / 2 and above 1 − mean life / T.
        low, high = np.log([target / self.rate.sum(), 3.0 * self.mean_life()])
        root = brentq(lambda x: self.hidden_unavailability(np.exp(x)) - target, low, high)
        return float(np.exp(root))

    def _channel_down(self, t: ArrayLike) -> FloatArray:
        return -np.expm1(-np.multiply.outer(t, self.rate))


def khidirov_graph(rate: float, repair_rate: float, channels: int) -> MarkovChain:
    """The paper's block, where a state counts the channels that are down.

    Each step has intensity λ, and a direct edge from sound to failed has 1 / (mean life with no
    repair). For two channels that is its λ₀₂ = 2λ/3; beyond two the rule is ours.
    """
    steps = [(down, down + 1, rate) for down in range(channels)]
    direct = [(0, channels, rate / sum(1 / k for k in range(1, channels + 1)))]
    return MarkovChain(steps + (direct if channels > 1 else []) + _repairs(repair_rate, channels))


def independent_graph(rate: float, repair_rate: float, channels: int) -> MarkovChain:
    """The block whose channels fail one at a time, each at λ."""
    steps = [(down, down + 1, (channels - down) * rate) for down in range(channels)]
    return MarkovChain(steps + _repairs(repair_rate, channels))


def _repairs(repair_rate: float, channels: int) -> list[tuple[int, int, float]]:
    """One channel at a time while the block works; all at once when it has failed."""
    singly = [(down, down - 1, repair_rate) for down in range(1, channels)]
    return [*singly, (channels, 0, repair_rate)]
