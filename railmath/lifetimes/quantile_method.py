"""Manafov's quantile method: a straight line through normal quantiles."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from railmath.arrays import FloatArray
from railmath.laws import TruncatedNormal


def quantile_method(usage: ArrayLike, failed_share: ArrayLike) -> TruncatedNormal:
    """Least squares of t = T − σU, where U = −Φ⁻¹(F) and F is the share failed by usage t.

    Points lie along the last axis. Those with F = 0, F = 1 or NaN have no quantile and are left
    out. The parameters are NaN unless F rises with usage.
    """
    return regress_quantiles(usage, -ndtri(np.asarray(failed_share, dtype=np.float64)))


def regress_quantiles(usage: ArrayLike, quantiles: ArrayLike) -> TruncatedNormal:
    """The same line, through quantiles U that are already at hand."""
    t, u = np.broadcast_arrays(np.asarray(usage, float), np.asarray(quantiles, float))
    is_used = np.isfinite(t) & np.isfinite(u)

    def mean(values: FloatArray) -> FloatArray:
        return values.sum(axis=-1, where=is_used) / is_used.sum(axis=-1)

    with np.errstate(divide="ignore", invalid="ignore"):
        deviation = u - mean(u)[..., None]
        variance = mean(np.square(deviation))
        scale = -mean(deviation * t) / variance
        scale = np.where((variance > 1e-18) & (scale > 0), scale, np.nan)[()]
        return TruncatedNormal(location=mean(t) + scale * mean(u), scale=scale)
