"""Multipliers on the hazard, pooled over a tree: asset, its type at its station, station."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Level:
    """The posterior multipliers of one level of the tree.

    A node's error is its own, of `variance`, plus `reliance` times its parent's error.
    """

    mean: FloatArray
    variance: FloatArray
    reliance: FloatArray


def pool(
    failures: FloatArray,
    expected: FloatArray,
    parents: Sequence[IntArray],
    variances: Sequence[FloatArray | float],
    private: FloatArray | None = None,
) -> list[Level]:
    """Hierarchical credibility, from the leaves up and back down. The leaves' level comes first.

    A leaf has `failures` ~ Poisson(θ · `expected`). Each node's θ is gamma about its parent's
    θₚ, with variance vθₚ, and the top nodes' about 1. With n failures and e expected,

        θ̂ = (θ̂ₚ + vn) / (1 + ve),

    and the node hands (n, e) / (1 + ve) to its parent. `parents[j]` gives each node of level j its
    node in level j + 1; `variances` has a v for every level. `private` holds more failures and
    expected ones, which move their leaf and nothing above it.
    """
    evidence = []
    for level, variance in enumerate(variances):
        reliance = 1 / (1 + variance * expected)
        evidence.append((failures, reliance))
        if level < len(parents):
            failures = sum_by(parents[level], failures * reliance)
            expected = sum_by(parents[level], expected * reliance)

    if private is not None:
        own, reliance = evidence[0]
        evidence[0] = own + private[0], 1 / (1 / reliance + variances[0] * private[1])

    levels: list[Level] = []
    for level in reversed(range(len(variances))):
        failures, reliance = evidence[level]
        prior = levels[0].mean[parents[level]] if levels else 1.0
        mean = (prior + variances[level] * failures) * reliance
        levels.insert(0, Level(mean, variances[level] * mean * reliance, reliance))
    return levels


def total_variances(levels: Sequence[Level], parents: Sequence[IntArray]) -> list[FloatArray]:
    """The variance of each node's multiplier, with all that it inherits."""
    totals = [levels[-1].variance]
    for level, parent in zip(levels[-2::-1], parents[::-1], strict=True):
        totals.insert(0, level.variance + np.square(level.reliance) * totals[0][parent])
    return totals


def sum_by(owner: IntArray, values: ArrayLike, n_owners: int = 0) -> FloatArray:
    """Each owner's total, always added in the same order."""
    return np.asarray(np.bincount(owner, values, n_owners), dtype=np.float64)


def discounted(yearly: FloatArray, memory: FloatArray | float) -> FloatArray:
    """Row k is Σ memoryʲ⁺¹ yearly[k + j]: what is known for the year after year k.

    Row k of `yearly` is k years back. One more row, of zeros, stands for before the first year.
    """
    known = np.zeros((len(yearly) + 1, *yearly.shape[1:]))
    for k in reversed(range(len(yearly))):
        known[k] = memory * (yearly[k] + known[k + 1])
    return known
