from datetime import timedelta

import numpy as np
import polars as pl
import pytest
from scipy import stats

from railmath import Exponential, TruncatedNormal, Weibull
from tests.workspaces import AS_OF

BILAJARI = TruncatedNormal(2877.16, 1023.72)
ASSETS = """
    asset_id,asset_type,parent_id,track_id,length_km,installed_on,prior_mt
    young,rail,,1,5,2024-01-01,
    old,rail,,1,5,2010-01-01,600
    spent,rail,,1,1,2024-01-01,
    ageless,rail,,1,5,,
    idle,rail,,2,5,2024-01-01,
    siding,rail,,3,5,1960-01-01,
    points,turnout,,1,,2024-01-01,
    frog,crossing,points,,,2024-01-01,
    blade,switch_blade,points,,,,
    detector,device,,,,2024-01-01,
"""


@pytest.fixture(scope="module")
def bench(bench_of):
    return bench_of(
        assets=ASSETS,
        tonnage="track_id,year,gross_mt\n1,2024,50\n2,2024,0\n",
        failures="asset_id,failed_on,count\nspent,2024-06-01,2\nspent,2024-12-01,2\n",
    )


def plan(bench, law, **more):
    bench.decide(law, then=["renewals"], **more)
    return bench.table("renewal_plan")


@pytest.fixture(scope="module")
def bilajari(bench):
    return plan(bench, BILAJARI)


def test_a_section_is_due_when_the_law_adds_the_failures_that_it_has_left(bilajari):
    life = stats.truncnorm(-2877.16 / 1023.72, np.inf, 2877.16, 1023.72)
    # It had none in its first 50 Mt, so all 4 per km are still to come.
    remaining = life.ppf(life.cdf(50) + 4 / 80) - 50
    row = bilajari["young"]
    assert row["remaining_usage"] == pytest.approx(remaining, rel=1e-4)
    assert abs(row["due_on"] - (AS_OF + timedelta(remaining / 50 * 366))) < timedelta(20)
    assert row["due_on_lo"] < row["due_on"] < row["due_on_hi"]
    assert bilajari["old"]["failures_per_km"] == pytest.approx(80 * life.cdf(600))


def test_a_section_at_its_limit_is_due_now(bilajari):
    row = bilajari["spent"]
    assert (row["due_on"], row["due_on_hi"], row["failures_per_km"]) == (AS_OF, AS_OF, 4)


def test_a_guessed_tonnage_gives_no_date(bilajari):
    row = bilajari["siding"]
    assert row["due_on"] is row["norm_due_on"] is None and "not on record" in row["reason"]


def test_a_section_with_no_traffic_is_never_due(bilajari):
    assert bilajari["idle"]["due_on"] is None and bilajari["idle"]["remaining_usage"] > 1000


def test_the_bounds_cover_nine_simulated_sections_in_ten(bench):
    level = stats.gamma(8, scale=1 / 8)
    law = Weibull(2.0, 5000.0)
    row = plan(bench, law, multipliers=(1, *level.ppf([0.05, 0.95])))["young"]
    rng = np.random.default_rng(3)
    hazards = rng.exponential(size=(4000, 400)) / level.rvs((4000, 1), random_state=rng)
    twentieth = 5000 * np.sqrt((50 / 5000) ** 2 + np.partition(hazards, 19)[:, 19]) - 50
    is_covered = (row["remaining_usage_lo"] < twentieth) & (twentieth < row["remaining_usage_hi"])
    assert is_covered.mean() == pytest.approx(0.9, abs=0.03)


def test_the_fixed_norm_binds_until_a_law_of_the_cohorts_own_revises_it(bench, bilajari):
    assert (bilajari["old"]["binding_rule"], bilajari["old"]["norm_due_on"]) == (
        "failures_per_km",
        AS_OF,
    )
    thin = plan(bench, BILAJARI, n_failures=2)
    assert (thin["old"]["binding_rule"], thin["old"]["due_on"]) == ("tonnage_norm", AS_OF)
    assert "age is unknown" in bilajari["ageless"]["reason"]


def test_the_norm_is_in_gross_tonnes_while_heavy_axles_spend_life_faster(bench):
    heavy = bench.history.assets.with_columns(
        pl.col("age", "now", "exit", "annual_equivalent_usage") * 2
    )
    found = plan(bench, Weibull(3.0, 20_000.0), assets=heavy, renewal={"norm_mt": {"rail": 700}})
    assert found["young"]["remaining_usage"] == pytest.approx(650)
    assert found["frog"]["remaining_usage"] == pytest.approx(10_000 * np.log(2) ** (1 / 3) - 50)


def test_an_element_is_due_at_its_median_life_within_the_bounds_of_its_law(bench):
    scales = np.linspace(200, 400, 201)
    row = plan(bench, Weibull(3.0, 300.0), draws=Weibull(np.full(201, 3.0), scales))["frog"]
    found = [row[f"remaining_usage{side}"] for side in ("_lo", "", "_hi")]
    assert found == pytest.approx(np.array([210, 300, 390]) * np.log(2) ** (1 / 3) - 50)


def test_what_has_no_age_or_no_wear_gets_no_date(bench):
    assert not {"points", "blade", "detector", "frog"} & set(plan(bench, Exponential(1000.0)))
    thin = plan(bench, Exponential(1000.0), n_failures=2)
    assert "too uncertain to show wear" in thin["frog"]["reason"]


def test_a_repaired_unit_is_due_when_it_fails_ten_times_as_often_as_a_young_one(bench):
    law = Weibull(2.5, 200.0)
    row = plan(bench, law, cohort={"is_repaired": True})["frog"]
    young = np.log(2) / (200 * np.log(2) ** 0.4)
    assert row["binding_rule"] == "failure_rate"
    assert law.hazard(50 + row["remaining_usage"]) == pytest.approx(10 * young, rel=0.01)


def test_no_date_is_given_far_beyond_the_data(bench):
    row = plan(bench, Weibull(3.0, 900.0), cohort={"oldest_usage": 100.0})["frog"]
    assert row["due_on"] is None and "not reached in the data" in row["reason"]


def test_a_date_that_rests_on_a_guessed_length_says_so(bench_of):
    bench = bench_of(
        assets="asset_id,asset_type,track_id,length_km\nmeasured,rail,1,1\nguessed,rail,1,\n",
        tonnage="track_id,year,gross_mt\n1,2024,50\n",
        failures="asset_id,failed_on,count\nmeasured,2024-06-01,5\nguessed,2024-06-01,5\n",
    )
    measured, guessed = (plan(bench, BILAJARI)[name] for name in ("measured", "guessed"))
    assert (measured["evidence"], guessed["evidence"]) == ("own_data", "assumed")
    assert guessed["reason"].startswith(measured["reason"] + " Its length is not on record")
