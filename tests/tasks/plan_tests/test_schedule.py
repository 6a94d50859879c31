from datetime import timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railmath import Exponential
from tests.workspaces import AS_OF

RNG = np.random.default_rng(1)
ENDS = np.cumsum(RNG.choice([0.1, 0.5, 2, 7], 40)).round(1)
LINE = pl.DataFrame({"track_id": "main", "km_from": np.r_[0, ENDS[:-1]], "km_to": ENDS})
OTHERS = pl.DataFrame({"track_id": ["loop", "long"], "km_from": 0.0, "km_to": [0.8, 55.0]})
SECTIONS = pl.concat([LINE, OTHERS]).with_columns(
    asset_id=pl.format("R{}", pl.int_range(100, 142)), asset_type=pl.lit("rail")
)


@pytest.fixture(scope="module")
def bench(bench_of):
    ago = RNG.integers(0, 4, len(SECTIONS))
    return bench_of(
        assets=SECTIONS,
        tonnage=SECTIONS.select("track_id", year=2024, gross_mt=20).unique(),
        inspections=SECTIONS.select(
            "asset_id", inspected_on=AS_OF - pl.duration(days=pl.Series(ago))
        ),
    )


def schedule(bench, base_days=30, defects=np.nan, as_of=AS_OF, **inspection):
    assets = bench.history.assets.with_columns(base_interval_days=base_days)
    options = {"assets": assets, "defects": defects, "as_of": as_of, "inspection": inspection}
    intervals = bench.decide(Exponential(1e5), then=["schedule"], **options)
    return intervals, bench.frame("inspection_schedule")


def late_sections(intervals, runs):
    """Follows both ends and the middle of each section from test to test."""
    late = set()
    for section in SECTIONS.iter_rows(named=True):
        row = intervals[section["asset_id"]]
        for km in np.linspace(section["km_from"] + 0.001, section["km_to"] - 0.001, 3):
            over = runs.filter(
                pl.col("km_from") <= km, pl.col("km_to") >= km, track_id=section["track_id"]
            )
            days = [row["last_inspected_on"], *over["planned_on"], AS_OF + timedelta(91)]
            if np.diff(days).max().days > row["interval_days"]:
                late.add(section["asset_id"])
    return late


@settings(max_examples=10)
@given(
    st.integers(0, 1000), st.sampled_from([0, 3, 10]), st.sampled_from([10, 14, 40]), st.booleans()
)
def test_runs_keep_their_limits_and_none_is_late_unless_that_is_said(
    bench, seed, least, most, rests
):
    base_days = np.random.default_rng(seed).choice([10, 15, 30, 45, 90], len(SECTIONS))
    rest_days = ["saturday", "sunday"] if rests else []
    intervals, runs = schedule(
        bench, base_days, min_run_km=least, km_per_day=most, rest_days=rest_days
    )
    assert runs.group_by("planned_on").agg(pl.sum("length_km"))["length_km"].max() <= most + 1e-6
    assert runs.filter(pl.col("track_id") != "loop")["length_km"].min() >= least - 1e-6
    assert not rests or runs["planned_on"].dt.weekday().max() <= 5
    assert "schedule_shortfall" in bench.findings or not late_sections(intervals, runs)
    assert most < 40 or rests or "schedule_shortfall" not in bench.findings


def test_with_room_to_spare_nothing_is_tested_more_often_than_it_is_due(bench):
    _, runs = schedule(bench, min_run_km=10)
    assert runs["length_km"].sum() == pytest.approx(3 * (ENDS[-1] + 55.8))


def test_when_capacity_falls_short_the_riskiest_go_first_and_the_rest_are_named(bench):
    is_risky = np.arange(len(SECTIONS)) % 4 == 3
    defects = np.where(is_risky, 0.1, 0.001) * (SECTIONS["km_to"] - SECTIONS["km_from"]).to_numpy()
    late = late_sections(*schedule(bench, defects=defects, km_per_day=4))
    assert late and late.isdisjoint(SECTIONS["asset_id"].filter(is_risky))
    assert "cannot be tested in time" in bench.findings["schedule_shortfall"]


def test_a_short_interval_does_not_hide_a_sections_risk_from_the_shortfall(bench):
    is_worst = np.arange(len(SECTIONS)) == np.argmax(LINE["km_to"] - LINE["km_from"] > 1.9)
    defects = np.where(is_worst, 2, 1) * (SECTIONS["km_to"] - SECTIONS["km_from"]).to_numpy()
    late = late_sections(*schedule(bench, np.where(is_worst, 8, 30), defects, km_per_day=2))
    assert late and late.isdisjoint(SECTIONS["asset_id"].filter(is_worst))


def test_the_next_night_with_no_news_keeps_the_same_days(bench):
    base_days = np.resize([20, 20, 30, 45, 45], len(SECTIONS))
    first, second = (
        schedule(bench, base_days, as_of=day, min_run_km=5, km_per_day=25)[1]
        .filter(pl.col("planned_on") <= AS_OF + timedelta(90))
        .drop("as_of", "run_id")
        for day in (AS_OF, AS_OF + timedelta(1))
    )
    assert len(first) > 20 and first.equals(second)


def test_with_no_test_on_record_the_days_are_tied_to_the_calendar(bench_of):
    bench = bench_of(
        assets=pl.concat(
            [
                SECTIONS,
                OTHERS.head(1).select(
                    asset_id=pl.lit("lost"), asset_type=pl.lit("rail"), length_km=1
                ),
            ],
            how="diagonal",
        )
    )
    assert schedule(bench)[1].is_empty()
    first, later = (schedule(bench, as_of=AS_OF + timedelta(n), min_run_km=5)[1] for n in (0, 9))
    shared = pl.col("planned_on").is_between(AS_OF + timedelta(10), AS_OF + timedelta(90))
    assert first.filter(shared).drop("as_of").equals(later.filter(shared).drop("as_of"))
    assert "lost" in bench.findings["not_scheduled"]


def test_a_test_that_falls_due_before_the_first_working_day_is_named_as_late(bench):
    # The first day is a Wednesday, on which the earliest are due.
    _, runs = schedule(bench, 4, rest_days=["wednesday"])
    assert runs["days_late"].max() == 1
    assert "cannot be tested in time" in bench.findings["schedule_shortfall"]
