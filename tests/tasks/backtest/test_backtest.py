import shutil
from datetime import date

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import stats

from flows import graph
from flows.session import start_run
from railcast.demo.known_truth import AS_OF, KnownTruth, Scenario
from railcast.demo.workspace import write_demo
from tasks.backtest.fingerprints import fingerprints
from tasks.backtest.step import backtest
from tasks.backtest.verdict import judge
from tasks.usage.step import measure
from tests.workspaces import query, run, write

ORIGINS = [date(2022, 12, 31), date(2023, 12, 31)]
NO_OUTCOMES = pl.DataFrame({"observed": [0]})
TRUTH = KnownTruth(Scenario(stations=12, years=3), seed=0)


def backtest_of(root, as_of=AS_OF):
    with start_run(root, as_of=as_of, say=lambda line: None) as started:
        graph.load(started)
        backtest(started, measure(started.store, started.settings, as_of))
        return started.store.frame(
            "SELECT * EXCLUDE (run_id, as_of) FROM marts.backtest ORDER BY ALL"
        )


def digests(root):
    with start_run(root, as_of=AS_OF, say=lambda line: None) as started:
        graph.load(started)
        return list(
            fingerprints(
                started.store, started.settings, dict.fromkeys(ORIGINS, NO_OUTCOMES)
            ).values()
        )


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    root = TRUTH.write(tmp_path_factory.mktemp("backtest"))
    return root, backtest_of(root)


@pytest.fixture
def root(first_night, tmp_path):
    return shutil.copytree(first_night[0], tmp_path / "copy")


def test_an_origin_has_a_whole_year_of_log_on_each_side(first_night, root):
    assert first_night[1]["origin"].unique().sort().to_list() == ORIGINS
    assert backtest_of(root, date(2024, 12, 30))["origin"].unique().to_list() == ORIGINS[:1]


def test_the_baselines_scores_match_a_direct_count(first_night):
    first, last, came = (np.bincount(y["asset"], minlength=len(TRUTH.kind)) for y in TRUTH.log)
    rows = first_night[1].filter(origin=ORIGINS[1], level="station")
    forecast, observed = TRUTH.by_station(last), TRUTH.by_station(came)
    low, high = np.nan_to_num(stats.poisson.interval(0.9, forecast))
    outside = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
    row = rows.filter(model="last_year", asset_type="(all)").row(0, named=True)
    assert (row["entities"], row["observed_failures"]) == (12, came.sum())
    assert row["rmse"] == pytest.approx(np.sqrt(np.mean((forecast - observed) ** 2)))
    assert row["bias"] == pytest.approx(np.mean(forecast - observed))
    assert row["coverage"] == pytest.approx(np.mean(outside == 0))
    assert row["interval_score"] == pytest.approx(np.mean(high - low + 2 / 0.1 * outside))

    mean = TRUTH.by_station(first + last) / 2
    for model in ("own_mean", "three_year_mean"):
        row = rows.filter(model=model, asset_type="(all)").row(0, named=True)
        assert row["rmse"] == pytest.approx(np.sqrt(np.mean((mean - observed) ** 2)), rel=1e-3)

    # Traffic is steady, so the network's rate gives the mean year, and 2024 has 366 days.
    rails = first_night[1].filter(origin=ORIGINS[1], level="network", asset_type="rail")
    is_rail = TRUTH.kind == 0
    bias = (first + last)[is_rail].sum() / 2 * 366 / 365.25 - came[is_rail].sum()
    assert rails.filter(model="network_rate")["bias"].item() == pytest.approx(bias, rel=1e-6)


def test_data_after_an_origin_cannot_change_its_forecast(first_night, root):
    later = {
        "failures_late": "asset_id,failed_on\n" + "A000001,2023-01-01\n" * 40,
        "tonnage_late": "track_id,year,month,gross_mt\n0,2023,1,30\n",
        "axle_loads": "track_id,measured_on,axle_load_t,axles\n0,2023-01-01,30,1000\n",
        "assets_late": "asset_id,asset_type,track_id,installed_on\nZ,crossing,0,2023-01-01\n",
    }
    plans = "[usage]\ntraffic_growth = 1\nfuture_axle_load_t = 30"
    before, after = (
        scores.filter(origin=ORIGINS[0], level="network").select(
            "asset_type",
            "model",
            "observed_failures",
            mean=pl.col("bias") + pl.col("observed_failures"),
        )
        for scores in (first_night[1], backtest_of(write(root, plans, **later)))
    )
    assert (after["observed_failures"] - before["observed_failures"]).max() == 40
    np.testing.assert_allclose(after["mean"], before["mean"], rtol=1e-12)


def test_the_next_night_reuses_the_scores_and_they_equal_fresh_ones(first_night, root, tmp_path):
    next_day = {
        "failures_2025": "asset_id,failed_on\nA000001,2025-01-01\n",
        "tonnage_2025": "track_id,period_start,period_end,gross_mt\n0,2025-01-01,2025-01-01,0.1\n",
    }
    known = digests(root)
    assert digests(write(root, "[usage]\ntraffic_growth = 0", **next_day)) == known
    fresh = write(TRUTH.write(tmp_path / "fresh"), **next_day)
    for workspace in (root, fresh):
        assert_frame_equal(
            backtest_of(workspace, date(2025, 1, 1)), first_night[1], check_exact=True
        )


@pytest.mark.parametrize(
    ("change", "is_stale"),
    [
        ({"failures_more": "asset_id,failed_on\nA000001,2024-12-31\n"}, [False, True]),
        ({"tonnage_more": "track_id,year,gross_mt\n0,2022,1\n"}, [True, True]),
        ({"assets_more": "asset_id,asset_type\nZ,rail\n"}, [True, True]),
        ({"settings": "confidence = 0.8"}, [True, True]),
    ],
)
def test_a_correction_makes_stale_the_origins_that_it_bears_on(root, change, is_stale):
    before = digests(root)
    assert [a != b for a, b in zip(before, digests(write(root, **change)), strict=True)] == is_stale


@pytest.mark.parametrize(
    ("rmse", "failures", "stations", "verdict"),
    [
        (0.9, 50, 9, "better"),
        (1.01, 50, 9, "level"),
        (1.2, 50, 9, "worse"),
        (1.2, 900, 9, "level"),
        (1.1, 5, 9, None),
        (1.1, 50, 1, None),
    ],
)
def test_the_verdict_is_against_the_best_baseline_and_needs_grounds(
    rmse, failures, stations, verdict
):
    scores = pl.DataFrame(
        {"model": ["railcast", "last_year", "own_mean"], "rmse": [rmse, 2.0, 1.0]}
    ).with_columns(
        level=pl.lit("station"),
        asset_type=pl.lit("(all)"),
        entities=stations,
        observed_failures=failures,
        calibrated_coverage=0.9,
        top_fifth_share=0.5,
    )
    (row,) = judge(scores).to_dicts()
    assert (row["best_baseline"], row["verdict"]) == ("own_mean", verdict)
    assert (row["why_none"] is None) == (verdict is not None)


def test_on_the_demo_stations_beat_every_baseline_and_are_covered(tmp_path):
    write_demo(tmp_path, stations=24, seed=1, until=AS_OF)
    stations = backtest_of(tmp_path).filter(level="station", asset_type="(all)")
    error = dict(stations.group_by("model").agg((pl.col("rmse") ** 2).mean()).rows())
    assert error.pop("railcast") < min(error.values())
    assert 0.87 <= stations.filter(model="railcast")["coverage"].mean() <= 0.98


@pytest.fixture(scope="module")
def real_railway(shared_workspace):
    root = shared_workspace("ras2015")
    run(root, date(2012, 12, 31))
    return root


def test_each_real_section_gets_a_forecast(real_railway):
    sql = "FROM marts.failure_forecast WHERE level = 'asset' AND horizon_days = 365"
    assert query(real_railway, sql)["expected_failures"].count() == 461


def sections(root, year, model):
    rows = query(root, "FROM marts.backtest WHERE level = 'asset' AND asset_type = '(all)'")
    return rows.filter(origin=date(year - 1, 12, 31), model=model).row(0, named=True)


@pytest.mark.parametrize("year", [2011, 2012])
def test_real_sections_are_forecast_no_worse_than_by_last_years_count(real_railway, year):
    model, baseline = (sections(real_railway, year, name) for name in ("railcast", "last_year"))
    assert model["rmse"] <= baseline["rmse"]
    assert model["coverage"] >= 0.87


def test_real_sections_beat_the_best_baseline_with_calibrated_bounds(real_railway):
    sql = "FROM marts.backtest_verdict WHERE is_headline"
    (row,) = query(real_railway, sql).to_dicts()
    assert (row["level"], row["years"], row["verdict"]) == ("asset", 3, "better")
    assert row["calibrated_coverage"] == pytest.approx(0.9, abs=0.03)


def test_real_sections_bounds_cover_at_most_97_percent_in_2011(real_railway):
    assert sections(real_railway, 2011, "railcast")["coverage"] <= 0.97
