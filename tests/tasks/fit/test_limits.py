"""What the fit says, and declines to say, of awkward records."""

import numpy as np
import polars as pl
import pytest

from tasks.fit.risk_factors import factors_of


@pytest.fixture(scope="module")
def awkward(fit_files):
    rng = np.random.default_rng(0)
    humps = np.concatenate([rng.normal(centre, 8, 150) for centre in (100, 400, 900)])
    rows = [
        *(("humps", usage, 1, 1) for usage in humps),
        *(("large", usage, 1, 1) for usage in 50 * rng.gamma(4, 1, 6000)),
        *[("rare", 300, 1, 2), ("rare", 900, 1, 1), ("rare", 1500, 0, 5000)],
    ]
    life_data = pl.DataFrame(rows, ["cohort", "usage", "failed", "count"], orient="row")
    settings = """
        [fit]
        families = ["weibull"]
        [forecast]
        risk_factors = ["radius"]
        [usage]
        after_failure = { pumps = "repaired" }
    """
    return fit_files(settings, life_data=life_data, assets="asset_id,asset_type\nP,pump\n")


def test_a_life_far_beyond_the_data_is_not_given(awkward):
    row = awkward.lifetime_fits.filter("is_selected", cohort="rare").row(0, named=True)
    assert (row["b10_life"], row["b10_life_hi"], row["mean_life"]) == (None, None, None)
    assert row["b10_life_lo"] == 3 * 1500


def test_a_law_is_reported_only_when_it_is_rejected_by_a_margin_that_matters(awkward):
    selected = awkward.lifetime_fits.filter("is_selected", pl.col("cohort") != "rare")
    assert selected["chi_square_p"].max() < 0.001
    assert "humps" in awkward.findings["law_rejected"]
    assert "large" not in awkward.findings["law_rejected"]


def test_settings_that_name_nothing_are_reported(awkward):
    assert "radius" in awkward.findings["risk_factor_unused"]
    assert "pumps, but the types are pump" in awkward.findings["after_failure_unused"]


def test_a_repaired_law_has_the_mean_count_beside_it(fit_files):
    assets = "asset_id,asset_type,installed_on\nA,machine,2020-01-01\nB,machine,2020-01-01\n"
    failures = "asset_id,failed_on\n" + "".join(
        f"{name},{year}-{month}-15\n"
        for year in range(2020, 2025)
        for name, month in ("A3", "A6", "B9")
    )
    found = fit_files(
        '[usage]\nafter_failure = { machine = "repaired" }', assets=assets, failures=failures
    )
    assert set(found.lifetime_fits["after_failure", "n_units"].rows()) == {("repaired", 2)}
    curve = found.reliability_curves.filter("is_selected", ~pl.col("is_extrapolated")).sort("usage")
    assert curve["mean_count", "observed_mean_count"].row(-1) == pytest.approx((7.5, 7.5))


def factor(cells):
    given = pl.DataFrame({"value": cells}).with_row_index("asset_no").with_columns(name=pl.lit("x"))
    (found,) = factors_of(given.drop_nulls(), np.arange(len(cells)), np.ones(len(cells)))
    return found


@pytest.mark.parametrize(
    "cells",
    [
        ["350.5", "1,200", "2,400.0", None],
        ["350,5", "1 200", "2400", " "],
        ["3.505e2", "+1200", "2'400", ""],
    ],
)
def test_numbers_in_any_spelling_give_the_same_covariates(cells):
    found, plain = factor(cells), factor(["350.5", "1200", "2400", None])
    assert found.levels == ["per doubling", "(blank)"]
    np.testing.assert_allclose(found.covariates.toarray(), plain.covariates.toarray())


@pytest.mark.parametrize(
    ("cells", "levels"),
    [
        (["Oak", "oak", "steel", None], ["(blank)", "Oak", "steel"]),
        (["0", "1", "1"], ["0", "1"]),
        (["0", "300", "600", "900"], ["per doubling", "0"]),
        (["1960", "1990", "2020"], ["per 10 more"]),
        (["-4", "0", "3"], ["per 1 more"]),
    ],
)
def test_a_column_is_read_as_words_or_as_a_power_or_as_a_slope(cells, levels):
    assert factor(cells).levels == levels
