"""What a figure rests on, as a rank: the greater, the weaker."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from schemas import evidence

RANKS = range(len(evidence.LEVELS))
OWN_DATA, POOLED, ASSUMED = map(
    evidence.rank, (evidence.OWN_DATA, evidence.POOLED, evidence.ASSUMED)
)


def in_words(ranks: IntArray) -> pl.Series:
    return pl.Series(evidence.LEVELS).gather(ranks.ravel())


def prevailing(weight_by_rank: list[FloatArray]) -> IntArray:
    """The strongest rank that, with those above it, carries over half of the weight."""
    carried = np.cumsum(weight_by_rank, axis=0)
    return (carried[:-1] <= 0.5 * carried[-1]).sum(axis=0)
