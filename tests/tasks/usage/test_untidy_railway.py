"""One draw with several habits at once. `benchmarks.records` takes each alone, over many draws."""

import polars as pl
import pytest

from railcast.demo import record_keeping as kinds
from tests.workspaces import query, run, write

TRACKS, DIVERTED = 30, 15


@pytest.fixture(scope="module")
def railway(tmp_path_factory):
    rails = kinds.rails(0, TRACKS, diverted=DIVERTED)
    crossings = kinds.crossings(0, 160, dated_on=float("inf"), lag=14)
    found = rails.files["failures"].filter(pl.col("failed_on").dt.year() < 2025)
    untidy = rails.plus(**crossings.files).plus(
        failures=found.with_columns(pl.col("failed_on").dt.offset_by("20d")),
        assets=kinds.sidings(0, TRACKS).files["assets"].filter(pl.col("km_from").is_null()),
    )
    root = write(untidy.write(tmp_path_factory.mktemp("untidy")), "[forecast]\nbacktest_years = 0")
    assert run(root, kinds.AS_OF).exit_status == 0
    return root, {"rails": rails, "crossings": crossings}


@pytest.mark.parametrize("days", kinds.HORIZONS_DAYS)
@pytest.mark.parametrize("kind", ["rails", "crossings"])
def test_forecasts_are_near_the_truth(railway, kind, days):
    root, records = railway
    truth = records[kind].expected[days]
    rows = query(root, "FROM marts.failure_forecast WHERE level = 'asset'")
    own = rows.filter(pl.col("entity_id").is_in(list(truth)), horizon_days=days)
    # One draw is noisy by about 7%.
    assert own["expected_failures"].sum() == pytest.approx(sum(truth.values()), rel=0.15)


def test_predecessors_give_the_mean_life(railway):
    sql = "SELECT mean_life FROM marts.lifetime_fits WHERE is_selected AND cohort = 'crossing'"
    assert query(railway[0], sql).item() == pytest.approx(kinds.CROSSING_MEAN_LIFE_MT, rel=0.1)


def test_each_rail_defect_counts_once(railway):
    root, records = railway
    sql = "SELECT count(*) FROM marts.failures WHERE asset_type = 'rail' AND is_counted"
    assert query(root, sql).item() == pytest.approx(len(records["rails"].files["failures"]), abs=2)


def test_the_traffic_band_follows_a_diversion(railway):
    intervals = query(railway[0], "FROM marts.inspection_intervals")
    ids = [f"S{track}-0" for track in range(DIVERTED)]
    assert intervals.filter(pl.col("asset_id").is_in(ids))["base_interval_days"].max() <= 15
