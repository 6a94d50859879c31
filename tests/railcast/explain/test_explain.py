import shutil

import pytest

from railcast.cli import main
from tasks.publish.explanation.figures import amount
from tests.workspaces import query, run, write

ASSETS = """
    asset_id,asset_type,design,parent_id,track_id,km_from,km_to,installed_on,prior_mt,removed_on
    R1,rail,R65,,1,345,347,2010-01-01,600,
    gone,rail,R65,,1,347,348,2010-01-01,,2024-06-01
    5А,turnout,R50,,1,,,2024-01-01,,
    5А-crossing,crossing,,5А,,,,2024-01-01,,
    5А-casting,crossing_casting,,5А-crossing,,,,2024-01-01,,
    o'clock {0} 100%,bridge,,,,,,,,
    railcar,machine,,,,,,2024-01-01,,
    detector,device,,,,,,,,
"""


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = write(
        tmp_path_factory.mktemp("explain"),
        assets=ASSETS,
        tonnage="track_id,year,gross_mt\n1,2024,50\n",
        failures="asset_id,failed_on\nR1,2024-03-01\nR1,2024-12-01\n5А-casting,2024-12-01\n",
        axle_loads="track_id,measured_on,axle_load_t\n1,2024-12-01,25\n",
        inspections="asset_id,inspected_on\nR1,2024-11-01\n",
    )
    run(root)
    shutil.rmtree(root / "store")
    return root


@pytest.fixture
def explain(root, capsys):
    def said(asset_id, directory=root):
        status = main(["explain", str(directory), asset_id])
        return status, " ".join("".join(capsys.readouterr()).split())

    return said


def test_a_rail_is_explained_from_usage_to_renewal_by_the_published_file_alone(explain):
    status, text = explain("R1")
    assert status == 0
    story = ["carried 650 Mt", "2 failures", "published figures", "next 365 days", "runs at 25 t"]
    story += ["Every 11 days", "base interval: 15 days", "2024-11-12: OVERDUE", "Due now"]
    places = [text.index(phrase) for phrase in story]
    assert places == sorted(places)


def test_every_asset_is_explained_with_its_published_reason(root, explain):
    rows = query(root, "SELECT asset_id, reason FROM marts.inspection_intervals").rows()
    assert len(rows) == 7
    for asset_id, reason in rows:
        status, text = explain(asset_id)
        assert status == 0 and reason in text and "None" not in text


def test_a_turnout_counts_failures_at_any_depth_and_a_planned_load_is_no_order(explain):
    text = explain("5А")[1]
    assert "1 failure for it and its parts" in text and "The advice then: Inspect 2.5" in text


def test_a_removed_asset_is_said_to_be_so(explain):
    assert "has been removed" in explain("gone")[1]


def test_an_unknown_id_gets_the_nearest_one(explain):
    status, text = explain("railcra")
    assert status == 2 and 'Did you mean "railcar"?' in text
    assert '"5А", which differs in case, spaces or look-alike Cyrillic' in explain("5a")[1]


def test_an_unpublished_workspace_says_to_run(explain, tmp_path):
    status, text = explain("R1", write(tmp_path))
    assert status == 1 and "railcast run" in text


def test_amounts_keep_three_digits_and_no_exponent():
    found = [amount(value) for value in (0, 1e-9, 0.012345, 9.996, 100, 1234567.8)]
    assert found == ["0", "under 0.001", "0.0123", "10", "100", "1,234,568"]


def test_the_next_planned_test_and_what_a_failure_does_to_the_age_are_told(explain):
    text = explain("R1")[1]
    assert "next test on 2025-01-01" in text and "A failed rail is replaced" in text


def test_a_stand_in_for_a_station_has_a_forecast_but_no_interval_or_renewal(explain, tmp_path):
    run(write(tmp_path, failures="station,failed_on\nAlder,2024-01-05\nAlder,2024-12-05\n"))
    assert query(tmp_path, "FROM marts.inspection_intervals").is_empty()
    assert query(tmp_path, "FROM marts.renewal_plan").is_empty()
    text = explain(query(tmp_path, "FROM marts.asset_status")["asset_id"].item(), tmp_path)[1]
    assert "Expected failures" in text and "stands in for a whole station" in text
