from datetime import date

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from railcast.forget import forget
from schemas.errors import RailcastError
from tests.workspaces import history_of, load, run, stored, write
from warehouse.workspace import Workspace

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


def test_an_asset_id_that_says_unknown_is_placed_like_a_blank_one(tmp_path):
    log = """
        failed_on,asset_id,track_id,km,station,asset_type
        2024-03-01,Unknown,,,Alder,turnout
        2024-03-02,??,,,Birch,turnout
        2024-03-03,TBC,T,1.5,Birch,rail
    """
    load(write(tmp_path, failures=log))
    assert stored(tmp_path, PLACED) == [("Alder (turnout)",), ("Birch (turnout)",), ("T km 1-2",)]
    load(write(tmp_path, assets="asset_id,asset_type,station\nTBC,rail,Cedar\n"))
    assert ("TBC",) in stored(tmp_path, PLACED)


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


@settings(max_examples=3, phases=[Phase.generate])
@given(st.permutations(range(5)), st.sampled_from(["assets", "failures_0", "failures_1"]))
def test_any_order_of_arrivals_corrections_and_withdrawals_gives_what_a_fresh_load_does(
    tmp_path_factory, order, withdrawn
):
    header, *rows = LOG.split()
    files = [
        ("assets", "asset_id,asset_type,track_id,km_from,km_to\nR,rail,T,0,3.2\n"),
        ("failures_0", "\n".join([header, *rows[::2]])),
        ("failures_1", "\n".join([header, *rows[1::2]])),
        ("failures_1", "\n".join([header, *rows[1::2]]).replace("3.5", "7.5").replace("P1", "P3")),
        ("renewals", "asset_id,renewed_on\nP1,2023-01-01\nR,2023-01-01\nT km 2-3,2024-01-01\n"),
    ]
    nightly, fresh = (tmp_path_factory.mktemp(name) for name in ("nightly", "fresh"))
    for n in order:
        load(write(nightly, **dict([files[n]])))
    forget(Workspace.find(nightly), f"{withdrawn}.csv")
    write(fresh, **{files[n][0]: files[n][1] for n in order if files[n][0] != withdrawn})
    found, expected = history_of(nightly), history_of(fresh)
    for (table, kept), (_, anew) in zip(found.frames(), expected.frames(), strict=True):
        assert kept.equals(anew), table.name


def test_a_run_that_can_use_no_row_fails_and_says_why(tmp_path):
    write(tmp_path, failures="failed_on,asset_id\n2024-02-30,P1\n")
    with pytest.raises(RailcastError, match=r"No row of any file.*failures\.csv.*line 2"):
        run(tmp_path)
    assert not (tmp_path / "published" / "railcast.duckdb").exists()
