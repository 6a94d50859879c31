import pytest

from tasks.axle_loads.step import axle_loads
from tests.tasks.one_step import run_step
from tests.workspaces import write

TRACKS = ("ore", "thin", "lightened", "newly_heavy", "usual")


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    root = write(
        tmp_path_factory.mktemp("weighings"),
        settings="axle_loads.reference_t = 23.4",
        assets="asset_id,asset_type,design,track_id\n"
        + "".join(f"{track},turnout,R65,{track}\n" for track in TRACKS),
        axle_loads="""
            track_id,measured_on,axle_load_t,axles
            ore,2024-12-01,32.5,1000
            thin,2023-06-01,25,1000
            thin,2024-12-01,6,4
            thin,2025-01-01,30,1000
            lightened,2023-06-01,25,1000
            lightened,2024-12-01,20,1000
            newly_heavy,2023-06-01,20,1000
            newly_heavy,2024-12-01,25,4
            usual,2024-12-01,23.4,1000
            ore,2024-12-02,0.1,1
        """,
    )
    return run_step(axle_loads, root)


def of(outcome, name, *tracks):
    ids = outcome.history.assets["asset_id"]
    return [getattr(outcome.result, name)[ids.index_of(track)] for track in tracks]


def test_a_reading_near_zero_stops_no_run_and_moves_no_load(outcome):
    assert outcome.history.recent_axle_mix["axle_load_t"].min() > 0
    assert of(outcome, "axle_load_t", "ore") == [32.5]


def test_a_few_light_axles_do_not_undo_earlier_weighings(outcome):
    assert of(outcome, "axle_load_t", "thin", "newly_heavy", "lightened") == [25, 25, 20]


def test_traffic_at_a_reference_load_between_grid_steps_needs_no_more_inspection(outcome):
    assert of(outcome, "inspection_factor", "usual") == [1]


def test_extrapolation_that_cuts_intervals_is_a_warning_with_its_remedy(outcome):
    (found,) = (f for f in outcome.findings if f.check_name == "axle_load_extrapolated")
    assert (found.severity, found.affected) == ("warning", 1)
    assert "32.5 t" in found.message and "set axle_loads.reference_t" in found.message
    assert of(outcome, "factor_evidence", "ore", "thin") == ["assumed", "published"]
