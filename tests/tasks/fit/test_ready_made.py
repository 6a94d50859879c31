import numpy as np
import polars as pl
import pytest
from scipy import stats

from railcast.demo.papers import bilajari_curve
from railmath.laws.published import BILAJARI
from tests.workspaces import query, run

CURVE = bilajari_curve().drop("cohort")
QUANTILES = {"cohort": "Bilajari", "method": "quantile_regression"}
LIFE_DATA = """
    cohort,usage,failed,count,unit
    machines,384615.4,1,10,km
    unfailed,100,0,10,km
    unused,0,0,3,km
    last,7798,0,1,
    last,13760,1,1,
    Bilajari 8,10,1,1,km
    mixed,10,1,1,km
    mixed,20,1,1,KM
    mixed,500,1,1,hours
    """


@pytest.fixture(scope="module")
def ready(fit_files):
    curves = {
        "Bilajari": CURVE,
        "Bilajari 8": CURVE.head(8),
        "long": CURVE.with_columns(length_km=1000.0),
        "steps": CURVE.with_columns(pl.col("failures_per_km").diff().fill_null(0.9)),
        "totals": CURVE.with_columns(pl.col("failures_per_km") * 100),
        "flat": CURVE.with_columns(failures_per_km=0.0),
        "one point": CURVE.head(1),
        "dwindling": CURVE.with_columns(length_km=np.linspace(100, 1, 11)),
    }
    counts = [curve.with_columns(cohort=pl.lit(name)) for name, curve in curves.items()]
    return fit_files(
        "[fit]\ngamma_percent = 99",
        life_data=LIFE_DATA,
        failure_counts=pl.concat(counts, how="diagonal"),
    )


def one(table, **key):
    return table.filter(**key).row(named=True)


def test_the_reference_fits_are_met_through_a_whole_run(shared_workspace):
    root = shared_workspace("life")
    run(root)
    fits = query(root, "FROM marts.lifetime_fits WHERE method = 'mle'")
    for expected in pl.read_csv(root / "expected.csv").iter_rows(named=True):
        found = one(fits, cohort=expected.pop("cohort"), family=expected.pop("family"))
        for name, value in expected.items():
            assert found[name] == (value and pytest.approx(value, rel=5e-4))


def test_the_quantile_method_gives_the_published_law_and_its_error(ready):
    fit = one(ready.lifetime_fits, **QUANTILES)
    assert (fit["location"], fit["scale"]) == pytest.approx((2877.16, 1023.72), abs=0.005)
    assert (fit["location"], fit["scale"]) == pytest.approx(
        (BILAJARI.location, BILAJARI.scale), abs=0.005
    )
    assert fit["mean_error"] == pytest.approx(0.1684, abs=5e-5)


def test_the_norms_stand_beside_the_fixed_one(ready):
    norms = ready.tonnage_norms.filter(**QUANTILES)
    assert norms["limit_per_km"].to_list() == [4, 6]
    assert norms["tonnage_mt"].to_list() == pytest.approx([1216, 1420], abs=0.5)
    assert norms["ratio_to_norm"].to_list() == pytest.approx([1216 / 500, 1420 / 500], rel=1e-3)


def test_a_curve_shows_the_observed_points_and_no_others(ready):
    curve = ready.reliability_curves.filter(**QUANTILES).drop_nulls("observed_per_km")
    assert curve.select("usage", "observed_per_km").to_numpy() == pytest.approx(CURVE.to_numpy())


def test_the_selected_law_fits_bilajari_within_seven_percent(ready):
    fit = one(ready.lifetime_fits, cohort="Bilajari", is_selected=True)
    assert fit["family"] == "exponential_normal_competing"
    assert (fit["location"], fit["scale"]) == pytest.approx((2287, 524), abs=0.5)
    assert fit["mean_error"] == pytest.approx(0.064, abs=5e-4)


def test_fitted_on_eight_points_the_selected_law_is_within_twofold_on_the_rest(ready):
    curve = ready.reliability_curves.filter(cohort="Bilajari 8 (failure_counts)", is_selected=True)
    ahead = curve.filter(pl.col("usage").is_in([1300.0, 1400.0, 1500.0]))
    assert ahead["is_extrapolated"].all()
    assert (ahead["failures_per_km"] / CURVE["failures_per_km"][8:]).is_between(0.5, 2).all()


def test_a_mixture_can_be_rebuilt_from_its_row(ready):
    key = {"cohort": "Bilajari", "family": "exponential_normal_mixture"}
    fit, point = one(ready.lifetime_fits, **key), one(ready.reliability_curves, **key, usage=1300)
    wear = stats.truncnorm(-fit["location"] / fit["scale"], np.inf, fit["location"], fit["scale"])
    share = fit["sudden_share"]
    expected = share * np.exp(-1300 / fit["sudden_scale"]) + (1 - share) * wear.sf(1300)
    assert point["reliability"] == pytest.approx(expected)


@pytest.mark.parametrize("method", ["mle", "quantile_regression"])
def test_a_hundred_times_the_track_narrows_the_bounds_tenfold(ready, method):
    norms = ready.tonnage_norms.filter(family="truncated_normal", method=method, limit_per_km=4)
    width = dict(norms.select("cohort", pl.col("tonnage_mt_hi") - pl.col("tonnage_mt_lo")).rows())
    assert width["Bilajari"] / width["long"] == pytest.approx(10, rel=0.2)
    assert "assume 10 km" in ready.findings["assumed_curve_length"]


def test_track_that_leaves_a_curve_does_not_change_what_was_observed(ready):
    fit = one(ready.lifetime_fits, cohort="dwindling", method="quantile_regression")
    assert fit["location"] == pytest.approx(2877.16, abs=0.005)
    assert fit["n_units"] == pytest.approx(100 * 80)


def test_the_track_machine_figures_are_in_the_table(ready):
    fit = one(ready.lifetime_fits, cohort="machines", is_selected=True)
    names = ("mean_life", "mean_life_lo", "mean_life_hi", "b10_life", "gamma_life")
    expected = [384_615, 226_748, 708_916, 40_523, -np.log(0.99) * 384_615]
    assert [fit[name] for name in names] == pytest.approx(expected, abs=1)
    assert fit["failure_rate"] == pytest.approx(2.6e-6)


@pytest.mark.parametrize(
    ("cohort", "family", "method", "status"),
    [
        ("unfailed", "weibull", "mle", "no_failures"),
        ("unused", "exponential", "mle", "no_exposure"),
        ("last", "weibull", "mle", "no_finite_maximum"),
        ("flat", "truncated_normal", "quantile_regression", "no_failures"),
        ("one point", "truncated_normal", "quantile_regression", "too_few_failures"),
        ("one point", "weibull", "mle", "no_finite_maximum"),
    ],
)
def test_a_fit_with_no_estimate_says_why(ready, cohort, family, method, status):
    fit = one(ready.lifetime_fits, cohort=cohort, family=family, method=method)
    assert (fit["status"], fit["is_selected"], fit["scale"]) == (status, False, None)


def test_no_failures_still_bound_the_rate(ready):
    fit = one(ready.lifetime_fits, cohort="unfailed", family="exponential")
    assert fit["failure_rate_hi"] == pytest.approx(-np.log(0.05) / 1000)
    assert fit["mean_life_hi"] is None


def test_impossible_curves_are_reported_and_not_fitted(ready):
    assert not ready.lifetime_fits["cohort"].is_in(["steps", "totals"]).any()
    assert '"totals" was not fitted: at 500 Mt' in ready.findings["impossible_failure_curve"]


def test_lifetimes_in_different_units_are_fitted_apart(ready):
    fits = ready.lifetime_fits.filter(pl.col("cohort").str.starts_with("mixed"), is_selected=True)
    assert dict(fits.select("cohort", "scale").rows()) == pytest.approx(
        {"mixed (KM)": 15, "mixed (hours)": 500}
    )


def test_with_no_input_the_step_is_skipped(fit_files):
    assert fit_files().said.startswith("Skipped fit")
