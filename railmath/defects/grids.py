"""The tonnages and traffic levels at which the graph is solved."""

import numpy as np

from railmath.arrays import FloatArray, IntArray

# Every curve reaches this far. By then a rail with constant intensities has long been steady.
CURVE_MT = 2000.0
# Mt a year, 19% apart.
TRAFFIC_LEVELS = np.append(0.0, 2.0 ** np.arange(-4.0, 24.0, 0.25))


def tonnage_grid(reach: float) -> FloatArray:
    """Short steps while new rails settle, 25 Mt up to `CURVE_MT`, and then longer ones."""
    pieces = [
        np.zeros(1),
        np.geomspace(0.002, 25.0, 48),
        np.arange(30.0, 100.0, 5.0),
        np.arange(100.0, 200.0, 12.5),
        np.arange(200.0, CURVE_MT + 1.0, 25.0),
    ]
    while (end := pieces[-1][-1]) < reach:
        pieces.append(np.linspace(end, 2.0 * end, 41)[1:])
    return np.concatenate(pieces)


def locate(grid: FloatArray, values: FloatArray) -> tuple[IntArray, FloatArray]:
    """The cell of `grid` that holds each value, and how far across it the value lies."""
    cell = np.minimum(np.searchsorted(grid, values, side="right"), len(grid) - 1) - 1
    return cell, (values - grid[cell]) / np.diff(grid)[cell]


def between(values: FloatArray) -> FloatArray:
    """The mean of each cell's two ends, along the last axis."""
    return 0.5 * (values[..., 1:] + values[..., :-1])


def running_mean(values: FloatArray, points: IntArray) -> FloatArray:
    """Along the last axis, from point 0 to each, by the trapezoid rule. The first is its value."""
    so_far = np.cumsum(between(values) * np.diff(points), axis=-1)
    return np.concatenate([values[..., :1], so_far / points[1:]], axis=-1)
