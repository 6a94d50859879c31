"""An inspection counts only for what its method can find, at the gaps that are on record."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from railmath import Exponential
from tests.workspaces import AS_OF

ASSETS = """
    asset_id,asset_type,parent_id,track_id,km_from,km_to,base_interval_days
    section,rail,,1,0,2,10
    points,turnout,,1,2,2,10
    frog,crossing,points,,,,10
    railcar,machine,,,,,10
"""
LAST_TEST = AS_OF - timedelta(30)


@pytest.fixture(scope="module")
def bench(bench_of):
    """Tests come every 60 days or 30 Mt, over ranges that differ. The file lacks a year."""
    days = [LAST_TEST - timedelta(60 * n) for n in range(24) if not 8 <= n < 14]
    tests = [(day, None, "1", -n, 3 + n, "ultrasonic") for n, day in enumerate(days)]
    walks = [(AS_OF - timedelta(2 + 7 * n), None, "1", None, None, "visual") for n in range(200)]
    others = [(AS_OF, None, "1", None, None, "geometry"), (AS_OF, "railcar", *[None] * 3, "other")]
    columns = ["inspected_on", "asset_id", "track_id", "km_from", "km_to", "method"]
    failures = {
        "asset_id": "section",
        "failed_on": [AS_OF - timedelta(n * 1400 // 1000) for n in range(1000)],
        "found_by": np.where(np.arange(1000) * 303 % 1000 < 303, "service", "inspection"),
    }
    return bench_of(
        assets=ASSETS,
        tonnage=pl.DataFrame({"track_id": 1, "year": range(2021, 2025), "gross_mt": 182.6}),
        failures=pl.DataFrame(failures),
        inspections=pl.DataFrame(others + tests + walks, columns, orient="row"),
    )


def last_days(intervals):
    return {name: row["last_inspected_on"] for name, row in intervals.items()}


def test_a_walk_resets_a_turnout_but_no_rail_and_a_geometry_run_resets_neither(bench):
    found, walked = bench.decide(), date(2024, 12, 29)
    assert last_days(found) == {
        "section": LAST_TEST,
        "points": walked,
        "frog": walked,
        "railcar": AS_OF,
    }
    assert found["section"]["is_overdue"]


def test_a_part_keeps_its_own_methods_when_its_assembly_is_inspected(bench):
    found = last_days(bench.decide(inspection={"methods": {"crossing": ["ultrasonic"]}}))
    assert (found["points"], found["frog"]) == (date(2024, 12, 29), LAST_TEST)


def test_calibration_takes_the_recorded_gaps_past_the_base_but_not_a_hole_in_the_file(bench):
    # A share of 0.303 breaks at a spacing of one mean delay.
    found = bench.decide(Exponential(1e5))["section"]
    assert found["delay_mean_mt"] == pytest.approx(30, rel=0.03)


def test_walks_alone_give_a_rail_no_due_date_and_say_so(bench_of):
    bench = bench_of(
        assets=ASSETS, inspections="track_id,inspected_on,method\n1,2024-12-30,visual\n"
    )
    assert bench.decide()["section"]["next_due_on"] is None
    assert "ultrasonic" in bench.findings["no_test_of_its_method"]
