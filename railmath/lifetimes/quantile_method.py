"""Manafov's quantile method: a straight line through normal quantiles."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from railmath.arrays import FloatArray
from railmath.laws import TruncatedNormal
from railmath.lifetimes.bounds import directions
from railmath.lifetimes.constant_rate import tail_probability

_NUDGE = 1e-3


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


def quantile_boundary(
    usage: FloatArray, hazard: FloatArray, variance: FloatArray, confidence: float
) -> TruncatedNormal:
    """Laws on the edge of the method's confidence region, shaped (rays, cohorts).

    `hazard` is −ln(1 − F), with its `variance`; all are (cohorts, points), and NaN in `usage` marks
    no point. Cumulative points share their errors, so residuals about the line would understate
    them. The steps between points are independent: each is carried through by the delta method.
    """
    front = np.argsort(usage, axis=1)[:, : max(np.isfinite(usage).sum(axis=1).max(), 1)]
    usage, hazard, variance = (np.take_along_axis(a, front, 1) for a in (usage, hazard, variance))
    step_error = np.sqrt(np.maximum(np.nan_to_num(np.diff(variance, prepend=0.0)), 0.0))
    from_step = np.triu(np.ones((usage.shape[1],) * 2))[:, None] * step_error.T[..., None]
    middle = np.nansum(usage, axis=1) / np.maximum(np.isfinite(usage).sum(axis=1), 1)

    def free(hazard: FloatArray) -> FloatArray:
        law = quantile_method(usage, -np.expm1(-hazard))
        return np.stack([(law.location - middle) / law.scale, np.log(law.scale)], axis=-1)

    centre = free(hazard)
    slopes = np.nan_to_num(free(hazard + _NUDGE * from_step) - centre) / _NUDGE
    spread, axes = np.linalg.eigh(np.einsum("pni,pnj->nij", slopes, slopes))
    rays = np.einsum("nij,nj,dj->dni", axes, np.sqrt(np.abs(spread)), directions(2))
    edge = centre - ndtri(tail_probability(confidence)) * rays
    scale = np.exp(edge[..., 1])
    return TruncatedNormal(middle + edge[..., 0] * scale, scale)
