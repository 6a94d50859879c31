from datetime import timedelta

import pytest

from railmath import Exponential, Weibull
from railmath.inspection.delay import DelayTime
from tests.workspaces import AS_OF

LAW = Weibull(2.5, 250.0)
PRICES = {"failure": {"crossing": 5000}, "renewal": {"crossing": 1000}}


@pytest.fixture(scope="module")
def bench(bench_of):
    return bench_of(
        assets="""
            asset_id,asset_type,track_id,length_km,installed_on
            frog,crossing,1,,2024-01-01
            undated,crossing,1,,
            section,rail,1,2,2024-01-01
        """,
        tonnage="track_id,year,gross_mt\n1,2024,25\n",
    )


def costs(bench, law, prices, **more):
    bench.decide(law, defects=0.1, then=["renewals"], costs=prices, **more)
    return bench.table("cost_plan")


def test_a_unit_is_renewed_at_the_age_that_relife_finds_cheapest(bench):
    # relife 3.0.0's AgeReplacementPolicy, for a scale of 10 years and a rate of ln 1.04.
    row = costs(bench, LAW, PRICES | {"discount_rate": 0.04})["frog"]
    assert row["renewal_usage"] == pytest.approx(25 * 5.0708, rel=0.01)
    assert row["annual_cost_planned"] == pytest.approx(321.87, rel=0.01)
    assert row["annual_cost_planned"] < row["annual_cost_now"]
    assert abs(row["renewal_on"] - AS_OF - timedelta(365.25 * (5.0708 - 1))) < timedelta(20)


def test_a_stretch_is_renewed_at_the_closed_form_of_the_power_law(bench):
    prices = {"failure": {"rail": 6000}, "renewal": {"rail": 60_000}}
    found = costs(bench, Weibull(2.5, 3000.0), prices)
    assert found["section"]["renewal_usage"] == pytest.approx(
        3000 * (10 / 80 / 1.5) ** 0.4, rel=0.01
    )
    assert list(found) == ["section"]


def test_the_tonnage_norm_holds_the_cheapest_age(bench):
    assert costs(bench, LAW, PRICES, renewal={"norm_mt": {"crossing": 80}})["frog"][
        "renewal_usage"
    ] == pytest.approx(80)


def test_no_price_puts_off_a_part_that_is_over_its_stress_limit(bench):
    assert costs(bench, LAW, PRICES, is_over_stress=True)["frog"]["renewal_on"] == AS_OF


def test_with_no_wear_or_no_age_no_renewal_pays_and_failures_are_all_the_cost(bench):
    found = costs(bench, Exponential(250.0), PRICES)
    for row in (found["frog"], found["undated"]):
        assert row["renewal_usage"] is None
        assert row["annual_cost_planned"] == pytest.approx(500, rel=0.01)


def test_a_price_for_renewal_alone_gives_no_yearly_cost(bench):
    row = costs(bench, LAW, {"renewal": {"crossing": 1000}})["frog"]
    assert row["annual_cost_now"] is row["annual_cost_planned"] is None
    assert bench.frame("policy_comparison")["annual_cost"].count() == 0


def test_a_bad_year_saves_no_more_breaks_than_the_life_that_is_costed_has(bench):
    prices = {"inspection": {"crossing": 1}, "service_failure": {"crossing": 1e6}} | PRICES
    bench.decide(Exponential(250.0), defects=20, then=["renewals"], costs=prices)
    row = bench.table("cost_plan")["frog"]
    # Over a life it fails once in ten years, whatever the coming year's forecast.
    missed = DelayTime(2, 0.85).break_share(3 * 25 / 365.25 / 30)
    assert row["interval_days"] == 3
    assert row["annual_cost_planned"] == pytest.approx(
        365.25 / 3 + 0.1 * (5000 + 1e6 * missed), rel=0.01
    )


def test_with_too_few_prices_the_cost_plan_keeps_the_interval_in_force(bench):
    bench.decide(LAW, defects=30, then=["renewals"], costs={"failure": {"rail": 6000}})
    in_force = bench.table("inspection_intervals")["section"]["interval_days"]
    assert bench.table("cost_plan")["section"]["interval_days"] == in_force < 20
