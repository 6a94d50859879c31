"""Repairs, risk factors, seasons, relaying and unknown ages, from the files to the forecast."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest

from railcast.demo.ageing_track import AS_OF, KINDS, write_track
from railmath import mean_cumulative_count, repaired_lives
from schemas.results.forecasts import HORIZONS_DAYS
from schemas.settings import Settings
from tasks.fit.of_assets import of_assets
from tasks.fit.step import fit_laws
from tasks.forecast.over_time import curve_rows, monthly_rows
from tasks.forecast.step import forecast_of, predict
from tests.workspaces import history_of, write


def forecast(history, **settings):
    laws = fit_laws(history, Settings(**settings))
    prediction = predict(history, laws, HORIZONS_DAYS)
    year = prediction.coming[365].mean
    by_id = dict(zip(history.assets["asset_id"], year, strict=True))
    return SimpleNamespace(
        history=history, laws=laws, prediction=prediction, year=year, by_id=by_id
    )


@pytest.fixture(scope="module")
def track(tmp_path_factory):
    @cache
    def of_kind(kind, seed=0):
        root = tmp_path_factory.mktemp(kind)
        truth = write_track(root, kind, seed, stations=100)
        found = forecast(history_of(root, AS_OF))
        found.truth = truth
        found.in_order = np.array([found.by_id[name] for name in truth.assets["asset_id"]])
        return found

    return of_kind


@pytest.mark.parametrize("kind", KINDS)
def test_totals_are_within_a_tenth_of_the_truth_at_every_horizon(track, kind):
    ratios = [
        [
            found.prediction.coming[days].mean.sum() / e.sum()
            for days, e in found.truth.expected.items()
        ]
        for found in (track(kind), track(kind, 1))
    ]
    assert np.mean(ratios, axis=0) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("kind", "part"),
    [
        ("repaired_turnouts", pl.col("age_mt") < 200),
        ("curves", pl.col("radius_m").fill_nan(9999) < 600),
        ("curves", pl.col("radius_m").is_nan()),
    ],
)
def test_young_turnouts_and_sharp_curves_and_straight_track_get_their_due(track, kind, part):
    found = track(kind)
    rows = found.truth.assets.select(part).to_series().to_numpy()
    assert found.in_order[rows].sum() == pytest.approx(
        found.truth.expected[365][rows].sum(), rel=0.15
    )


def test_the_record_shows_repairs_and_a_setting_overrules_it(track):
    found = track("repaired_turnouts")
    assert (found.laws[0].is_repaired, found.laws[0].after_failure_basis) == (
        True,
        "as the record shows",
    )
    settings = Settings(usage={"after_failure": {"turnout": "replaced"}})
    assert not fit_laws(found.history, settings)[0].is_repaired


def test_the_record_shows_replacements(tmp_path):
    days = np.cumsum(700 * np.random.default_rng(0).weibull(3, (30, 9)), axis=1).astype(int)
    failures = "asset_id,failed_on\n" + "".join(
        f"{i},{date(2016, 1, 1) + timedelta(int(day))}\n"
        for (i, _), day in np.ndenumerate(days)
        if day < 3280
    )
    assets = "asset_id,asset_type,installed_on\n" + "".join(
        f"{i},pump,2016-01-01\n" for i in range(30)
    )
    (law,) = forecast(history_of(write(tmp_path, assets=assets, failures=failures))).laws
    assert (law.is_repaired, law.after_failure_basis) == (False, "as the record shows")


def test_a_useless_column_has_rate_ratios_near_one_and_a_curve_has_its_own(track):
    rows = of_assets(track("curves").history, Settings(), map).risk_factors
    assert rows.filter(factor="maker")["rate_ratio"].to_list() == pytest.approx([1] * 4, abs=0.1)
    ratios = dict(rows.filter(factor="radius_m")["level", "rate_ratio_hi"].rows())
    assert ratios.keys() == {"per doubling", "(blank)"}
    assert max(ratios.values()) < 0.6


def test_a_place_keeps_its_multiplier_when_it_is_relaid(track):
    found = track("relaid_on_condition")
    is_relaid = found.history.assets["asset_id"].str.ends_with("r").to_numpy()
    is_active, multiplier = found.prediction.network.is_active, found.prediction.multiplier(365)[0]
    is_new = is_relaid & is_active & (found.history.assets["all_failures"] == 0).to_numpy()
    assert multiplier[is_new].mean() > 1.3 * multiplier[is_active & ~is_relaid].mean()


def test_undated_rails_age(track):
    found = track("half_undated")
    undated = ~found.history.assets["is_age_known"].to_numpy()
    growth = found.prediction.coming[1825].mean[undated].sum() / found.year[undated].sum()
    truth = found.truth.expected
    assert growth == pytest.approx(truth[1825][undated].sum() / truth[365][undated].sum(), rel=0.04)


def test_the_months_follow_the_season_and_add_up_to_the_year(track):
    found = track("seasons")
    rows = monthly_rows(found.history, found.laws, found.prediction, 0.9).filter(asset_type="(all)")
    assert rows["month"][0] == date(2025, 12, 1)
    assert rows["expected_failures"].sum() == pytest.approx(found.year.sum(), rel=0.02)
    quarter = found.prediction.coming[90].mean.sum()
    assert rows["expected_failures"][:3].sum() == pytest.approx(quarter, rel=0.01)
    assert rows["expected_failures"][1] > 2.5 * rows["expected_failures"][7]


def test_a_planned_renewal_ends_the_old_units_failures(track):
    found = track("repaired_turnouts")
    oldest = found.history.assets["now"].arg_max()
    plans = pl.DataFrame({"asset_no": [oldest], "renewed_on": [AS_OF + timedelta(90)]})
    coming = predict(replace(found.history, planned_renewals=plans), found.laws, (90, 365)).coming
    new = found.laws[0].law.cumulative_hazard(
        found.history.assets["annual_usage"][oldest] * 275 / 365.25
    )
    before = found.prediction.coming[90].mean[oldest]
    assert coming[90].mean[oldest] == pytest.approx(before)
    assert coming[365].mean[oldest] - before == pytest.approx(
        new * found.prediction.multiplier(365)[0][oldest], rel=0.02
    )


def test_failures_that_are_not_kept_move_nothing(track):
    history = track("seasons").history
    doubled = history.failures[np.repeat(np.arange(len(history.failures)), 2)]
    is_kept = np.arange(len(doubled)) % 2 == 0
    outlook = forecast_of(replace(history, failures=doubled), is_kept, Settings())[2]
    np.testing.assert_array_equal(outlook.annual_failures, track("seasons").year)


def test_guessed_usage_moves_no_other_asset_and_follows_its_own_record(track):
    history = track("seasons").history
    is_guessed = (history.assets["station"] == "S0").to_numpy()
    guessed = replace(history, assets=history.assets.with_columns(is_usage_assumed=is_guessed))
    quiet = history.failures.filter(~is_guessed[history.failures["asset_no"]])
    busy, silent = forecast(guessed).year, forecast(replace(guessed, failures=quiet)).year
    np.testing.assert_allclose(busy[~is_guessed], silent[~is_guessed], rtol=1e-9)
    assert busy[is_guessed].sum() > 2 * silent[is_guessed].sum()


def test_any_stretch_fails_in_proportion_to_its_length(tmp_path):
    assets = "asset_id,asset_type,length_km,installed_on,observed_from\nold,pipe,5,2000-01-01,\n"
    assets += "short,pipe,0.5,2000-01-01,2025-01-01\nlong,pipe,2,2000-01-01,2025-01-01\n"
    failures = "asset_id,failed_on\n" + "".join(
        f"old,{year}-{month}-{year - 2010}\n"
        for year in range(2020, 2025)
        for month in (2, 5, 8, 11)
    )
    found = forecast(history_of(write(tmp_path, assets=assets, failures=failures)))
    assert [found.by_id[n] for n in ("short", "long", "old")] == pytest.approx(
        [0.4, 1.6, 4], rel=0.1
    )


def test_a_burst_on_one_day_counts_for_less_than_as_many_separate_finds(tmp_path):
    rng = np.random.default_rng(0)
    owner = np.repeat(np.arange(60), rng.poisson(6 * rng.gamma(2, 0.5, 60)))
    visits = zip(
        owner, rng.integers(0, 1826, len(owner)), rng.geometric(0.3, len(owner)), strict=True
    )
    visits = [*visits, ("burst", 900, 20), *(("spread", 45 + 90 * i, 1) for i in range(20))]
    failures = "asset_id,asset_type,failed_on,count\n" + "".join(
        f"{name},geometry,{date(2020, 1, 1) + timedelta(int(day))},{n}\n" for name, day, n in visits
    )
    found = forecast(history_of(write(tmp_path, failures=failures)))
    assert found.by_id["burst"] < found.by_id["spread"] / 2


def test_one_campaign_of_finds_is_not_taken_for_sudden_wear(tmp_path):
    assets = "asset_id,asset_type,track_id,length_km,installed_on,prior_mt,observed_from\n"
    assets += "R,rail,1,10,2010-01-01,400,2020-01-01\n"
    days = (date(2024, 11, 1) + timedelta(i) for i in range(40))
    failures = "asset_id,failed_on\n" + "".join(f"R,{day}\n" for day in days)
    tonnage = "track_id,period_start,period_end,gross_mt\n1,2020-01-01,2024-12-31,200"
    found = forecast(history_of(write(tmp_path, assets=assets, failures=failures, tonnage=tonnage)))
    assert 5 * 8 <= found.prediction.coming[1825].mean[0] < 5 * 40


@pytest.fixture(scope="module")
def locomotives(shared_workspace):
    return forecast(history_of(shared_workspace("locomotives"), date(2020, 12, 31)))


def test_real_engines_are_found_repaired_with_the_published_power_laws(locomotives):
    assert locomotives.laws.is_repaired.all()
    found = [value for c in locomotives.laws for value in (c.law.shape, c.law.scale / 24)]
    assert found == pytest.approx([4.062, 1420, 1.405, 555], rel=0.015)


@pytest.mark.parametrize(
    ("design", "days", "published"),
    [
        ("valve_seats", 400, 0.659),
        ("valve_seats", 600, 1.014),
        ("valve_seats", 700, 1.543),
        ("cylinders", 1200, 0.625),
    ],
)
def test_real_engines_have_the_published_mean_cumulative_counts(
    locomotives, design, days, published
):
    engines = locomotives.history.assets.filter(design=design)
    failed = locomotives.history.failures.join(engines, "asset_no", "semi")
    lives = repaired_lives(failed["position"], engines["exit"])
    assert mean_cumulative_count(lives, 24 * days) == pytest.approx(published, abs=0.0005)


def test_real_cylinders_forecast_does_not_run_away(locomotives):
    """118 were replaced in the last year, and the bare power law gives 263 for the next."""
    rows = (locomotives.history.assets["design"] == "cylinders").to_numpy()
    assert 100 < locomotives.year[rows].sum() < 1.5 * 118
    assert locomotives.prediction.coming[1825].mean[rows].sum() < 5 * 1.5 * 118


def test_a_repaired_machines_curve_is_the_chance_of_no_failure(locomotives):
    rows = curve_rows(locomotives.history, locomotives.laws, locomotives.prediction)
    assert set(rows.filter(days_ahead=0)["reliability"]) == {1}
    np.testing.assert_allclose(
        rows.filter(days_ahead=365)["reliability"], np.exp(-locomotives.year), rtol=0.01
    )
