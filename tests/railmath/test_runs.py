from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railmath.inspection.runs import Lines
from railmath.inspection.schedule import Runs


@given(st.integers(0, 1000))
def test_the_cuts_take_as_few_test_km_as_an_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    length, days = rng.uniform(2, 6, 8), rng.choice([5.0, 10, 30, 90], 8)

    def per_day(run):
        km = np.bincount(run, length)
        return (
            sum(km[k] / days[run == k].min() for k in range(len(km))) if km.min() >= 7 else np.inf
        )

    best = min(per_day(np.cumsum((0, *cuts))) for cuts in product((0, 1), repeat=7))
    # A second line, after the first, is too short for a run.
    lines = Lines(
        np.r_[np.zeros(8, int), 1], np.r_[length.cumsum() - length, 0], np.r_[length.cumsum(), 1]
    )
    run = lines.runs(7, np.r_[days, 5], np.zeros(9))
    assert per_day(run[:8]) == pytest.approx(best, rel=1e-4) and run[8] == run[7] + 1


@given(st.integers(0, 1000), st.floats(1, 30))
def test_a_test_is_late_only_where_no_earlier_day_had_room_for_it(seed, capacity):
    rng = np.random.default_rng(seed)
    length, interval = rng.uniform(0.1, 1, 40) * min(capacity, 5), rng.integers(2, 40, 40)
    found = Runs(length, rng.integers(-3, interval), interval, rng.random(40)).book(
        np.full(60, capacity)
    )
    used = np.bincount(found.day, length[found.run], 61)[:60]
    assert used.max() <= capacity + 1e-6
    for run, day, due in zip(found.run, found.day, found.due, strict=True):
        if day > due >= 0:
            assert (used[max(due - interval[run] + 1, 0) : day] + length[run] > capacity).all()
