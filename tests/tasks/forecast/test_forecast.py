import pickle
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import stats

from railmath import Exponential, Weibull
from railmath.forecasting import multipliers
from railmath.laws import stacks
from tasks.cohort_laws import CohortLaw, CohortLaws
from tasks.forecast import coming
from tasks.forecast.prediction import predict
from tasks.forecast.tables import forecast_rows
from tests.workspaces import history_of, query, run, write

ASSETS = """
    asset_id,asset_type,station,parent_id,track_id,length_km,installed_on,removed_on
    R1,rail,A,,1,0.5,2015-01-01,
    R2,rail,B,,2,1,2015-01-01,
    R3,rail,B,,3,1,2015-01-01,
    OLD,rail,Closed,,2,1,2015-01-01,2023-06-30
    T,turnout,A,,1,,2015-01-01,
    T-switch,switch,,T,,,2015-01-01,
    T-blade,switch_blade,,T-switch,,,2015-01-01,
    T-crossing,crossing,,T,,,2015-01-01,
    M,machine,B,,,,2015-01-01,
    M-motor,motor,,M,,,2015-01-01,
    M-clutch,clutch,,M,,,2015-01-01,
    NEW,signal,B,,,,2024-12-31,
    S1,sensor,A,,,,,
    S2,sensor,B,,,,,
"""
FAILED = {
    "R1": ["2020-12-31", "2022-12-31"],
    "OLD": ["2021-05-01"],
    "T-crossing": ["2020-06-01", "2022-01-15", "2023-12-31"],
    "T-blade": ["2023-02-01"],
    "M-motor": ["2021-03-01", "2024-11-01"],
    "S1": [f"{year}-{month:02}-10" for year in range(2020, 2025) for month in (2, 6, 11)],
    "S2": ["2022-07-07"],
}
TONNAGE = pl.DataFrame({"track_id": [1, 2, 3], "gross_mt": [50, 20, 0]}).join(
    pl.DataFrame({"year": range(2015, 2025)}), how="cross"
)
NO_BACKTEST = "[forecast]\nbacktest_years = 0"
YEAR = 365 / 365.25


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    failures = pl.DataFrame({"asset_id": FAILED.keys(), "failed_on": FAILED.values()})
    files = {"assets": ASSETS, "failures": failures.explode("failed_on"), "tonnage": TONNAGE}
    root = write(tmp_path_factory.mktemp("forecast"), NO_BACKTEST, **files)
    run(root)
    return root


@pytest.fixture(scope="module")
def forecasts(root):
    return query(root, "FROM marts.failure_forecast")


@pytest.fixture(scope="module")
def status(root):
    return {row["asset_id"]: row for row in query(root, "FROM marts.asset_status").to_dicts()}


@pytest.fixture(scope="module")
def history(root):
    return history_of(root)


def expected(forecasts, level, entity_id, **others):
    rows = forecasts.filter(level=level, entity_id=entity_id, **others).sort("horizon_days")
    return rows["expected_failures"].to_numpy()


def given_laws(history, spread=1.0, **by_type):
    """Laws whose draws have their scale times `spread` or over it."""
    laws = []
    for asset_type in history.cohorts["asset_type"]:
        law = by_type.get(asset_type)
        draws = law and replace(law, scale=law.scale * np.tile([spread, 1 / spread], 5))
        laws.append(CohortLaw(law, draws, "own_data" if law else "assumed", 0, "", 0.0))
    return CohortLaws(tuple(laws))


def number(history, asset_id):
    return history.assets["asset_id"].index_of(asset_id)


def test_means_add_up_from_assets_to_stations_and_the_network(forecasts):
    totals = (
        forecasts.filter(pl.col("level").is_in(["asset", "station", "network"]))
        .group_by("horizon_days", "level", pl.col("asset_type") == "(all)")
        .agg(pl.col("expected_failures").sum())
        .sort("horizon_days")["expected_failures"]
    )
    by_horizon = totals.to_numpy().reshape(4, 5)
    np.testing.assert_allclose(by_horizon / by_horizon[:, :1], 1, rtol=1e-12)
    assert (np.diff(by_horizon[:, 0]) > 0).all()


def test_an_assembly_is_the_sum_of_its_parts_at_any_depth(forecasts):
    def own(*parts):
        return sum(expected(forecasts, "asset", part) for part in parts)

    assert expected(forecasts, "turnout", "T") == pytest.approx(own("T-blade", "T-crossing"))
    assert expected(forecasts, "assembly", "T-switch") == pytest.approx(own("T-blade"))
    assert expected(forecasts, "assembly", "M") == pytest.approx(own("M-motor", "M-clutch"))
    assert own("T", "T-switch", "M").tolist() == [0] * 4
    assert forecasts.filter(asset_type="turnout")["level"].unique().to_list() == ["asset"]


@pytest.mark.parametrize("column", ["reliability", "reliability_next_year"])
def test_an_assembly_is_as_reliable_as_its_parts_in_series(status, column):
    for whole, first, second in (("T", "T-blade", "T-crossing"), ("M", "M-motor", "M-clutch")):
        assert 0 < status[whole][column] < status[first][column] < 1
        assert status[whole][column] == pytest.approx(
            status[first][column] * status[second][column]
        )


def test_bounds_are_whole_numbers_about_the_mean(forecasts):
    mean, low, high = forecasts.select("expected_failures", "^failures_.*$").drop_nulls()
    assert ((low <= mean) & (mean <= high) & (low % 1 == 0) & (high % 1 == 0)).all()
    assert (
        not forecasts.select("level", "entity_id", "asset_type", "horizon_days")
        .is_duplicated()
        .any()
    )


def test_a_removed_asset_and_its_closed_station_get_no_forecast(forecasts, status):
    assert not {"OLD", "Closed"} & set(forecasts["entity_id"])
    assert (status["OLD"]["failures"], status["OLD"]["reliability"]) == (1, None)


def test_a_track_with_no_traffic_expects_no_failures(forecasts):
    assert forecasts.filter(entity_id="R3")["failures_hi"].to_list() == [0] * 4


def test_an_asset_with_no_law_is_null_and_counted_and_explained(root, forecasts, status):
    unknown = forecasts.filter(pl.col("expected_failures").is_null())
    assert set(unknown.select("entity_id", "asset_type").rows()) == {
        (place, "signal") for place in ("NEW", "B", "(network)")
    }
    assert set(forecasts.filter(entity_id="B", asset_type="(all)")["assets_without_forecast"]) == {
        1
    }
    assert status["NEW"]["reliability"] is None
    (message,) = query(root, "FROM ops.data_quality WHERE check_name = 'no_forecast'")["message"]
    assert "1 asset (signal)" in message


def test_a_record_moves_a_forecast_only_part_of_the_way(forecasts):
    busy, quiet = (expected(forecasts, "asset", name, horizon_days=365)[0] for name in ("S1", "S2"))
    assert 1 / 5 < quiet < 16 / 10 < busy < 15 / 5


def test_a_section_is_forecast_from_the_age_of_each_rail(history):
    prediction = predict(history, given_laws(history, rail=Weibull(3, 1500)), (365,))
    r1, life = number(history, "R1"), stats.weibull_min(3, scale=1500)
    ages = np.array([500] * 38 + [200, 100])
    lasts = (life.sf(ages + 50 * YEAR) / life.sf(ages)) ** prediction.multiplier(365)[0][r1]
    assert prediction.coming[365].mean[r1] == pytest.approx(np.sum(1 - lasts), rel=1e-3)


def test_a_short_lived_crossing_is_replaced_again_and_again(history):
    prediction = predict(history, given_laws(history, crossing=Weibull(4, 80)), (1825,))
    crossing = number(history, "T-crossing")
    scale = 80 * prediction.multiplier(1825)[0][crossing] ** -0.25
    lives = scale * np.random.default_rng(0).weibull(4, (40_000, 12))
    failed_at = lives[lives[:, 0] > 50].cumsum(axis=1) - 50
    simulated = np.mean(np.sum(failed_at < 5 * 50 * YEAR, axis=1))
    assert simulated > 3
    assert prediction.coming[1825].mean[crossing] == pytest.approx(simulated, rel=0.02)


def test_an_uncertain_law_widens_the_bounds_and_leaves_the_mean(history):
    sure, unsure = (
        predict(history, given_laws(history, spread, sensor=Exponential(5000)), (1825,)).counts(
            1825
        )
        for spread in (1, 2)
    )
    s1 = number(history, "S1")
    assert unsure.mean[s1] == sure.mean[s1]
    # The draws give half and twice the count, which is 0.75 of it either side of their mean.
    assert unsure.variance[s1] > sure.variance[s1] + (0.75 * sure.mean[s1]) ** 2


def test_a_log_that_fell_silent_long_ago_counts_for_less(history):
    laws, s1 = given_laws(history, sensor=Exponential(5000)), number(history, "S1")
    fresh, stale = (
        predict(replace(history, as_of=date(year, 12, 31)), laws, (365,)).multiplier(365)
        for year in (2024, 2034)
    )
    assert stale[0][s1] < fresh[0][s1]
    assert stale[1][s1] > fresh[1][s1]


def test_batches_sent_elsewhere_give_the_same_digits(history, monkeypatch):
    def elsewhere(function, items):
        return [
            call(item) for call, item in pickle.loads(pickle.dumps([(function, i) for i in items]))
        ]

    def rows(spread):
        return forecast_rows(history, predict(history, laws, (30, 90, 365, 1825), spread), 0.9)

    laws = given_laws(history, rail=Weibull(3, 1500), crossing=Weibull(4, 80))
    here = rows(map)
    monkeypatch.setattr(coming, "_UNITS_IN_A_BATCH", 2)
    assert_frame_equal(rows(elsewhere), here, check_exact=True)


@pytest.mark.parametrize(("stations", "whole"), [(1, False), (30, False), (5000, True)])
def test_a_large_network_is_sampled_by_station(stations, whole):
    station_no = np.arange(100_000) % stations
    rows = multipliers._sample(np.arange(100_000), station_no, 6000)
    assert 5000 < len(rows) < 6500
    assert (set(np.bincount(station_no[rows])) == {0, 20}) == whole


def test_a_large_cohort_worked_alone_gives_the_same_forecast(history, monkeypatch):
    laws = given_laws(history, rail=Weibull(2.0, 3000.0), crossing=Weibull(2.0, 60.0))
    stacked = predict(history, laws, (1825,)).coming[1825]
    monkeypatch.setattr(stacks, "_ALONE", 1)
    np.testing.assert_allclose(predict(history, laws, (1825,)).coming[1825], stacked, rtol=1e-12)


def test_turnouts_with_elements_do_not_dilute_those_logged_as_a_whole(tmp_path):
    """Each P fails through its crossing, and once itself; each W twice a year. N is like a W."""
    assets = "asset_id,asset_type,design,parent_id,observed_from\nN,turnout,R50,,2024-12-31\n"
    failures = "asset_id,failed_on\nP0,2022-01-01\n"
    for i in range(10):
        assets += f"W{i},turnout,R65,,\nP{i},turnout,R65,,\nC{i},crossing,R65,P{i},\n"
        for year in range(2020, 2025):
            failures += f"W{i},{year}-03-01\nW{i},{year}-11-01\nC{i},{year}-07-01\n"
    run(write(tmp_path, NO_BACKTEST, assets=assets, failures=failures))
    rows = query(tmp_path, "FROM marts.failure_forecast WHERE horizon_days = 365")
    found = [expected(rows, "turnout", name)[0] for name in ("W1", "N", "P1")]
    assert found == pytest.approx([2, 2, 1 + 1 / 50], rel=0.01)


def test_one_asset_with_nothing_else_known_is_listed_without_figures(tmp_path):
    run(write(tmp_path, assets="asset_id,asset_type\nX,crossing\n"))
    rows = query(tmp_path, "FROM marts.failure_forecast")
    assert len(rows) == rows["expected_failures"].null_count() == 5 * 4
    assert query(tmp_path, "FROM marts.backtest").is_empty()


def test_a_burst_on_the_last_day_forecasts_at_most_a_failure_a_day(tmp_path):
    assets = "asset_id,asset_type,installed_on\n" + "".join(
        f"{i},pump,2010-01-01\n" for i in range(20)
    )
    failures = "asset_id,failed_on\n1,2018-03-01\n" + "0,2024-12-31\n" * 300
    history = history_of(write(tmp_path, assets=assets, failures=failures))
    mean = predict(history, given_laws(history, pump=Weibull(0.3, 50)), (365,)).coming[365].mean
    assert mean[1:].max() < mean[0] < 365
