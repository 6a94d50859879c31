from datetime import date

import polars as pl
import pytest

from railmath import Weibull
from tests.workspaces import AS_OF

LAW = Weibull(2.5, 6000.0)
# Track `worn` has 4 failures on each of its first two km, and a new insert at km 0.5.
FAILURES = {"worn": [0.1, 0.11, 0.12, 0.13, 1.1, 1.3, 1.6, 1.9], "young": [0.1], "stub": [0.1]}


@pytest.fixture(scope="module")
def bench(bench_of):
    pieces = [
        (track, n / 4)
        for track, size in (("worn", 12), ("young", 8), ("stub", 1))
        for n in range(size)
    ]
    assets = pl.DataFrame(pieces, ["track_id", "km_from"], orient="row").with_columns(
        asset_id=pl.format("{} {}", "track_id", "km_from"),
        asset_type=pl.lit("rail"),
        km_to=pl.col("km_from") + 0.25,
    )
    is_insert = pl.col("asset_id") == "worn 0.5"
    logged = [
        (track, km, date(2024, 12, 1 + n))
        for track, kms in FAILURES.items()
        for n, km in enumerate(kms)
    ]
    return bench_of(
        assets=assets.with_columns(
            installed_on=pl.when(is_insert).then(date(2024, 11, 1)).otherwise(date(2024, 1, 1))
        ),
        tonnage=assets.select("track_id", year=2024, gross_mt=100).unique(),
        failures=pl.DataFrame(logged, ["track_id", "km", "failed_on"], orient="row"),
        renewals="""
            asset_id,renewed_on,is_planned
            young 1.0,2026-05-01,true
            worn 1.75,2027-01-01,true
        """,
    )


@pytest.fixture(scope="module")
def plan(bench):
    bench.decide(
        LAW, then=["renewals"], costs={"renewal": {"rail": 1000}}, renewal={"project_years": 2}
    )
    return bench.table("renewal_plan"), bench.frame("renewal_projects")


def test_a_km_at_its_limit_is_due_whole_but_one_defect_condemns_no_short_piece(plan):
    due = {name for name, row in plan[0].items() if row["due_on"] == AS_OF}
    assert due == {f"worn {n / 4}" for n in range(8)} - {"worn 0.5"}
    assert plan[0]["young 0.0"]["failures_per_km"] == pytest.approx(1, abs=0.01)


def test_a_planned_renewal_brings_the_date_forward_and_never_puts_it_off(plan):
    early, late = plan[0]["young 1.0"], plan[0]["worn 1.75"]
    assert (early["binding_rule"], early["due_on"]) == ("planned", date(2026, 5, 1))
    assert (late["due_on"], late["planned_on"]) == (AS_OF, date(2027, 1, 1))


def test_neighbours_form_projects_that_are_ranked_by_the_failures_that_they_avoid(plan):
    projects = plan[1].sort("project_rank")
    assert projects.select("track_id", "km_from", "km_to", "cost").rows() == [
        ("worn", 0.75, 1.75, 1000),
        ("young", 1, 1.25, 250),
        ("worn", 0, 0.5, 500),
        ("worn", 1.75, 2, 250),
    ]
    old, new = (600**2.5 - 100**2.5) / 6000**2.5, (500 / 6000) ** 2.5
    assert projects["failures_avoided"][0] == pytest.approx(80 * (old - new), rel=0.01)
    assert plan[0]["worn 1.5"]["project_id"] == "worn 0.75"
