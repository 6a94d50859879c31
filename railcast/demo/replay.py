"""Replays a published schedule against defects that it never saw, drawn from the demo's truth."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.truth import Floats
from schemas.results.plans import SCHEDULE_DAYS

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
    """The schedule is worked over and over. `sections` is a railway's truth, with base_days."""
    rng = np.random.default_rng(seed)
    length = sections["km_to"] - sections["km_from"]
    base_km = SCHEDULE_DAYS * (length / sections["base_days"]).to_numpy().sum()
    test_km = float((schedule["km_to"] - schedule["km_from"]).to_numpy().sum() / base_km)
    days = schedule.with_columns(day=(pl.col("planned_on") - pl.col("as_of")).dt.total_days())
    by_track = days.sort("day").partition_by("track_id", as_dict=True)
    breaks = base_breaks = 0.0
    for section in sections.iter_rows(named=True):
        start, end, day = (
            by_track[section["track_id"],].select("km_from", "km_to", "day").to_numpy().T
        )
        base_days = section["base_days"] / test_km
        for km in rng.uniform(section["km_from"], section["km_to"], _SPOTS):
            tests = np.unique(day[(start <= km) & (km <= end)])
            breaks += _breaks(section, _days_hidden(tests, SCHEDULE_DAYS, rng)) / _SPOTS
            base_breaks += _breaks(section, _days_hidden(np.zeros(1), base_days, rng)) / _SPOTS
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
