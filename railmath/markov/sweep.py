"""Many chains with one graph, solved side by side on a grid of usage."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from railmath.arrays import FloatArray
from railmath.markov.occupancy import occupancy


def sweep(
    edges: Sequence[tuple[int, int]], intensities: Callable[[int], FloatArray], grid: FloatArray
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Solve dP/dt = A(t) P from state 0 at `grid[0]`, which is the first point to be yielded.

    `intensities(k)` is shaped (edges, chains) and holds at `grid[k]`. Each point yields P, shaped
    (states, chains), and the flow along each edge, which is its intensity times its source's P.

    The method is the two-step backward differentiation formula. It is of second order and damps
    fast states at any step, so the grid need follow only the solution: start it with short steps,
    and let each be at most about twice the last. P is never negative and sums to 1.
    """
    sources = [source for source, _ in edges]
    rates = intensities(0)
    now = np.zeros((np.max(edges) + 1, rates.shape[1]))
    now[0] = 1.0
    yield now, rates * now[sources]

    before, last_step = now, np.inf
    for k, step in enumerate(np.diff(grid), start=1):
        ratio = step / last_step
        ahead = np.maximum(now + (now - before) * (ratio**2 / (1.0 + 2.0 * ratio)), 0.0)
        leak = (1.0 + 2.0 * ratio) / ((1.0 + ratio) * step)
        inflow = ahead * (leak / ahead.sum(axis=0))
        rates = intensities(k)
        after = occupancy(dict(zip(edges, rates, strict=True)), [leak] * len(now), list(inflow))
        before, now, last_step = now, np.array(after), step
        yield now, rates * now[sources]
