"""A Markov chain over usage, built from a list of edges."""

from collections.abc import Callable, Collection, Iterable

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import BoolArray, FloatArray
from railmath.markov.occupancy import occupancy

Intensity = float | Callable[[float], ArrayLike]

# An intensity may be infinite at zero usage, so it is first read this share of the way along.
_FIRST_INSTANT = 1e-18


class MarkovChain:
    """States 0 … n − 1, joined by edges (source, target, intensity). Parallel edges add.

    An intensity is a number, or a function of usage such as `Weibull(2, 900).hazard`.
    """

    def __init__(self, edges: Iterable[tuple[int, int, Intensity]]) -> None:
        self.edges = tuple(edges)
        for source, target, intensity in self.edges:
            if source == target or min(source, target) < 0:
                raise ValueError(f"Edge {source}→{target} must join two states numbered from 0.")
            if not callable(intensity) and not 0 <= intensity < np.inf:
                raise ValueError(f"Edge {source}→{target} needs a finite intensity, 0 or more.")
        self.n_states = 1 + max((max(edge[:2]) for edge in self.edges), default=0)

    def generator(self, usage: float = 0.0) -> FloatArray:
        """A in dP/dt = A P. Item [j, i] is the intensity from i to j, and each column sums to 0."""
        matrix = np.zeros((self.n_states, self.n_states))
        for source, target, intensity in self.edges:
            matrix[target, source] += intensity(usage) if callable(intensity) else intensity
        return matrix - np.diag(matrix.sum(axis=0))

    def transient(self, usage: ArrayLike, start: int = 0) -> FloatArray:
        """P(t) at each usage, from state `start` at zero. The states are the last axis.

        The method is Radau IIA with error control, which stays stable when the chain is stiff.
        """
        # Importing this takes longer than most solutions, and most callers never need it.
        from scipy.integrate import solve_ivp

        self._check([start])
        times, place = np.unique(np.asarray(usage, dtype=np.float64), return_inverse=True)
        if not ((times >= 0) & (times < np.inf)).all():
            raise ValueError("usage must be finite and not negative.")
        first = np.eye(self.n_states)[start]
        if not times.any():
            return first[None][place]

        def jacobian(t: float, _: FloatArray) -> FloatArray:
            return self.generator(max(t, _FIRST_INSTANT * times[-1]))

        solution = solve_ivp(
            lambda t, p: jacobian(t, p) @ p,
            (0.0, times[-1]),
            first,
            method="Radau",
            t_eval=times,
            jac=jacobian,
            rtol=1e-8,
            atol=1e-13,
        )
        if not solution.success:
            raise ValueError(f"The chain cannot be solved: {solution.message} Check its edges.")
        probability = np.maximum(solution.y.T, 0.0)
        return (probability / probability.sum(axis=1, keepdims=True))[place]

    def steady_state(self) -> FloatArray:
        """The P with A P = 0: each state's share of the time between two visits to one state."""
        rates = self._constant_rates()
        (anchors,) = np.nonzero(_reaches(rates).all(axis=0))
        if not len(anchors):
            raise ValueError("There is no single steady state: no state can be reached from all.")
        anchor = int(anchors[0])
        if not rates[anchor].any():
            return np.eye(self.n_states)[anchor]
        time = _time_until(rates, anchor, [anchor])
        return time / time.sum()

    def mean_time_to_absorption(self, absorbing: Collection[int], start: int = 0) -> float:
        """Mean usage until one of `absorbing` is first entered. Infinite if that is not certain."""
        self._check([start, *absorbing])
        if start in absorbing:
            return 0.0
        rates, ends = self._constant_rates(), sorted(set(absorbing))
        rates[ends] = 0.0
        reaches = _reaches(rates)
        if not reaches[reaches[start]][:, ends].any(axis=1).all():
            return np.inf
        return float(_time_until(rates, start, ends).sum())

    def _constant_rates(self) -> FloatArray:
        """Item [i, j] is the intensity from i to j."""
        if any(callable(intensity) for *_, intensity in self.edges):
            raise ValueError("This needs constant intensities. Give each edge a number.")
        return np.maximum(self.generator().T, 0.0)

    def _check(self, states: Iterable[int]) -> None:
        for state in states:
            if not 0 <= state < self.n_states:
                raise ValueError(f"State {state} is not among 0 to {self.n_states - 1}.")


def _reaches(rates: FloatArray) -> BoolArray:
    """Item [i, j] says whether a path leads from i to j."""
    reaches = (rates > 0) | np.eye(len(rates), dtype=np.bool_)
    for _ in range(len(rates).bit_length()):
        reaches = reaches @ reaches
    return reaches


def _time_until(rates: FloatArray, start: int, ends: list[int]) -> FloatArray:
    """Mean time in each state, from `start` until an edge into one of `ends` is taken."""
    inner = rates.copy()
    inner[:, ends] = 0.0
    # States that are never visited get a way out, lest they hold nothing for an infinite time.
    leak = np.where(_reaches(inner)[start], rates[:, ends].sum(axis=1), 1.0)
    edges = {(i, j): inner[i, j] for i, j in np.argwhere(inner).tolist()}
    return np.array(occupancy(edges, list(leak), list(np.eye(len(rates))[start])))
