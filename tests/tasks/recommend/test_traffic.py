"""Records that understate the present traffic must not lengthen an interval."""

import polars as pl
import pytest

from railmath import Exponential

ASSETS = """
    asset_id,asset_type,parent_id,track_id,km_from,km_to
    complete,rail,,complete,0,1
    zeros,rail,,zeros,0,1
    beside_zeros,rail,,zeros,1,2
    surge,rail,,surge,0,1
    sleepers,sleeper,,complete,0,1
    unplaced_sleepers,sleeper,,,,
    points,turnout,,,,
    rod,stretcher_bar,points,,,
    railcar,machine,,,,
"""
MONTHLY_MT = {
    ("complete", 0): [2.2] * 12,
    ("zeros", 0): [2.2] * 10 + [0, 0],
    ("zeros", 1): [2.0] * 12,
    ("surge", 0): [1.0] * 9 + [10.0] * 3,
}


@pytest.fixture(scope="module")
def bench(bench_of):
    rows = [
        (track, km, km + 1, 2024, month, gross_mt)
        for (track, km), year in MONTHLY_MT.items()
        for month, gross_mt in enumerate(year, 1)
    ]
    columns = ["track_id", "km_from", "km_to", "year", "month", "gross_mt"]
    return bench_of(assets=ASSETS, tonnage=pl.DataFrame(rows, columns, orient="row"))


def test_zeros_that_end_the_records_do_not_lower_the_traffic_band(bench):
    found = bench.decide()
    days = [found[name]["interval_days"] for name in ("complete", "zeros", "beside_zeros")]
    assert days == [15, 15, 30]
    assert "26.4 Mt a year, its traffic before" in found["zeros"]["reason"]
    assert "1 track (zeros)" in bench.findings["tonnage_ends_in_zero"]


def test_nor_do_they_lengthen_the_risk_based_interval(bench):
    defects = 3 * bench.history.assets["annual_usage"].to_numpy()
    found = bench.decide(Exponential(1e5), defects=defects)
    assert found["zeros"]["interval_days"] == found["complete"]["interval_days"] < 15


def test_a_limit_in_tonnes_holds_at_the_traffic_of_the_last_quarter(bench):
    found = bench.decide(inspection={"max_interval_mt": {"rail": 3}})
    assert found["surge"]["interval_days"] == int(3 / (30 / 92))


def test_a_blank_track_id_does_not_take_trackwork_off_the_track(bench):
    found = bench.decide()
    assert found["unplaced_sleepers"]["interval_days"] == found["rod"]["interval_days"] == 10


def test_a_machine_counted_in_hours_for_want_of_mileage_takes_the_cautious_default(bench):
    aged = bench.history.assets.with_columns(is_age_known=True)
    assert bench.decide(Exponential(1e9), assets=aged)["railcar"]["interval_days"] == 30
