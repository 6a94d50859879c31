"""A log of single failures, made to add up to the Bilajari table."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from railcast.demo.papers import BILAJARI_FAILURES_PER_KM

# 1,250 km turn every published figure into a whole number of failures.
SECTIONS, SECTION_KM = 25, 50
FILES = {
    "assets": pl.DataFrame({"asset_id": range(SECTIONS)}).with_columns(
        asset_type=pl.lit("rail"),
        design=pl.lit("R65"),
        track_id=1,
        length_km=SECTION_KM,
        installed_on=date(2010, 1, 1),
    ),
    "tonnage": pl.DataFrame({"track_id": 1, "year": range(2010, 2025), "gross_mt": 100}),
}
NEW_FAILURES = np.diff(np.round(np.multiply(BILAJARI_FAILURES_PER_KM, 1250)), prepend=0).astype(int)
DAYS = np.repeat([date(year, 12, 1) for year in range(2014, 2025)], NEW_FAILURES)
LOG = pl.DataFrame({"failed_on": DAYS.tolist(), "asset_id": np.arange(len(DAYS)) % SECTIONS})
FROM_NEW = "[usage]\nlog_start = 2010-01-01"


@pytest.fixture(scope="module")
def logged(fit_files):
    return fit_files(FROM_NEW, **FILES, failures=LOG)


def test_the_log_gives_the_same_law_and_error_as_the_table(logged):
    fit = logged.lifetime_fits.filter(method="quantile_regression")
    found = fit.select("location", "scale", "mean_error").row()
    assert found == pytest.approx((2877.16, 1023.72, 0.1684), rel=3e-4)


def test_the_observed_curve_is_the_count_per_km(logged):
    curve = logged.reliability_curves.filter(pl.col("usage") % 100 == 0, is_selected=True)
    observed = curve.drop_nulls("observed_per_km")["observed_per_km"].to_list()
    assert observed == pytest.approx([0, 0, 0, 0, *BILAJARI_FAILURES_PER_KM])


def test_norms_stay_in_gross_tonnes_under_heavy_axles(fit_files, logged):
    axles = "track_id,measured_on,axle_load_t\n1,2010-06-01,27\n1,2024-06-01,27\n"
    heavy = fit_files(FROM_NEW, **FILES, failures=LOG, axle_loads=axles)
    key = {"family": "weibull", "method": "mle"}
    scale, usual = (run.lifetime_fits.filter(**key)["scale"][0] for run in (heavy, logged))
    norms, expected = (run.tonnage_norms.filter(**key)["tonnage_mt"] for run in (heavy, logged))
    assert scale > 1.05 * usual
    assert norms.to_list() == pytest.approx(expected.to_list(), rel=1e-5)


def test_a_log_that_starts_late_is_not_read_as_rails_that_never_failed(fit_files):
    rng = np.random.default_rng(0)
    mt = 6000 * rng.weibull(2.0, SECTIONS * SECTION_KM * 80)
    mt = mt[(mt > 800) & (mt < 1499)]
    days = np.datetime64("2010-01-01") + (mt * 3.6525).astype("timedelta64[D]")
    log = pl.DataFrame({"failed_on": days, "asset_id": np.arange(len(mt)) % SECTIONS})
    late = fit_files("[usage]\nlog_start = 2018-01-01", **FILES, failures=log)
    curve = late.reliability_curves.filter(is_selected=True)
    observed = dict(curve.select("usage", "observed_per_km").rows())
    assert observed[700] is None
    assert observed[1400] == pytest.approx(80 * -np.expm1(-((1400 / 6000) ** 2)), rel=0.15)


def test_rails_with_no_log_take_the_published_law_unchanged(fit_files):
    unlogged = fit_files(**FILES)
    assert unlogged.law["rail R65"].evidence == "published"
    norms = unlogged.tonnage_norms.filter(is_selected=True)
    assert norms["tonnage_mt"].to_list() == pytest.approx([1216, 1420], abs=0.5)
    assert (norms["tonnage_mt_hi"] > 1.5 * norms["tonnage_mt_lo"]).all()


def test_rails_that_age_in_hours_get_nothing_that_is_stated_in_tonnes(fit_files):
    few = fit_files(FROM_NEW, assets=FILES["assets"], failures=LOG.head(3))
    assert few.law["rail R65"].evidence == "own_data"
    assert few.tonnage_norms.is_empty()
    assert "quantile_regression" not in few.lifetime_fits["method"]
