"""Cuts each line into runs: stretches that are long enough to be worth a trip."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import BoolArray, FloatArray, IntArray

# Sections are first gathered into pieces, so many to the shortest run. That bounds the search.
_PIECES_PER_RUN = 5
_MOST_PIECES = 2 * _PIECES_PER_RUN + 2
# Costs are whole numbers, so that a change on one part of a line breaks no tie on another.
_UNITS, _FOR_ONE_MORE_RUN, _TOO_SHORT = 1e6, 10, 1e13


@dataclass(frozen=True)
class Lines:
    """Sections in order along unbroken lines. `end` never falls within a line."""

    line: IntArray
    start: FloatArray
    end: FloatArray

    def runs(
        self, least: float, longest_days: FloatArray, risk: FloatArray, power: float = 2
    ) -> IntArray:
        """Each section's run, numbered in order. Only a whole line may be shorter than `least`.

        A run that is tested every d days, no more than any section's `longest_days`, costs
        length / d + Σ risk · d^power. The cuts give the least cost, by dynamic programming.
        """
        if not least or not len(self.line):
            return np.arange(len(self.line))
        origin = self.start[firsts(self.line)][_numbered(self.line)]
        cell = ((self.start + self.end) / 2 - origin) * _PIECES_PER_RUN // least
        piece = _numbered(self.line, cell)
        first = firsts(piece)
        pieces = Lines(self.line[first], self.start[first], np.maximum.reduceat(self.end, first))
        costs = pieces._costs(
            least, np.minimum.reduceat(longest_days, first), np.add.reduceat(risk, first), power
        )
        return np.cumsum(pieces._cheapest_starts(costs))[piece] - 1

    def _costs(self, least: float, days: FloatArray, risk: FloatArray, power: float) -> FloatArray:
        """[k, i] is that of the run of k + 1 pieces that ends with piece i."""
        costs = np.full((_MOST_PIECES, len(days)), np.inf)
        last = np.arange(len(days))
        longest, total = days, np.zeros(len(days))
        for k in range(_MOST_PIECES):
            is_on_line = (last >= k) & (self.line[np.maximum(last - k, 0)] == self.line[last])
            last, longest, total = last[is_on_line], longest[is_on_line], total[is_on_line]
            longest, total = np.minimum(longest, days[last - k]), total + risk[last - k]
            length = self.end[last] - self.start[last - k]
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                best = np.fmax(np.fmin((length / power / total) ** (1 / (1 + power)), longest), 1)
            cost = np.minimum(
                np.rint(_UNITS * (length / best + total * best**power)), _TOO_SHORT / 99
            )
            costs[k, last] = cost - _FOR_ONE_MORE_RUN + _TOO_SHORT * (length < least - 1e-9)
        return costs

    def _cheapest_starts(self, costs: FloatArray) -> BoolArray:
        """All lines take their nth step together."""
        first = firsts(self.line)
        size = np.diff(first, append=len(self.line))
        first, size = first[np.argsort(-size)], -np.sort(-size)
        total, choice = np.zeros(len(self.line)), np.zeros(len(self.line), np.int64)
        for step, n_lines in enumerate(np.searchsorted(-size, -np.arange(size[0]))):
            last = first[:n_lines] + step
            k = np.arange(min(step + 1, _MOST_PIECES))[:, None]
            options = costs[k, last] + np.where(k < step, total[last - k - 1], 0)
            total[last], choice[last] = options.min(axis=0), options.argmin(axis=0)
        is_start, last = np.zeros(len(self.line), bool), first + size - 1
        while len(last):
            start = last - choice[last]
            is_start[start] = True
            first, last = first[start > first], start[start > first] - 1
        return is_start

    def spans(self, run: IntArray) -> tuple[FloatArray, FloatArray]:
        """Where each run starts and ends."""
        first = firsts(run)
        return self.start[first], self.end[first + np.diff(first, append=len(run)) - 1]


def firsts(groups: IntArray) -> IntArray:
    """Where each spell of equal numbers begins."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


def _numbered(*keys: IntArray | FloatArray) -> IntArray:
    is_new = np.any([np.diff(key, prepend=key[0]) != 0 for key in keys], axis=0)
    return np.cumsum(is_new)
