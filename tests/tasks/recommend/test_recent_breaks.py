from datetime import timedelta

import polars as pl
import pytest

from railmath import Exponential
from tests.workspaces import AS_OF

LAW = Exponential(1e5)
# Days ago of the failures in service, by track and km. Track `cut` is in pieces of 250 m.
BREAKS = {
    ("one", 1.0): [3, 20, 50],
    ("pair", 1.0): [3, 20],
    ("old", 1.0): [95, 100, 110],
    **{("cut", km): [10] for km in (0.6, 0.9, 1.4)},
    **{("far", km): [10] for km in (0.1, 4.0, 7.9)},
    **{("spread", km): [10] for km in (0.6, 2.8, 4.3)},
    ("usual", 1.0): list(range(5, 700, 25)),
}


@pytest.fixture(scope="module")
def bench(bench_of):
    sections = [
        (track, 0.0, 8.0 if track == "usual" else 2.0) for track in ("one", "pair", "old", "usual")
    ]
    sections += [("cut", n / 4, n / 4 + 0.25) for n in range(8)]
    sections += [("far", n * 2.0, n * 2.0 + 2) for n in range(4)]
    sections += [("spread", float(n), n + 1.0) for n in range(6)]
    assets = pl.DataFrame(sections, ["track_id", "km_from", "km_to"], orient="row").with_columns(
        asset_id=pl.format("{} {}", "track_id", "km_from"), asset_type=pl.lit("rail")
    )
    rows = [
        (track, km, AS_OF - timedelta(ago), "service")
        for (track, km), days in BREAKS.items()
        for ago in days
    ]
    rows += [("pair", n / 200, AS_OF - timedelta(2 * n), "inspection") for n in range(360)]
    return bench_of(
        assets=assets,
        turnouts="""
            asset_id,asset_type,parent_id,track_id
            points,turnout,,one
            frog,crossing,points,
            blade,switch_blade,points,
        """,
        tonnage=assets.select("track_id", year=2024, gross_mt=10).unique(),
        failures=pl.DataFrame(rows, ["track_id", "km", "failed_on", "found_by"], orient="row"),
        failures_of_parts="""
            asset_id,failed_on,found_by
            frog,2024-12-01,service
            frog,2024-12-20,service
            blade,2024-12-10,service
        """,
    )


def decide(bench, **inspection):
    is_usual = (bench.history.assets["track_id"] == "usual").to_numpy()
    return bench.decide(LAW, defects=0.2 + 150 * is_usual, inspection=inspection)


def test_only_improbable_clusters_count_however_the_register_is_cut(bench):
    decide(bench)
    found = bench.frame("recent_breaks")
    assert found.select("asset_id", "cluster_id", "breaks").rows() == [
        *((f"cut {km}", "cut 0.5", 3) for km in (0.5, 0.75, 1.0, 1.25)),
        ("one 0.0", "one 0.0", 3),
        ("points", "points", 3),
        *((f"spread {km}.0", "spread 0.0", 3) for km in range(5)),
    ]
    assert "3 failures in service" in bench.findings["recent_breaks"]


@pytest.mark.parametrize("policy", ["rules", "budget"])
def test_a_cluster_at_least_halves_the_interval_under_any_policy(bench, policy):
    calm, found = decide(bench, policy=policy, recent_breaks=9), decide(bench, policy=policy)
    for name in ("one 0.0", "cut 0.75", "points"):
        assert found[name]["interval_days"] <= min(15, calm[name]["interval_days"] / 2)
        assert found[name]["binding_rule"] == "recent_breaks"
    assert found["cut 0.0"]["interval_days"] == calm["cut 0.0"]["interval_days"]
