from datetime import date

import pytest

from tests.workspaces import query, run


@pytest.mark.parametrize(
    ("name", "year", "failures", "stations", "has_intervals"),
    [
        ("nl_points", 2023, 2157, 96, False),
        ("us_accidents", 2014, 2963, 50, False),
        ("toronto_cars", 2023, 6814, 1, True),
    ],
)
def test_a_real_log_alone_is_placed_whole_and_forecast(
    shared_workspace, name, year, failures, stations, has_intervals
):
    root = shared_workspace(name)
    with (root / "railcast.toml").open("a", encoding="utf-8") as settings:
        settings.write("\n[forecast]\nbacktest_years = 0\n")
    assert run(root, date(year, 12, 31)).exit_status == 0
    placed = query(root, "FROM marts.failures WHERE is_counted")
    assert (placed["count"].sum(), placed["station"].n_unique()) == (failures, stations)
    forecast = query(root, "FROM marts.failure_forecast WHERE level = 'asset'")
    assert set(forecast["entity_id"]) == set(placed["asset_id"])
    assert forecast["expected_failures"].min() > 0
    assert query(root, "FROM marts.log_gaps").is_empty()
    assert (
        query(root, "SELECT count(*) > 0 FROM marts.inspection_intervals").item() == has_intervals
    )
    assert query(root, "SELECT count(due_on) FROM marts.renewal_plan").item() == 0
