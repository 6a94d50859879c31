"""Whole runs on synthetic track whose true risk of a break is known."""

import polars as pl
import pytest

from railcast.cli import main
from railcast.demo import write_demo
from railcast.demo.plain_rail import UNTIL, simulate_plain_rail
from railcast.demo.records import simulate_railway
from railcast.demo.replay import replay
from tests.workspaces import query, run, write

RAIL = simulate_plain_rail(tracks=30, seed=1)
ADVICE = """
SELECT budget.*, interval_days, delay_mean_mt, due_on - as_of AS days_left
FROM marts.inspection_budget AS budget
JOIN marts.inspection_intervals USING (asset_id, as_of)
LEFT JOIN marts.renewal_plan USING (asset_id, as_of)
ORDER BY asset_id
"""


def advice_on(root, files):
    run(write(root, "[forecast]\nbacktest_years = 0\n", **files), UNTIL)
    return query(root, ADVICE).drop("run_id")


def test_harmless_defects_move_no_advice_and_the_budget_claims_its_true_gain(tmp_path):
    before = advice_on(tmp_path / "a", RAIL.files(2))
    after = advice_on(tmp_path / "b", RAIL.files(2, RAIL.harmless_defects("40", seed=1)))
    assert after["interval_days"].n_unique() > 5
    assert after["interval_days", "days_left"].equals(before["interval_days", "days_left"])
    assert after["delay_mean_mt"].median() == pytest.approx(RAIL.delay_mean_mt, rel=0.15)
    claimed = after["optimal_service_failures"].sum() / after["current_service_failures"].sum()
    planned, base = (RAIL.true_breaks(after, f"{p}_interval_days") for p in ("optimal", "current"))
    assert planned < base and claimed == pytest.approx(planned / base, abs=0.05)


def test_the_km_due_hardly_depend_on_how_the_register_is_cut(tmp_path):
    coarse, fine = (advice_on(tmp_path / str(km), RAIL.files(km)) for km in (1, 0.1))
    for days in (0, 1826):
        due = [
            rows.filter(pl.col("days_left") <= days)["length_km"].sum() for rows in (coarse, fine)
        ]
        assert due[0] > 20 and due[1] == pytest.approx(due[0], rel=0.15)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    root = tmp_path_factory.mktemp("demo")
    write_demo(root, stations=24, seed=1, until=UNTIL)
    text = (root / "railcast.toml").read_text()
    text = text.replace("[forecast]\n", "[forecast]\nbacktest_years = 0\n")
    run(write(root, text.replace("[inspection]\n", '[inspection]\npolicy = "budget"\n')), UNTIL)
    return root


def test_the_demos_schedule_has_30_percent_fewer_breaks_at_the_same_test_km(demo):
    base = query(demo, ADVICE).with_columns(base_days="current_interval_days")
    sections = simulate_railway(24, 1, UNTIL).truth.join(base, "asset_id", maintain_order="left")
    assert replay(sections, query(demo, "FROM marts.inspection_schedule")).fewer_breaks >= 0.3
    assert base["optimal_test_km"].sum() <= base["current_test_km"].sum() * (1 + 1e-9)


def test_stations_are_ranked_by_their_failures_in_service(demo):
    stations = query(demo, "FROM marts.station_summary ORDER BY break_rank")
    assert stations["expected_service_failures_per_year"].is_sorted(descending=True)
    assert not stations["risk_rank"].is_sorted()


def test_the_cheapest_plan_costs_less_than_todays(demo):
    costs = query(demo, "FROM marts.cost_plan")
    assert 0 < costs["annual_cost_planned"].sum() < costs["annual_cost_now"].sum()


def test_the_planted_cluster_is_the_only_one_and_explain_tells_all_that_bears_on_it(demo, capsys):
    (asset_id,) = query(demo, "FROM marts.recent_breaks")["asset_id"]
    main(["explain", str(demo), asset_id])
    text = " ".join(capsys.readouterr().out.split())
    told = (
        "risk factors (",
        "main kinds",
        "4 failures in service",
        "policy's plan",
        "cheapest plan",
    )
    assert [phrase for phrase in told if phrase not in text] == []
