import pickle
from datetime import date

import numpy as np
import polars as pl
import pytest

from railmath import Exponential, Weibull
from tasks.cohort_laws import N_DRAWS
from tasks.fit.step import fit_laws

TRUTH = Weibull(2.5, 150.0)
START = date(2015, 1, 1)
# Each of these carries 30 Mt a year for ten years.
FEW = """
    asset_id,asset_type,design,track_id,installed_on,length_km,parent_id
    new,crossing,new,1,2024-12-01,,
    weak,crossing,weak,1,2015-01-01,,
    ageless,crossing,R65,1,,,
    idle,crossing,idle,2,2015-01-01,,
    old rail,rail,R65,1,,2,
    blade,switch_blade,R65,1,2015-01-01,,whole
    whole,turnout,R65,1,2015-01-01,,
    lone,stock_rail,R65,1,2015-01-01,,
    detector,device,D,,2024-12-01,,
    """


@pytest.fixture(scope="module")
def network(fit_files):
    renewals = np.cumsum(TRUTH.scale * np.random.default_rng(0).weibull(TRUTH.shape, (150, 12)), 1)
    asset, mt = np.nonzero(renewals < 299)[0], renewals[renewals < 299]
    days = np.datetime64(START) + (mt / 30 * 365.25).astype("timedelta64[D]")
    few = [
        *(("weak", date(year, 6, 1)) for year in range(2016, 2024)),
        *(("old rail", date(year, month, 1)) for year in range(2015, 2025) for month in (2, 8)),
        ("lone", date(2020, 1, 1)),
        ("idle", date(2020, 1, 1)),
    ]
    years = pl.DataFrame({"year": range(2015, 2025)})
    return fit_files(
        f"[usage]\nlog_start = {START}",
        assets_few=FEW,
        assets=pl.DataFrame({"asset_id": range(150)}).with_columns(
            asset_type=pl.lit("crossing"), design=pl.lit("R65"), track_id=1, installed_on=START
        ),
        tonnage=years.with_columns(track_id=1, gross_mt=30),
        tonnage_idle=years.with_columns(track_id=2, gross_mt=0),
        failures=pl.DataFrame({"asset_id": asset, "failed_on": days}),
        failures_few=pl.DataFrame(few, ["asset_id", "failed_on"], orient="row"),
        components="design,block,component,quantity,failure_rate_per_1e6h\nD,a,relay,2,25\n",
        life_data="cohort,usage,failed\ncrossing R65,5,1\n",
    )


def test_a_cohort_with_enough_failures_recovers_its_own_law(network):
    own, usage = network.law["crossing R65"], np.array([75.0, 150.0, 200.0])
    assert own.evidence == "own_data"
    assert own.law.reliability(usage) == pytest.approx(TRUTH.reliability(usage), abs=0.06)


@pytest.mark.parametrize("cohort", ["crossing new", "crossing idle"])
def test_a_cohort_with_next_to_no_usage_takes_the_law_of_its_type(network, cohort):
    borrowed = network.law[cohort]
    assert borrowed.evidence == "pooled"
    assert borrowed.law.mean_life() == pytest.approx(TRUTH.mean_life(), rel=0.1)
    assert borrowed.draws.scale.std() > 3 * network.law["crossing R65"].draws.scale.std()


def test_a_borrower_that_fails_often_gets_a_shorter_life_of_the_same_shape(network):
    weak, new = network.law["crossing weak"], network.law["crossing new"]
    assert (weak.evidence, weak.n_failures, weak.law.shape) == ("pooled", 8, new.law.shape)
    assert 300 / 9 < weak.law.mean_life() < 0.6 * new.law.mean_life()


def test_unknown_age_gets_a_constant_rate_for_each_rail(network):
    assert network.law["rail R65 (age unknown)"].law.scale == pytest.approx(2 * 80 * 300 / 20)
    assert isinstance(network.law["crossing R65 (age unknown)"].law, Exponential)
    assert network.tonnage_norms.is_empty()


def test_a_new_device_starts_from_its_parts_list(network):
    device = network.law["device D"]
    assert device.evidence == "published"
    assert device.law.hazard(0) == pytest.approx(2 * 25e-6, rel=0.03)


def test_with_nothing_to_borrow_a_few_failures_give_a_constant_rate(network):
    lone = network.law["stock_rail R65"]
    assert (lone.evidence, lone.law.family) == ("own_data", "exponential")
    assert lone.law.scale == pytest.approx(300)


def test_a_type_that_never_failed_is_assumed_half_a_failure_and_an_assembly_none(network):
    blade = network.law["switch_blade R65"]
    assert (blade.evidence, blade.law.scale) == ("assumed", pytest.approx(300 / 0.5))
    assert "switch_blade R65" in network.findings["type_without_failures"]
    assert network.law["turnout R65"].law is None


def test_the_table_selects_exactly_the_law_that_forecasts_use(network):
    selected = network.lifetime_fits.filter(is_selected=True, dataset="assets")
    expected = [
        (name, law.law.family, law.law.scale, law.evidence)
        for name, law in network.law.items()
        if law.law is not None
    ]
    assert selected.select("cohort", "family", "scale", "evidence").rows() == sorted(expected)


def test_life_data_gives_way_when_its_name_is_taken(network):
    names = network.lifetime_fits.filter(dataset="life_data")["cohort"].unique()
    assert names.to_list() == ["crossing R65 (life_data)"]


def test_laws_evaluate_over_assets_and_give_nan_where_there_is_none(network):
    cohort_no = network.history.assets["cohort_no"].to_numpy()
    ages = np.tile([40.0, 90.0], (len(cohort_no), 1))
    each = [network.laws[number].law for number in cohort_no]
    expected = [law.cumulative_hazard(ages[0]) if law else [np.nan] * 2 for law in each]
    hazard = network.laws.cumulative_hazard(cohort_no, ages)
    assert hazard == pytest.approx(np.array(expected), nan_ok=True)
    back = network.laws.inverse_cumulative_hazard(cohort_no, hazard)
    assert back == pytest.approx(ages + 0 * hazard, nan_ok=True)


def test_laws_fitted_elsewhere_without_tables_are_the_same_to_the_last_digit(network):
    def elsewhere(function, items):
        sent = pickle.loads(pickle.dumps((function, list(items))))
        return [pickle.loads(pickle.dumps(sent[0](item))) for item in sent[1]]

    again = fit_laws(network.history, network.settings, elsewhere)
    for law, other in zip(network.laws, again, strict=True):
        assert (law.law, law.basis) == (other.law, other.basis)
        if law.law is not None:
            assert law.draws.scale.shape == (N_DRAWS,)
            assert np.array_equal(law.draws.scale, other.draws.scale)


def test_only_the_allowed_families_are_selected(network):
    settings = network.settings.model_copy(
        update={"fit": network.settings.fit.model_copy(update={"families": ("lognormal",)})}
    )
    laws = dict(zip(network.law, fit_laws(network.history, settings), strict=True))
    assert laws["crossing R65"].law.family == "lognormal"
    assert laws["stock_rail R65"].law.family == "exponential"


def test_many_small_cohorts_are_pooled_and_keep_their_places_across_batches(fit_files):
    n = 900
    assets = pl.DataFrame({"asset_id": range(n), "design": [f"{i:03}" for i in range(n)]})
    failed = np.repeat(np.arange(n), np.arange(n) % 3)
    many = fit_files(
        f"[usage]\nlog_start = {START}",
        assets=assets.with_columns(asset_type=pl.lit("crossing"), track_id=1),
        tonnage=pl.DataFrame({"track_id": 1, "year": range(2015, 2025), "gross_mt": 30}),
        failures=pl.DataFrame({"asset_id": failed, "failed_on": date(2024, 12, 1)}),
    )
    assert [law.n_failures for law in many.laws] == [i % 3 for i in range(n)]
    assert [law.law.scale for law in many.laws] == pytest.approx([300] * n, rel=0.03)
    assert many.said == "Fitted 900 cohorts: 900 pooled by type"


def test_the_track_machine_figures_follow_from_a_register_odometers_and_a_log(fit_files):
    """The study's N and T are lost, so these are synthetic machines with its d and E."""
    machines = pl.DataFrame({"asset_id": [f"M{i}" for i in range(25)], "installed_on": START})
    generators = machines.with_columns(parent_id="asset_id", asset_id="G" + pl.col("asset_id"))
    fleet = fit_files(
        assets=machines.with_columns(asset_type=pl.lit("machine")),
        assets_parts=generators.with_columns(asset_type=pl.lit("generator")),
        mileage=machines.select("asset_id", read_on=date(2024, 12, 31), odometer_km=3_846_154 / 25),
        failures="asset_id,failed_on\n" + "".join(f"GM{i},{2015 + i}-07-01\n" for i in range(10)),
    )
    row = fleet.lifetime_fits.filter(cohort="generator", family="exponential")
    figures = row.select("mean_life", "mean_life_lo", "mean_life_hi", "gamma_life").row(0)
    assert figures == pytest.approx((384_615, 226_748, 708_916, 40_523), rel=5e-4)
    assert fleet.said == "Fitted 2 cohorts: 1 from own data, 1 through their parts"
