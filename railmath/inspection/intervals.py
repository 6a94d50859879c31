"""The intervals that balance breaks against tests: at a price for tests, or within a budget.

A plan minimises Σ defects·q + price · Σ length / days, in whole days within each one's limits.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.inspection.delay import DelayTime


@dataclass(frozen=True)
class Sections:
    """Track that competes for tests. `daily_spacing` is a day's usage over the mean delay."""

    length: FloatArray
    defects: FloatArray
    daily_spacing: FloatArray
    shortest_days: FloatArray
    longest_days: FloatArray

    def breaks(self, delay: DelayTime, days: FloatArray | IntArray) -> FloatArray:
        return self.defects * delay.break_share(self.daily_spacing * days)

    def joined(self, delay: DelayTime, group: IntArray, usual_days: FloatArray) -> Self:
        """Each group as one section, which breaks as often as they do at their usual interval."""
        days, longest, shortest = np.full((3, group.max(initial=-1) + 1), np.inf)
        np.minimum.at(days, group, usual_days)
        np.minimum.at(longest, group, self.longest_days)
        np.minimum.at(shortest, group, self.shortest_days)
        length, defects, breaks = (
            np.bincount(group, values).astype(np.float64)
            for values in (self.length, self.defects, self.breaks(delay, days[group]))
        )
        daily = np.where(breaks > 0, delay.equivalent_spacing(defects, breaks) / days, 0)
        return type(self)(length, defects, daily, shortest, longest)


class Balance:
    """Each section is tested until one more length tested saves the same everywhere (Lagrange)."""

    def __init__(self, delay: DelayTime, sections: Sections) -> None:
        is_at_risk = (sections.defects > 0) & (sections.daily_spacing > 0)
        daily = np.where(is_at_risk, sections.daily_spacing, 1)
        cost = np.where(is_at_risk, sections.length * daily, np.inf)
        with np.errstate(over="ignore"):
            cost = cost / np.where(is_at_risk, sections.defects, 1)
        # Table look-ups are several times quicker in order.
        self._order = order = np.argsort(cost, kind="stable")
        self._delay, self._cost, self._daily = delay, cost[order], daily[order]
        self._length = sections.length[order]
        self._limits = sections.shortest_days[order], sections.longest_days[order]

    def days_at(self, price: float) -> IntArray:
        days = np.empty(len(self._order), np.int64)
        days[self._order] = self._days_in_order(price)
        return days

    def price_for(self, length_per_day: float) -> float:
        """The lowest at which no more is tested, or a very high one if the limits forbid that."""
        cheap, dear = -100.0, 100.0
        for _ in range(36):
            middle = (cheap + dear) / 2
            tested = (self._length / self._days_in_order(np.exp(middle))).sum()
            if tested <= length_per_day * (1 + 1e-12):
                dear = middle
            else:
                cheap = middle
        return float(np.exp(dear))

    def _days_in_order(self, price: float) -> FloatArray:
        with np.errstate(over="ignore"):
            days = self._delay.spacing_worth(price * self._cost) / self._daily
        return np.asarray(np.clip(np.rint(days), *self._limits))


def spread_tests(delay: DelayTime, sections: Sections, length_per_day: float) -> IntArray:
    """The days between tests that give the fewest breaks, testing at most so much a day."""
    balance = Balance(delay, sections)
    return balance.days_at(balance.price_for(length_per_day))
