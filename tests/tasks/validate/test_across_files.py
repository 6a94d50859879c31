"""Files that spell one thing in two ways, or give one number to two things."""

import pytest

from flows import graph
from flows.session import start_run
from tests.workspaces import AS_OF, stored, write

PARTS = "design,block,component,quantity,failure_rate_per_1e6h\n"


def log(*days):
    return "failed_on,asset_id\n" + "".join(f"2024-01-{day:02},D1\n" for day in days)


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    root = write(
        tmp_path_factory.mktemp("across"),
        assets="""
            asset_id,asset_type,design,station,track_id,km_from,km_to
            D1,device,uksps,Baku,,,
            D2,device,UKSРS,BAKU,,,
            CP-7,crossing,,Baku,,,
            007,rail,,Baku,01,0,5
            008,rail,,Baku,1-12,0,5
        """,
        components=f"{PARTS}UKSPS,sensor,wire,1,2\n",
        components_corrected=f"{PARTS}Uksps,sensor,wire,3,2\n",
        tonnage="track_id,year,gross_mt\n1,2024,40\n10,2024,40\n11-2,2024,40\n",
        failures="failed_on,asset_id,track_id,km\n"
        + "".join(f"2024-02-01,{place}\n" for place in ("СР-7,,", "7,,", "d2,,", "70,,", ",1,2")),
        failures_1_east="failure_id,failed_on,asset_id\n1,2024-03-01,D1\n2,2024-03-02,D1\n",
        failures_2_west="failure_id,failed_on,asset_id\n1,2024-04-01,D2\n2,2024-03-03,D1\n",
        failures_3_draft=log(1, 2, 3, 4, 5),
        failures_4_final=log(2, 4, 5, 6),
    )
    with start_run(root, as_of=AS_OF, say=lambda line: None) as run:
        graph.load(run)
    across = ("near_match", "failure_id_reused", "left_over_rows")
    return root, {
        (f.check_name, f.subject, f.affected) for f in run.findings if f.check_name in across
    }


def test_a_design_or_station_is_one_in_any_case_and_alphabet(loaded):
    root, _ = loaded
    devices = "SELECT DISTINCT design, station FROM core.assets WHERE asset_type = 'device'"
    assert stored(root, devices) == [("UKSPS", "Baku")]
    assert stored(root, "SELECT design, quantity FROM core.components") == [("UKSPS", 3)]


def test_a_rejected_identifier_is_told_its_near_match(loaded):
    reasons = dict(stored(loaded[0], "SELECT value, reason FROM ops.rejected_rows"))
    assert '"CP-7", which differs in Latin and Cyrillic' in reasons["СР-7"]
    assert '"007", which differs in leading zeros' in reasons["7"]
    assert '"D2", which differs in case' in reasons["d2"]
    assert 'assets has "01"' in reasons["2.0"]
    assert "differs" not in reasons["70"]


def test_near_matches_reused_numbers_and_struck_out_rows_are_found(loaded):
    assert loaded[1] == {
        ("near_match", "failures", 3),
        ("near_match", "failures", 1),
        ("near_match", "tonnage", 1),
        ("failure_id_reused", "failures_1_east.csv", 1),
        ("left_over_rows", "failures_3_draft.csv", 1),
    }
