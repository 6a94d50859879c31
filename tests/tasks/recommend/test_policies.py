import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railmath import Exponential
from railmath.inspection.delay import DelayTime
from schemas.errors import UsageError
from schemas.settings.loading import parse_settings

LAW = Exponential(1e5)
COSTS = {"inspection": {"rail": 20}, "service_failure": {"rail": 1e5}}
N = 12


@pytest.fixture(scope="module")
def bench(bench_of):
    """A line of twelve sections, tested every 10 Mt with a mean delay of 30, and a siding."""
    sections = pl.DataFrame(
        {"asset_id": [f"R{n:02}" for n in range(N)], "km_from": range(0, 2 * N, 2)}
    )
    sections = sections.with_columns(km_to=pl.col("km_from") + 2, track_id=pl.lit("1"))
    siding = pl.DataFrame({"asset_id": "siding", "km_from": 0, "km_to": 2, "track_id": "2"})
    assets = pl.concat([sections, siding]).with_columns(
        asset_type=pl.lit("rail"), base_interval_days=20, installed_on=pl.lit("2024-01-01")
    )
    return bench_of(
        assets=assets,
        tonnage="track_id,year,gross_mt\n1,2024,183\n",
        failures="""
            asset_id,failed_on,found_by,count
            R00,2024-01-02,service,58
            R00,2024-07-01,inspection,471
            R00,2024-12-30,inspection,471
            siding,2024-07-01,service,20
        """,
    )


def days_of(intervals):
    return np.array([intervals[name]["interval_days"] for name in sorted(intervals)])


def test_a_track_with_no_tonnage_moves_neither_the_delay_nor_the_budget_of_others(bench):
    found = bench.decide(
        LAW, defects=np.r_[np.geomspace(0.01, 3, N), 0], inspection={"policy": "budget"}
    )
    risky = bench.decide(
        LAW, defects=np.r_[np.geomspace(0.01, 3, N), 50], inspection={"policy": "budget"}
    )
    assert found["R00"]["delay_mean_mt"] == pytest.approx(30, rel=0.02)
    assert list(days_of(found)[:N]) == list(days_of(risky)[:N])
    assert risky["siding"]["interval_days"] < found["siding"]["interval_days"] == 20


def test_the_budget_policy_sets_the_intervals_and_the_comparison_adds_them_up(bench):
    found = bench.decide(
        LAW, defects=np.r_[np.geomspace(0.01, 3, N), 0], inspection={"policy": "budget"}
    )
    assert (
        list(days_of(found)) == bench.frame("inspection_budget")["optimal_interval_days"].to_list()
    )
    assert found["R00"]["interval_days"] > 20 and found["R05"]["binding_rule"] == "budget_plan"
    base, budget, rules = bench.frame("policy_comparison").rows(named=True)
    assert budget["is_chosen"] and not rules["is_chosen"]
    assert budget["test_km"] == pytest.approx((2 * 365.25 / days_of(found)).sum())
    assert budget["test_km"] <= base["test_km"] and budget["rail_breaks"] < base["rail_breaks"]


@pytest.mark.parametrize("factor", [1.2, 1.7, 2.5])
def test_heavy_axles_never_leave_the_budget_with_more_breaks_than_the_base(bench, factor):
    is_heavy = np.arange(N + 1) < N / 2
    bench.decide(LAW, defects=np.where(is_heavy, 0.1, 1), factor=np.where(is_heavy, factor, 1))
    base, budget, _ = bench.frame("policy_comparison")["rail_breaks"]
    assert budget <= base


def test_the_cost_policy_gives_the_interval_that_a_search_finds_cheapest(bench):
    defects = np.geomspace(0.001, 30, N + 1)
    found = bench.decide(LAW, defects=defects, inspection={"policy": "cost"}, costs=COSTS)
    days = np.arange(3, 91)
    share = DelayTime(2, 0.85).break_share(days * 0.5 / found["R00"]["delay_mean_mt"])
    cheapest = days[(40 * 365.25 / days + 1e5 * defects[:N, None] * share).argmin(axis=1)]
    assert days_of(found)[:N] == pytest.approx(cheapest, abs=1)


def test_a_plan_in_runs_keeps_one_interval_for_at_least_that_far(bench):
    defects = np.random.default_rng(1).lognormal(-1, 2, N + 1)
    found = bench.decide(LAW, defects=defects, inspection={"policy": "budget", "min_run_km": 6})
    spells = pl.Series(days_of(found)[:N]).rle().struct["len"]
    assert len(spells) > 1 and spells.min() >= 3


@settings(max_examples=10)
@given(st.integers(0, 1000), st.sampled_from(["budget", "cost"]), st.sampled_from([0, 5]))
def test_limits_heavy_axles_and_thin_data_bind_under_every_policy(bench, seed, policy, least):
    rng = np.random.default_rng(seed)
    is_stale, factor = rng.random(N + 1) < 0.3, rng.choice([1, 1, 2], N + 1)
    given_ = {
        "defects": rng.choice([np.nan, 0, 0.001, 20], N + 1),
        "factor": factor,
        "costs": COSTS,
    }
    given_["assets"] = bench.history.assets.with_columns(is_usage_stale=is_stale)
    limits = {"max_interval_days": {"rail": 40}, "min_run_km": least}
    by_rules = days_of(bench.decide(LAW, inspection=limits, **given_))
    days = days_of(bench.decide(LAW, inspection=limits | {"policy": policy}, **given_))
    assert (by_rules <= 20).all() and (days <= 40).all() and (days[factor > 1] <= 10).all()
    assert (days <= by_rules)[is_stale].all()


def test_the_cost_policy_is_refused_without_prices():
    with pytest.raises(UsageError, match=r"costs\.inspection"):
        parse_settings({"inspection": {"policy": "cost"}}, "railcast.toml")


@pytest.fixture(scope="module")
def assemblies(bench_of):
    """Only crossings and welds have failures. The crossing of `emptied` is removed."""
    return bench_of(
        assets="""
            asset_id,asset_type,parent_id,track_id,length_km,installed_on,removed_on
            emptied,turnout,,1,,2024-01-01,
            gone,crossing,emptied,,,2024-01-01,2024-06-01
            driven,turnout,,1,,2024-01-01,
            motor,device,driven,,,2024-01-01,
            sound,turnout,,1,,2024-01-01,
            frog,crossing,sound,,,2024-01-01,
            section,rail,,1,2,2024-01-01,
            joint,weld,section,,,2024-01-01,
        """,
        tonnage="track_id,year,gross_mt\n1,2024,50\n",
        failures="""
            asset_id,failed_on,found_by,count
            frog,2024-01-02,service,10
            frog,2024-07-01,inspection,40
            joint,2024-07-01,service,10
            joint,2024-12-30,inspection,40
        """,
    )


def by_cost(bench):
    is_turnout = (bench.history.assets["asset_type"] == "turnout").to_numpy()
    return bench.decide(
        LAW,
        defects=np.where(is_turnout, np.nan, 0.001),
        evidence=np.where(is_turnout, "assumed", "own_data"),
        inspection={"policy": "cost", "max_interval_days": {"turnout": 25}},
        costs={
            "inspection": {"turnout": 100, "rail": 100},
            "service_failure": {"crossing": 100, "weld": 100},
        },
    )


def test_an_assembly_passes_its_base_only_on_the_record_of_its_parts_on_the_track(assemblies):
    found = by_cost(assemblies)
    assert [found[name]["interval_days"] for name in ("emptied", "driven", "sound")] == [15, 15, 25]


def test_the_parts_of_a_rail_do_not_take_its_tests_to_be_free(assemblies):
    assert by_cost(assemblies)["section"]["interval_days"] == 15


@pytest.mark.parametrize(
    "choice", [{"policy": "budget"}, {"policy": "cost"}, {"allow_extension": True}]
)
def test_a_year_of_zero_tonnage_takes_no_interval_past_its_base(bench, choice):
    usage = pl.when(asset_id="R01").then(0.0).otherwise("annual_usage")
    assets = bench.history.assets.with_columns(annual_usage=usage, annual_equivalent_usage=usage)
    defects = np.r_[3, 0, np.full(N - 1, 0.001)]
    found = bench.decide(LAW, defects=defects, assets=assets, inspection=choice, costs=COSTS)
    assert found["R01"]["interval_days"] == 20 < found["R02"]["interval_days"]
