"""Replays a published schedule against defects that it never saw, drawn from the demo's truth."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.truth import Floats

_SPOTS, _DEFECTS = 4, 300


@dataclass(frozen=True)
class Replay:
    """Breaks a year, and test-km over those of the base intervals.

    Attributes:
        base_breaks: With the base intervals all stretched or shrunk to the schedule's test-km.
    """

    breaks: float
    base_breaks: float
    test_km: float

    @property
    def fewer_breaks(self) -> float:
        return 1 - self.breaks / self.base_breaks


def replay(sections: pl.DataFrame, schedule: pl.DataFrame, seed: int = 0) -> Replay:
    """`sections` is a railway's truth, with base_days and interval_days.

    Each spot's tests repeat: those of the schedule, and then one more interval. Its test-km are
    counted over that same cycle, so the schedule's last day cuts nothing short.
    """
    rng = np.random.default_rng(seed)
    runs = schedule.with_columns(day=(pl.col("planned_on") - pl.col("as_of")).dt.total_days())
    by_track = runs.sort("day").partition_by("track_id", as_dict=True)
    breaks = km_a_day = 0.0
    for section in sections.iter_rows(named=True):
        start, end, day = by_track[(section["track_id"],)]["km_from", "km_to", "day"].to_numpy().T
        for km in rng.uniform(section["km_from"], section["km_to"], _SPOTS):
            is_over = (start <= km) & (km <= end)
            tests = np.unique(day[is_over]) - day[is_over][0]
            period = tests[-1] + section["interval_days"]
            breaks += _breaks(section, _days_hidden(tests, period, rng)) / _SPOTS
            km_a_day += (section["km_to"] - section["km_from"]) * len(tests) / period / _SPOTS
    length = sections["km_to"] - sections["km_from"]
    test_km = km_a_day / (length / sections["base_days"]).to_numpy().sum()
    base_breaks = sum(
        _breaks(section, _days_hidden(np.zeros(1), section["base_days"] / test_km, rng)) / _SPOTS
        for section in sections.iter_rows(named=True)
        for _ in range(_SPOTS)
    )
    return Replay(breaks, base_breaks, test_km)


def _days_hidden(tests: Floats, period: float, rng: np.random.Generator) -> Floats:
    """From each defect's onset to the test that finds it."""
    onset = rng.uniform(0, period, _DEFECTS)
    missed = rng.geometric(truth.DETECTION_PROBABILITY, _DEFECTS) - 1
    cycle, nth = np.divmod(np.searchsorted(tests, onset) + missed, len(tests))
    return np.asarray(cycle * period + tests[nth] - onset)


def _breaks(section: dict[str, float], days_hidden: Floats) -> float:
    total = 0.0
    for family in truth.RAIL_DEFECTS:
        delays = section["mt_per_day"] * days_hidden / family.delay_scale_mt
        broken = -np.expm1(-(delays**truth.DELAY_SHAPE)).mean()
        total += section[family.name] * family.break_chance * broken
    return total
