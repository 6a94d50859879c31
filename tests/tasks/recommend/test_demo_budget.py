"""The plan is made two years before the demo's log ends, and meets the defects that came after."""

from datetime import date

import numpy as np

from railcast.demo import truth, write_demo
from railcast.demo.records import simulate_railway
from tests.workspaces import query, run

PLANNED_ON, UNTIL = date(2023, 12, 31), date(2025, 12, 31)
LATER_DEFECTS = """
SELECT daily_mt * current_interval_days AS base, daily_mt * optimal_interval_days AS plan
FROM failures
JOIN (
    SELECT track_id, sum(gross_mt) / sum(period_end - period_start + 1) AS daily_mt
    FROM tonnage WHERE period_start > $day GROUP BY track_id
) USING (track_id)
JOIN marts.asset_status AS s ON s.track_id = failures.track_id AND km >= km_from AND km < km_to
JOIN marts.inspection_budget AS b ON b.asset_id = s.asset_id
WHERE failed_on > $day
ORDER BY failure_id
"""


def breaks_among(between_mt):
    rng, shape = np.random.default_rng(1), (4000, len(between_mt))
    tests = rng.random(shape) + rng.geometric(truth.DETECTION_PROBABILITY, shape) - 1
    return (tests * between_mt > truth.DELAY_SCALE_MT * rng.weibull(truth.DELAY_SHAPE, shape)).sum()


def test_the_budget_plan_cuts_the_demos_breaks_by_30_percent_at_no_more_test_km(tmp_path):
    write_demo(tmp_path, stations=24, seed=1, until=UNTIL)
    with (tmp_path / "railcast.toml").open("a") as settings:
        settings.write("\n[forecast]\nbacktest_years = 0\n")
    run(tmp_path, PLANNED_ON)
    defects = query(
        tmp_path, LATER_DEFECTS, day=PLANNED_ON, **simulate_railway(24, 1, UNTIL).datasets
    )
    plan = query(tmp_path, "FROM marts.inspection_budget")
    assert len(defects) > 100
    assert breaks_among(defects["plan"].to_numpy()) <= 0.7 * breaks_among(
        defects["base"].to_numpy()
    )
    assert plan["optimal_test_km"].sum() <= plan["current_test_km"].sum() * (1 + 1e-9)
