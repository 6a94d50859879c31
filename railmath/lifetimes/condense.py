"""Replace the many points of a large cohort by a few that give the same sums.

A log-likelihood is a weighted sum of smooth functions of usage. The points of each narrow bin
become its two Gauss quadrature nodes, which keep the bin's weight and first three moments, so the
error falls with the fourth power of the bin's width.
"""

import numpy as np

from railmath.arrays import FloatArray, IntArray

EXACT_UP_TO = 1000
# Even in the fourth root of usage: 3% wide at the longest life, 10% at a hundredth of it.
_BINS = 128


def condense(
    cohort: IntArray, usage: FloatArray, weight: FloatArray, n_cohorts: int
) -> tuple[IntArray, FloatArray, FloatArray]:
    """The same three columns, shortened for each cohort of over `EXACT_UP_TO` positive points."""
    is_large = np.bincount(cohort, minlength=n_cohorts) > EXACT_UP_TO
    if not is_large.any():
        return cohort, usage, weight
    large = np.flatnonzero(is_large)
    binned = is_large[cohort]
    kept = np.flatnonzero(~binned)
    rows = binned if len(kept) else slice(None)
    rank = (np.cumsum(is_large) - 1)[cohort[rows]]
    node_rank, nodes, node_weight = _gauss_nodes(rank, usage[rows], weight[rows], len(large))
    return (
        np.concatenate([cohort[kept], large[node_rank]]),
        np.concatenate([usage[kept], nodes]),
        np.concatenate([weight[kept], node_weight]),
    )


def _gauss_nodes(
    cohort: IntArray, usage: FloatArray, weight: FloatArray, n_cohorts: int
) -> tuple[IntArray, FloatArray, FloatArray]:
    longest = np.zeros(n_cohorts)
    np.maximum.at(longest, cohort, usage)
    position = np.sqrt(np.sqrt(usage / longest[cohort])) * (_BINS - 0.5)
    bins = position.astype(np.int64)
    offset = position - bins
    bins += cohort * _BINS

    sums = [np.bincount(bins, weight)]
    for _ in range(3):
        weight = weight * offset
        sums.append(np.bincount(bins, weight))
    used = np.flatnonzero(sums[0])
    total = sums[0][used]
    mean, square, cube = (power[used] / total for power in sums[1:])

    variance = square - mean**2
    # Tied points leave only rounding noise as variance: both nodes then sit on them.
    is_spread = variance > 1e-10
    variance = np.where(is_spread, variance, 1.0)
    lean = is_spread * (cube - 3.0 * mean * square + 2.0 * mean**3) / (2.0 * variance)
    reach = np.sqrt(lean**2 + variance)
    side = np.array([[-1.0], [1.0]])
    nodes = used % _BINS + np.clip(mean + is_spread * (lean + side * reach), 1e-9, 1.0)
    node_weight = total * 0.5 * (1.0 - side * lean / reach)
    owner = used // _BINS
    node_usage = longest[owner] * (nodes / (_BINS - 0.5)) ** 4
    return np.tile(owner, 2), node_usage.ravel(), node_weight.ravel()
