"""The edge of the likelihood-ratio confidence region.

The extremes of any quantity along the contour 2(ℓ̂ − ℓ) = z² are its profile-likelihood bounds.
Unlike estimate ± z standard errors they follow the skew that few failures give, and stay valid.
"""

import numpy as np
from scipy.special import ndtri

from railmath.arrays import FloatArray, IntArray
from railmath.laws import Exponential, Law
from railmath.lifetimes.constant_rate import constant_rate, tail_probability
from railmath.lifetimes.likelihood import Likelihood

# Rays from the estimate. In two dimensions 48 of them miss an extreme by at most 0.2% of its reach.
_RAYS_IN_A_PLANE = 48
_RAYS_IN_SPACE = 256
# A step this short is taken unchecked, which leaves an error of about a tenth of it.
_LAST_STEP = 0.02
_SEARCH_STEPS = 12
# With many failures the contour is an ellipse. It is traced only if a probe is further off.
_ELLIPSE_TOLERANCE = 0.03


def confidence_boundary(
    family: type[Law], likelihood: Likelihood, free: FloatArray, axes: FloatArray, confidence: float
) -> FloatArray:
    """Free coordinates on the contour, shaped (rays, cohorts, k).

    `axes` is a square root of the covariance of `free`; both are NaN where there is no estimate.
    """
    z = float(-ndtri(tail_probability(confidence)))
    rays = z * directions(free.shape[1])[:, None]
    steps = np.broadcast_to(rays, (len(rays), *free.shape))
    edge = follow_likelihood(family, likelihood, free, axes, steps)
    return _with_chi_square(edge, likelihood, confidence) if family is Exponential else edge


def normal_bounds(value: FloatArray, error: FloatArray, confidence: float) -> FloatArray:
    """The lower and upper bounds, stacked, on an estimate that is normal."""
    reach = -ndtri(tail_probability(confidence)) * error
    return np.stack([value - reach, value + reach])


def follow_likelihood(
    family: type[Law], likelihood: Likelihood, free: FloatArray, axes: FloatArray, steps: FloatArray
) -> FloatArray:
    """Go from `free` along each of `steps`, in standard errors, until ℓ has dropped by |step|²/2.

    `steps` and the result are shaped (rays, cohorts, k).
    """
    rays, z = np.einsum("nij,dnj->dni", axes, steps), np.linalg.norm(steps, axis=2)
    region = _Region(family, likelihood, free)

    def flat(some: slice, cohorts: IntArray) -> tuple[FloatArray, IntArray, FloatArray]:
        offsets = rays[some, cohorts].reshape(-1, free.shape[1])
        return offsets, np.tile(cohorts, len(rays[some])), z[some, cohorts].ravel()

    fitted = np.flatnonzero(np.isfinite(free).all(axis=1))
    probes = slice(None, None, max(len(rays) // 8, 1))
    depth = region.depth(*flat(probes, fitted)).reshape(len(rays[probes]), -1)
    skewed = fitted[(np.abs(depth - 1.0) >= _ELLIPSE_TOLERANCE).any(axis=0)]
    rays[:, skewed] *= region.reach(*flat(slice(None), skewed)).reshape(len(rays), -1, 1)
    return free + rays


def directions(k: int) -> FloatArray:
    """Unit vectors spread over k dimensions."""
    if k == 1:
        return np.array([[-1.0], [1.0]])
    if k == 2:
        angle = np.linspace(0.0, 2.0 * np.pi, _RAYS_IN_A_PLANE, endpoint=False)
        return np.column_stack([np.cos(angle), np.sin(angle)])
    half = np.random.default_rng(0).standard_normal((_RAYS_IN_SPACE // 2, k))
    return np.concatenate([half, -half]) / np.tile(np.linalg.norm(half, axis=1), 2)[:, None]


class _Region:
    """The laws whose log-likelihood is within z²/2 of the maximum."""

    def __init__(self, family: type[Law], likelihood: Likelihood, free: FloatArray) -> None:
        self._family, self._likelihood, self._free = family, likelihood, free
        fitted = np.flatnonzero(np.isfinite(free).all(axis=1))
        self._top = np.full(len(free), np.nan)
        self._top[fitted] = likelihood.value(family, free[fitted], fitted)

    def depth(self, offset: FloatArray, cohorts: IntArray, z: FloatArray) -> FloatArray:
        """√(2(ℓ̂ − ℓ))/z: one on the contour, and nearly linear along a ray."""
        value = self._likelihood.value(self._family, self._free[cohorts] + offset, cohorts)
        drop = np.nan_to_num(self._top[cohorts] - value, nan=1e6)
        return np.sqrt(2.0 * np.clip(drop, 1e-6, 1e6)) / z

    def reach(self, rays: FloatArray, cohorts: IntArray, z: FloatArray) -> FloatArray:
        """The multiple of each ray at which it meets the contour, or else the family's limits."""
        low, high = np.array(self._family.free_limits).T
        room = np.where(rays > 0, high, low) - self._free[cohorts]
        with np.errstate(divide="ignore", invalid="ignore"):
            furthest = np.fmin.reduce(np.abs(room / rays), axis=1)
        # Depth is close to a power of reach, so the secant method works in logarithms.
        limit = np.log(np.maximum(furthest, 1e-12))
        x = np.minimum(0.0, limit)
        inner, outer = np.full(len(x), -np.inf), np.full(len(x), np.inf)
        last_x, last_y = np.full((2, len(x)), np.nan)
        rows = np.arange(len(x))
        for _ in range(_SEARCH_STEPS):
            here = x[rows]
            y = np.log(self.depth(np.exp(here)[:, None] * rays[rows], cohorts[rows], z[rows]))
            inner[rows], outer[rows] = np.where(y < 0, (here, outer[rows]), (inner[rows], here))
            with np.errstate(divide="ignore", invalid="ignore"):
                slope = np.nan_to_num((y - last_y[rows]) / (here - last_x[rows]), nan=1.0)
                secant = here - np.clip(y / np.maximum(slope, 0.05), -1.5, 1.5)
                is_bracketed = (secant >= inner[rows]) & (secant <= outer[rows])
                moved = np.where(is_bracketed, secant, 0.5 * (inner[rows] + outer[rows]))
            x[rows], last_x[rows], last_y[rows] = np.minimum(moved, limit[rows]), here, y
            is_open = (y < 0) & (here >= limit[rows])
            rows = rows[(np.maximum(np.abs(y), np.abs(moved - here)) > _LAST_STEP) & ~is_open]
            if not len(rows):
                break
        return np.exp(x)


def _with_chi_square(edge: FloatArray, likelihood: Likelihood, confidence: float) -> FloatArray:
    """Put the exact bounds in place wherever the exposure is known, so without intervals."""
    lives = likelihood.lives
    exact = constant_rate(lives.n_failures, lives.exposure, confidence)
    with np.errstate(divide="ignore"):
        log_level = np.log(np.stack([exact.rate_lo, exact.rate_hi]) * likelihood.reference)
    has_intervals = lives.total(lives.weight * lives.is_interval) > 0
    return np.where(has_intervals[:, None], edge, log_level[..., None])
