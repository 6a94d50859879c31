"""Running totals of usage against the calendar: a track's Mt, a machine's km, a device's hours."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from railcast.demo.truth import Floats

Indices = NDArray[np.int64]

HISTORY_DAYS = 60 * 365


@dataclass(frozen=True)
class Meters:
    """`totals[meter, k]` is the reading on day `edges[k]`; it is linear in between."""

    edges: Floats
    totals: Floats

    @classmethod
    def from_months(cls, edges: Floats, usage: Floats) -> "Meters":
        """Before the first month, each meter ran at the pace of its first year."""
        history = usage[:, :12].sum(axis=1) * HISTORY_DAYS / (edges[12] - edges[0])
        steps = np.column_stack([np.zeros(len(usage)), history, usage])
        return cls(np.append(edges[0] - HISTORY_DAYS, edges), steps.cumsum(axis=1))

    @property
    def years(self) -> Floats:
        """The days on which each year of the log begins, and the last one ends."""
        return np.append(self.edges[1:-1:12], self.edges[-1])

    def reading(self, meter: Indices, day: Floats | float) -> Floats:
        position = np.interp(day, self.edges, np.arange(len(self.edges)))
        left = np.minimum(np.asarray(position).astype(int), len(self.edges) - 2)
        before, after = self.totals[meter, left], self.totals[meter, left + 1]
        return before + (position - left) * (after - before)

    def day(self, meter: Indices, reading: Floats) -> Floats:
        """When each meter showed that reading."""
        totals, days = self._end_to_end
        return np.interp(meter + reading / self.totals[meter, -1] / 2, totals, days)

    @cached_property
    def _end_to_end(self) -> tuple[Floats, Floats]:
        """Meter k scaled into [k, k + 1/2], so that one search serves all of them."""
        scaled = np.arange(len(self.totals))[:, None] + self.totals / self.totals[:, -1:] / 2
        return scaled.ravel(), np.tile(self.edges, len(self.totals))
