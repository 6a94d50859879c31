from datetime import date

import pytest

from tests.workspaces import AS_OF

ASSETS = """
    asset_id,asset_type,parent_id,track_id,km_from,km_to,installed_on,base_interval_days
    whole,rail,,1,0,2,,30
    halves,rail,,1,2,4,,30
    half,rail,,1,4,6,,30
    never,rail,,2,0,2,,30
    new,rail,,2,2,4,2024-12-20,30
    on_track,turnout,,1,,,,30
    points,turnout,,3,,,,30
    frog,crossing,points,,,,,
    by_parts,turnout,,3,,,,30
    blade,switch_blade,by_parts,,,,,
    stock,stock_rail,by_parts,,,,,
    detector,device,,1,,,,30
"""
INSPECTIONS = """
    inspected_on,asset_id,track_id,km_from,km_to
    2024-10-01,,1,,
    2024-12-01,,1,0.005,3
    2024-12-10,,1,3,5
    2025-01-05,,1,,
    2024-12-15,points,,,
    2024-12-05,blade,,,
    2024-12-25,stock,,,
"""


@pytest.fixture(scope="module")
def due(bench_of):
    rows = bench_of(assets=ASSETS, inspections=INSPECTIONS).decide()
    return {
        name: (row["last_inspected_on"], row["next_due_on"], row["is_overdue"])
        for name, row in rows.items()
    }


def test_the_next_inspection_is_one_interval_after_the_last_up_to_as_of(due):
    assert due["whole"] == (date(2024, 12, 1), AS_OF, False)


def test_a_section_is_as_fresh_as_its_longest_unseen_spot(due):
    assert due["halves"][0] == date(2024, 12, 1)
    assert due["half"] == (date(2024, 10, 1), date(2024, 10, 31), True)


def test_only_a_round_of_the_whole_track_covers_an_asset_with_no_km(due):
    assert due["on_track"][0] == date(2024, 10, 1)


def test_inspections_pass_between_a_turnout_and_its_elements(due):
    assert due["frog"][0] == date(2024, 12, 15)
    assert due["by_parts"][0] == date(2024, 12, 5)


def test_an_asset_never_inspected_is_overdue_unless_it_is_new(due):
    assert due["never"] == (None, AS_OF, True)
    assert due["new"] == (None, date(2025, 1, 19), False)


def test_a_type_with_no_inspections_on_record_has_no_due_date(due):
    assert due["detector"] == (None, None, None)
