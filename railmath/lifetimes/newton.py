"""Newton's method on many small problems at once, each with its own step and its own stop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from railmath.arrays import BoolArray, FloatArray, IntArray

Objective = Callable[[FloatArray, IntArray], tuple[FloatArray, FloatArray, FloatArray]]

_MAX_STEPS = 100
_LONGEST_STEP = 2.0
_SHORTEST_STEP = 1e-9
# Stop when a step is this short. It is still taken, which leaves an error near its square.
_SETTLED_STEP = 1e-4
# Below this curvature (a standard error of 100, in coordinates of order 1) a top is a plateau.
_FLAT = 1e-4
# Flexible laws often creep towards a simpler one, so they are given up at a standard error of 10.
_FLAT_IF_FLEXIBLE = 1e-2
_NO_GAIN = 1e-9


@dataclass(frozen=True)
class Optimum:
    """Where each climb ended. Neither flag is set if it stalled or ran out of steps."""

    point: FloatArray
    value: FloatArray
    hessian: FloatArray
    is_maximum: BoolArray
    is_unbounded: BoolArray


def maximise(objective: Objective, start: FloatArray, limits: FloatArray) -> Optimum:
    """Climb from each row of `start`, within `limits` (low and high for each coordinate).

    `objective(points, rows)` gives the value, gradient and Hessian of the problems in `rows`.
    A climb that leaves the limits, or ends on a plateau, has no finite maximum.
    """
    point = np.clip(start, limits[:, 0], limits[:, 1])
    value, gradient, hessian = objective(point, np.arange(len(point)))
    is_maximum, is_unbounded = np.zeros((2, len(point)), dtype=np.bool_)
    flat = _FLAT if start.shape[1] <= 2 else _FLAT_IF_FLEXIBLE
    radius = np.full(len(point), _LONGEST_STEP)
    rows = np.flatnonzero(_is_finite(value, gradient, hessian))

    for _ in range(_MAX_STEPS):
        step, curvature = _ascent(gradient[rows], hessian[rows], radius[rows])
        gain = 0.5 * (step * gradient[rows]).sum(axis=1)
        length = np.abs(step).max(axis=1)
        is_free = radius[rows] > 100.0 * length
        settled = (curvature > flat) & (length < _SETTLED_STEP) & is_free
        point[rows[settled]] += step[settled]
        value[rows[settled]] += gain[settled]
        is_maximum[rows[settled]] = True
        plateau = (curvature <= flat) & (gain < np.where(curvature > 0, 0.5 * flat, _NO_GAIN))
        is_unbounded[rows[plateau]] = True
        going = ~(settled | plateau) & (radius[rows] > _SHORTEST_STEP)
        rows, step, length = rows[going], step[going], length[going]
        if not len(rows):
            break

        trial = objective(point[rows] + step, rows)
        rounding = 1e-11 * (1.0 + np.abs(value[rows]))
        is_better = _is_finite(*trial) & (trial[0] >= value[rows] - rounding)
        grown = np.minimum(2.0 * radius[rows], _LONGEST_STEP)
        radius[rows] = np.where(is_better, grown, 0.3 * length)
        moved = rows[is_better]
        point[moved] += step[is_better]
        value[moved], gradient[moved], hessian[moved] = (part[is_better] for part in trial)
        outside = ((point[rows] < limits[:, 0]) | (point[rows] > limits[:, 1])).any(axis=1)
        is_unbounded[rows[outside]] = True
        rows = rows[~outside]

    return Optimum(point, value, hessian, is_maximum, is_unbounded)


def _ascent(
    gradient: FloatArray, hessian: FloatArray, radius: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """A step uphill of at most `radius` along each principal axis, and the least curvature.

    Late entry and mixtures are not concave everywhere, so a wrong-signed curvature is mirrored.
    """
    curvature, axes = np.linalg.eigh(-hessian)
    slope = np.einsum("nij,ni->nj", axes, gradient)
    along = np.clip(slope / np.maximum(np.abs(curvature), 1e-12), -radius[:, None], radius[:, None])
    return np.einsum("nij,nj->ni", axes, along), curvature[:, 0]


def _is_finite(value: FloatArray, gradient: FloatArray, hessian: FloatArray) -> BoolArray:
    return np.isfinite(value) & np.isfinite(gradient).all(axis=1) & np.isfinite(hessian).all((1, 2))
