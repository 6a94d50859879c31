"""Puts recurring test runs on days, within what the crews can do. Day 0 is the first to plan."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Bookings:
    """Each test of a run. One that found no room has the day after the last."""

    run: IntArray
    day: IntArray
    due: IntArray


@dataclass(frozen=True)
class Runs:
    """Each is first `due` on a day, which may be past, and then `interval` days after each test."""

    length: FloatArray
    due: IntArray
    interval: IntArray
    risk: FloatArray

    def book(self, room: FloatArray) -> Bookings:
        """Each test on the last day with room that is in time, so that none is wasted.

        The overdue choose first, and then those that come most often, which have the least
        choice. If a test would then be late, the riskiest choose first instead.
        """
        is_overdue = self.due < 0
        bookings = self._in_order(room, np.lexsort((self.interval, -(1 + self.risk) * is_overdue)))
        if ((bookings.day > bookings.due) & (bookings.due >= 0)).any():
            return self._in_order(room, np.lexsort((self.due, self.interval, -self.risk)))
        return bookings

    def _in_order(self, room: FloatArray, order: IntArray) -> Bookings:
        """Each choice rests on those before it, so this is a plain loop."""
        left, n_days = (room + 1e-9).tolist(), len(room)
        booked: list[int] = []
        columns = (order, self.length[order], self.due[order], self.interval[order])
        for run, length, due, interval in zip(*(c.tolist() for c in columns), strict=True):
            previous = -1
            while due < n_days:
                day = latest = max(due, 0)
                while day > previous and left[day] < length:
                    day -= 1
                if day == previous:
                    day = latest + 1
                    while day < n_days and left[day] < length:
                        day += 1
                booked += run, day, due
                if day < n_days:
                    left[day] -= length
                previous, due = day, day + interval
        return Bookings(*np.array(booked, np.int64).reshape(-1, 3).T)


def day_parts(
    start: FloatArray, end: FloatArray, least: float, most: float
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Each run in equal parts of at most `most`, which overlap if they would be under `least`."""
    whole = end - start
    parts = np.maximum(np.ceil(whole / most - 1e-9), 1).astype(np.int64)
    length = np.clip(whole / parts, np.minimum(least, whole), None)
    run = np.repeat(np.arange(len(parts)), parts)
    nth = np.arange(len(run)) - np.repeat(np.cumsum(parts) - parts, parts)
    starts = start[run] + nth * ((whole - length) / np.maximum(parts - 1, 1))[run]
    return run, starts, starts + length[run]
