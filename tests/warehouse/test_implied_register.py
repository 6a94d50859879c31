from datetime import date

import pytest

from schemas.errors import RailcastError
from tests.workspaces import history_of, load, run, stored, write

LOG = """
    failed_on,asset_id,track_id,km,station,asset_type
    2022-03-01,P1,,,Alder,turnout
    2024-03-01,P1,,,Birch,
    2024-04-01,P2,,,,
    2022-03-01,,T,1.0,Alder,
    2024-03-01,,T,3.5,Birch,
    2024-05-01,,T,3500,,
    2022-03-01,,,,Cedar,rail
    2022-03-01,,,,CEDAR,signal
"""
PLACED = "SELECT asset_id FROM core.failures ORDER BY ALL"


@pytest.fixture(scope="module")
def log_alone(tmp_path_factory):
    return write(tmp_path_factory.mktemp("log_alone"), failures=LOG)


def test_a_log_implies_its_assets_sections_and_stand_ins(log_alone):
    assets = history_of(log_alone).assets
    assert assets.select("asset_id", "asset_type", "station", "is_stand_in", "failures").rows() == [
        ("Cedar (rail)", "rail", "Cedar", True, 1),
        ("Cedar (signal)", "signal", "Cedar", True, 1),
        ("P1", "turnout", "Alder", False, 2),
        ("P2", "asset", "(no station)", False, 1),
        ("T km 1-2", "rail", "Alder", False, 1),
        ("T km 2-3", "rail", "Alder", False, 0),
        ("T km 3-4", "rail", "Birch", False, 1),
        ("T km 3500-3501", "rail", "(no station)", False, 1),
    ]


def test_a_backtest_knows_only_what_had_appeared_by_its_origin(log_alone):
    then = history_of(log_alone, date(2023, 12, 31)).assets
    assert then["asset_id"].to_list() == ["Cedar (rail)", "Cedar (signal)", "P1", "T km 1-2"]


def test_a_register_takes_over_from_the_log_unless_it_may_be_added_to(tmp_path):
    load(write(tmp_path, failures=LOG, inspections="asset_id,inspected_on\nP2,2024-01-01\n"))
    register = "asset_id,asset_type,station,track_id,km_from,km_to\nR,rail,Cedar,T,0,3.2\n"
    load(write(tmp_path, assets=register))
    assert stored(tmp_path, PLACED) == [("Cedar (signal)",), ("R",), ("R",)]
    assert stored(tmp_path, "SELECT count(*) FROM ops.rejected_rows") == [(6,)]
    load(write(tmp_path, "[usage]\nadd_unregistered = true\nsection_km = 2"))
    assert [name for (name,) in stored(tmp_path, PLACED)] == [
        *("Cedar (signal)", "P1", "P1", "P2", "R", "R", "T km 3.2-4", "T km 3500-3502")
    ]
    assert stored(tmp_path, "SELECT count(*) FROM ops.rejected_rows") == [(0,)]


def test_a_log_that_arrives_in_parts_implies_what_the_whole_does(tmp_path, log_alone):
    header, *rows = LOG.split()
    for night, part in enumerate((rows[1::2], rows[::2])):
        load(write(tmp_path, **{f"failures_{night}": "\n".join([header, *part])}))
    load(log_alone)
    for sql in ("FROM core.assets", "SELECT failed_on, asset_id, asset_no FROM core.failures"):
        assert stored(tmp_path, f"{sql} ORDER BY ALL") == stored(log_alone, f"{sql} ORDER BY ALL")


def test_a_run_that_can_use_no_row_fails_and_says_why(tmp_path):
    write(tmp_path, failures="failed_on,asset_id\n2024-02-30,P1\n")
    with pytest.raises(RailcastError, match=r"No row of any file.*failures\.csv.*line 2"):
        run(tmp_path)
    assert not (tmp_path / "published" / "railcast.duckdb").exists()
