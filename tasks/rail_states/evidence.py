"""What a figure rests on, as a rank: the greater, the weaker."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray

OWN_DATA, POOLED, ASSUMED = RANKS = range(3)


def in_words(ranks: IntArray) -> pl.Series:
    return pl.Series(["own_data", "pooled", "assumed"]).gather(ranks.ravel())


def prevailing(weight_by_rank: list[FloatArray]) -> IntArray:
    """The strongest rank that, with those above it, carries over half of the weight."""
    carried = np.cumsum(weight_by_rank, axis=0)
    return (carried[:-1] <= 0.5 * carried[-1]).sum(axis=0)
