from datetime import date

import pytest

from tests.workspaces import query, run


def test_the_tiny_workspace_gives_the_usage_of_its_answer_key(shared_workspace):
    root = shared_workspace("tiny")
    run(root)
    status = query(
        root, "SELECT asset_id, usage, failures, estimated_share FROM marts.asset_status"
    )
    assert {
        ("R1", 780, 3, 0),
        ("R2", 130, 1, 0),
        ("5А-switch", 120, 0, 0.333),
        ("5А-crossing", 40, 1, 0),
        ("5А-closure", 30, 0, 0.333),
    } <= {(*row[:3], round(row[3], 3)) for row in status.rows()}


@pytest.fixture(scope="module")
def railway(shared_workspace):
    root = shared_workspace("ras2015")
    assert run(root, date(2012, 12, 31)).exit_status == 0
    return root


def test_each_section_of_a_real_railway_gets_a_forecast_and_an_interval(railway):
    sections = query(
        railway,
        "SELECT asset_id FROM marts.inspection_intervals "
        "JOIN marts.failure_forecast ON entity_id = asset_id "
        "WHERE level = 'asset' AND horizon_days = 365 AND interval_days BETWEEN 1 AND 90 "
        "AND expected_failures >= 0 AND failures_lo <= failures_hi",
    )
    assert len(sections) == sections["asset_id"].n_unique() == 461


def test_every_row_of_a_real_railway_is_accounted_for(railway):
    for file in query(railway, "FROM ops.files").rows(named=True):
        lines = (railway / "inbox" / file["file"]).read_bytes().strip().count(b"\n")
        fates = ("rows_loaded", "rows_rejected", "rows_filtered", "rows_superseded")
        assert lines == file["rows_read"] == sum(file[fate] for fate in fates)
    urgent = query(
        railway,
        "SELECT (SELECT sum(failures) FROM marts.asset_status) + count(*) "
        "FROM ops.rejected_rows WHERE dataset = 'failures'",
    )
    assert urgent.item() == 5359
