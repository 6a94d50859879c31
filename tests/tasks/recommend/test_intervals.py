import math

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from railmath import Exponential, Weibull

LAW = Exponential(400_000.0)
ASSETS = """
    asset_id,asset_type,parent_id,track_id,length_km,installed_on,base_interval_days,removed_on
    quiet,rail,,quiet,2,2020-01-01,,
    middling,rail,,middling,2,2020-01-01,,
    busy,rail,,busy,2,2020-01-01,,
    stale,rail,,stale,2,2020-01-01,,
    unrecorded,rail,,other,2,,,
    closed,rail,,closed,2,2020-01-01,,
    own,rail,,quiet,2,2020-01-01,45.9,
    lax,rail,,quiet,2,2020-01-01,200,
    gone,rail,,quiet,2,2020-01-01,,2023-01-01
    points,turnout,,quiet,,2020-01-01,60,
    switch,switch,points,,,2020-01-01,,
    blade,switch_blade,switch,,,2020-01-01,20,
    railcar,machine,,,,2023-01-01,,
    motor,motor,railcar,,,2023-01-01,,
    clutch,clutch,railcar,,,2023-01-01,,
    unread,machine,,,,2023-01-01,,
    detector,device,,quiet,,2023-01-01,,
"""
TONNAGE = """
    track_id,year,gross_mt
    quiet,2024,10
    middling,2024,50
    busy,2024,120
    closed,2024,0
    stale,2022,5
"""
MILEAGE = """
    asset_id,read_on,odometer_km
    railcar,2023-01-01,0
    railcar,2024-12-31,146000
"""


@pytest.fixture(scope="module")
def bench(bench_of):
    return bench_of(assets=ASSETS, tonnage=TONNAGE, mileage=MILEAGE)


@pytest.fixture(scope="module")
def without_law(bench):
    return bench.decide()


def days_of(intervals, *names):
    return [intervals[name]["interval_days"] for name in names or sorted(intervals)]


def break_share(between_mt):
    """The delay-time sum, term by term."""
    delay = stats.weibull_min(2, scale=30 / math.gamma(1.5))
    spans = (integrate.quad(delay.cdf, k * between_mt, (k + 1) * between_mt)[0] for k in range(12))
    return sum(0.85 * 0.15**k * span / between_mt for k, span in enumerate(spans))


def test_every_asset_in_service_gets_an_interval_with_no_law_at_all(without_law):
    assert len(without_law) == 16 and "gone" not in without_law
    for row in without_law.values():
        assert row["interval_days"] >= 1 and row["reason"].endswith(".")
        assert row["evidence"] == "assumed"


def test_the_base_interval_follows_the_traffic(without_law):
    assert days_of(without_law, "closed", "quiet", "middling", "busy") == [30, 30, 15, 10]
    assert without_law["middling"]["interval_mt"] == pytest.approx(50 * 15 / 366, rel=0.005)


def test_missing_or_stale_tonnage_takes_the_busiest_band(without_law):
    assert days_of(without_law, "stale", "unrecorded") == [10, 10]
    assert "out of date" in without_law["stale"]["reason"]
    assert "no tonnage records" in without_law["unrecorded"]["reason"]


def test_an_assets_own_base_rounds_down_and_yields_to_the_statutory_maximum(without_law):
    assert days_of(without_law, "own", "lax") == [45, 90]
    assert without_law["lax"]["binding_rule"] == "statutory_maximum"


def test_a_turnout_is_inspected_as_often_as_its_neediest_element(without_law):
    assert days_of(without_law, "points", "switch") == [20, 20]
    assert without_law["points"]["binding_asset_id"] == "blade"
    assert "its part blade" in without_law["points"]["reason"]


def test_a_part_is_held_to_the_statutory_maximum_of_its_assembly(bench):
    found = bench.decide(factor=2, inspection={"max_interval_days": {"turnout": 14}})
    assert days_of(found, "points", "blade") == [7, 7]
    assert (found["blade"]["max_interval_days"], found["blade"]["evidence"]) == (14, "published")


def test_a_turnout_with_no_failures_of_its_own_shows_its_elements_risk_and_evidence(bench):
    is_assembly = bench.history.assets["is_assembly"].to_numpy()
    evidence = np.where(is_assembly, "assumed", "pooled")
    found = bench.decide(LAW, defects=np.where(is_assembly, 0, 5), evidence=evidence)
    assert found["points"]["evidence"] == "pooled"
    assert found["points"]["risk_based_interval_days"] == found["blade"]["risk_based_interval_days"]


def test_a_limit_in_tonnes_holds_and_one_for_another_type_leaves_rails_at_90_days(bench):
    found = bench.decide(
        inspection={"max_interval_mt": {"rail": 1}, "max_interval_days": {"raill": 5}}
    )
    assert days_of(found, "middling", "closed") == [7, 30]
    assert found["closed"]["max_interval_days"] == 90
    assert 'Did you mean "rail"' in bench.findings["limit_for_unknown_type"]


def test_the_risk_based_interval_is_the_longest_that_meets_the_target(bench):
    row = bench.decide(LAW, defects=60)["middling"]
    daily_mt = row["interval_mt"] / row["interval_days"]
    at, after = (60 * break_share(daily_mt * (row["interval_days"] + more)) for more in (0, 1))
    assert row["binding_rule"] == "service_failure_target"
    assert at <= 2 * 0.05 < after
    assert row["expected_service_failures_per_year"] == pytest.approx(at, rel=1e-4)


def test_it_is_said_when_even_the_shortest_interval_misses_the_target(bench):
    found = bench.decide(LAW, defects=500)
    assert (found["busy"]["interval_days"], found["busy"]["is_target_missed"]) == (3, True)
    assert "misses the target" in found["busy"]["reason"]
    assert not found["closed"]["is_target_missed"]
    assert "busy" in bench.findings["target_missed"]


def test_a_machine_takes_the_gamma_percent_life_of_its_parts_in_series(bench):
    found = bench.decide(LAW)
    days = -math.log(0.9) * 400_000 / 200
    assert days_of(found, "motor", "railcar") == [int(days), int(days / 3)]
    assert found["railcar"]["binding_rule"] == "gamma_percent_life"


def test_an_ageing_part_is_judged_from_its_present_age(bench):
    life_km = (146_000**3 - math.log(0.9) * 200_000**3) ** (1 / 3)
    found = bench.decide(Weibull(3.0, 200_000.0))
    assert found["motor"]["interval_days"] == pytest.approx((life_km - 146_000) / 200, abs=1.5)


def test_a_machine_with_thin_data_or_no_mileage_takes_the_cautious_default(bench):
    assert days_of(bench.decide(Exponential(1e9)), "unread", "railcar") == [30, 365]
    assert days_of(bench.decide(Exponential(1e9), n_failures=2), "railcar") == [30]


def test_a_device_takes_its_test_interval_and_reason(bench):
    number = bench.history.assets["asset_id"].index_of("detector")
    row = bench.decide(device_tests=[(number, 2.0, True, "published", "By its parts.")])["detector"]
    assert (row["interval_days"], row["binding_rule"]) == (2, "device_test")
    assert (row["reason"], row["evidence"]) == ("By its parts.", "published")
    missed = bench.decide(device_tests=[(number, 1.0, False, "published", "Even daily.")])
    assert missed["detector"]["is_target_missed"] and not row["is_target_missed"]


def test_extension_is_refused_while_the_delay_time_is_only_assumed(bench):
    found = bench.decide(LAW, defects=0.01, inspection={"allow_extension": True})
    assert days_of(found, "quiet", "busy") == [30, 10]


def test_the_budget_lengthens_only_sections_with_sound_data(bench):
    is_busy = (bench.history.assets["asset_id"] == "busy").to_numpy()
    for n_failures, is_lengthened in ((100, True), (2, False)):
        bench.decide(LAW, defects=np.where(is_busy, 5, 0.001), n_failures=n_failures)
        plan = bench.table("inspection_budget")
        assert (plan["quiet"]["optimal_interval_days"] > 30) == is_lengthened
        assert all(plan[name]["optimal_interval_days"] <= 10 for name in ("stale", "unrecorded"))
        assert max(row["optimal_interval_days"] for row in plan.values()) <= 90
        spent, budget = (
            sum(r[f"{k}_test_km"] for r in plan.values()) for k in ("optimal", "current")
        )
        assert spent <= budget * (1 + 1e-9)


def test_a_budget_too_small_for_the_limits_keeps_to_them_and_says_so(bench):
    bench.decide(LAW, defects=1, inspection={"budget_km_per_year": 1})
    assert bench.table("inspection_budget")["busy"]["optimal_interval_days"] == 90
    assert "budget_too_small" in bench.findings


def scaled(assets, traffic=1.0, wear=1.0):
    return assets.with_columns(
        pl.col("annual_usage") * traffic, pl.col("annual_equivalent_usage") * traffic * wear
    )


@settings(max_examples=12)
@given(seed=st.integers(0, 10_000), target=st.floats(1e-4, 1), worse=st.floats(1, 3))
def test_heavier_axles_more_traffic_or_a_stricter_target_never_lengthen_an_interval(
    bench, seed, target, worse
):
    rng, size = np.random.default_rng(seed), len(bench.history.assets)
    assets = scaled(bench.history.assets, rng.lognormal(0, 1, size))
    defects, factor = rng.lognormal(0, 3, size), rng.choice([1, 1.3, 2.5], size)

    def decide(traffic=1.0, wear=1.0, strictness=1.0):
        targets = {f"target_per_{per}_year": target / strictness for per in ("km", "unit")}
        found = bench.decide(
            LAW,
            assets=scaled(assets, traffic, wear),
            defects=defects * traffic * wear,
            factor=factor * wear,
            inspection=targets,
        )
        return np.array(days_of(found))

    before = decide()
    for change in ("traffic", "wear", "strictness"):
        assert (decide(**{change: worse}) <= before).all()


@settings(max_examples=20)
@given(seed=st.integers(0, 10_000), most_days=st.integers(1, 400), most_mt=st.floats(2, 30))
def test_no_interval_passes_its_limits_or_its_base_whatever_is_missing(
    bench, without_law, seed, most_days, most_mt
):
    rng, size = np.random.default_rng(seed), len(bench.history.assets)
    assets = bench.history.assets.with_columns(
        pl.col("is_usage_assumed", "is_usage_stale") | pl.Series(rng.random(size) < 0.3)
    )
    limits = {"max_interval_days": {"rail": most_days}, "max_interval_mt": {"rail": most_mt}}
    defects = rng.choice([np.nan, 0, 1e-300, 0.1, 1e9], size)
    found = bench.decide(LAW, assets=assets, defects=defects, inspection=limits)
    for name, row in found.items():
        assert 1 <= row["interval_days"] <= row["base_interval_days"]
        if row["asset_type"] == "rail":
            assert row["interval_days"] <= min(most_days, without_law[name]["base_interval_days"])
            assert row["interval_mt"] <= most_mt
