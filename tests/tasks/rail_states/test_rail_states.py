import polars as pl
import pytest
from polars.testing import assert_frame_equal

from schemas.results.states import TABLES
from tasks.rail_states import outlook
from tests.tasks.rail_steps import run_rail_steps
from tests.workspaces import write

SETTINGS = """
    [usage]
    log_start = 2020-01-01

    [states]
    codes = { squats = ["S-1"] }
    harmless = []

    [[states.families]]
    name = "squats"
    codes = ["227"]
    law = "exponential"
    states = [40, 41]
    repairs = ["grinding", "immediate_replacement"]
    ends_in_limit_state = true

    [[states.scenarios]]
    name = "no change"
"""
ASSETS = """
    asset_id,asset_type,design,station,track_id,length_km,installed_on,prior_mt,removed_on
    hot,rail,R65,Hot,main,10,,,
    cold,rail,R65,Cold,main,10,,,
    idle,rail,R65,Idle,siding,1,2000-01-01,300,
    new,rail,R75,New,main,1,2024-12-31,,
    old,rail,R50,Old,main,1,1960-01-01,4000,
    bunched,rail,R43,Bunched,main,10,2010-01-01,400,
    gone,rail,R38,Gone,main,1,2000-01-01,,2021-01-01
"""
TONNAGE = "track_id,period_start,period_end,gross_mt\n" + "\n".join(
    f"{track},2020-01-01,2024-12-31,{mt}" for track, mt in (("main", 200), ("siding", 0))
)


def defects(asset_id, n, code, stage=None, first="2020-01-01", step_days=15):
    day = pl.lit(first).str.to_date() + pl.duration(days=pl.int_range(n) * step_days)
    return pl.select(failed_on=day, restored_on=day).with_columns(
        asset_id=pl.lit(asset_id), defect_code=pl.lit(code), stage=pl.lit(stage, pl.Int64)
    )


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    failures = [
        defects("hot", 120, "227", 1),
        defects("cold", 30, "s-1", 2, step_days=60),
        defects("old", 3, "88.8", 7),
        defects("idle", 1, "11.1", 3),
        defects("bunched", 40, "Д21,2", first="2024-11-01", step_days=1),
    ]
    return write(
        tmp_path_factory.mktemp("odd"),
        SETTINGS,
        assets=ASSETS,
        tonnage=TONNAGE,
        failures=pl.concat(failures),
    )


@pytest.fixture(scope="module")
def outcome(root):
    return run_rail_steps(root)


def station(outcome, name, horizon_days=365):
    rows = outcome.tables["station_rail_states"].filter(station=name, horizon_days=horizon_days)
    return rows.to_dicts()[0]


def test_every_station_in_service_gets_every_figure_once(outcome):
    rows = outcome.tables["station_rail_states"]
    assert set(rows["station"]) == {"Hot", "Cold", "Idle", "New", "Old", "Bunched"}
    assert set(rows["horizon_days"]) == {0, 30, 90, 365, 1825}
    assert rows.null_count().sum_horizontal().item() == 0
    for table in TABLES:
        assert outcome.tables[table.name].select(table.key).is_unique().all()


def test_stations_of_one_cohort_follow_their_own_record(outcome):
    hot, cold = (station(outcome, name)["defects_per_km_year"] * 10 for name in ("Hot", "Cold"))
    # They logged 24 and 6 a year, and pooling draws each a little towards the other.
    assert 3.5 < hot / cold < 4
    forecast = outcome.tables["failure_forecast"].filter(level="asset", horizon_days=365)
    expected = dict(forecast["entity_id", "expected_failures"].rows())
    assert (hot, cold) == pytest.approx((expected["hot"], expected["cold"]))


def test_rails_of_unknown_age_have_constant_intensities(outcome):
    edges = outcome.tables["rail_intensities"].filter(cohort="rail R65 (age unknown)")
    assert set(edges["law"]) == {"exponential"}


def test_a_family_from_the_settings_joins_the_graph(outcome):
    states = outcome.tables["rail_states"].filter(defect_family="squats")
    assert set(states.select("state", "is_limit_state").rows()) == {(40, False), (41, True)}
    squats = outcome.tables["rail_defect_risks"].filter(station="Hot", defect_family="squats")
    share = squats["limit_entries_per_km_year"] / squats["defects_per_km_year"]
    assert share.item() == pytest.approx(30 / 150, rel=0.03)


def test_a_scenario_that_changes_nothing_equals_the_baseline(outcome):
    rows = outcome.tables["rail_scenarios"]
    assert set(rows["scenario"]) == {"baseline", "no change"}
    first, second = (part["limit_probability"].to_list() for part in rows.partition_by("scenario"))
    assert first == pytest.approx(second, rel=1e-12)


def test_an_unknown_code_counts_as_other_and_is_reported(outcome):
    edge = outcome.tables["rail_intensities"].filter(cohort="rail R50", from_state=0, to_state=35)
    assert edge.select("defect_family", "n_defects").row(0) == ("other", 3)
    assert '"88.8" (3)' in outcome.message("unknown_defect_code")
    assert "3 rail defects" in outcome.message("stage_beyond_last")


def test_repairs_on_the_same_day_take_the_assumed_hours(outcome):
    edge = outcome.tables["rail_intensities"].filter(cohort="rail R43", from_state=16)
    assert edge.select("intensity", "evidence").row(0) == (24 / 3, "assumed")


def test_no_traffic_brings_no_defects(outcome):
    assert station(outcome, "Idle")["defects_per_km_year"] == 0


def test_a_new_rail_starts_sound(outcome):
    assert station(outcome, "New", 0)["sound_probability"] == pytest.approx(1, abs=1e-5)


def test_a_curve_reaches_its_own_oldest_section(outcome):
    reach = dict(outcome.tables["rail_states"].group_by("cohort").agg(pl.max("tonnage_mt")).rows())
    assert reach["rail R50"] >= 4200
    assert reach["rail R43"] == 2000


def test_finds_bunched_in_one_campaign_do_not_condemn_every_rail(outcome):
    assert station(outcome, "Bunched", 1825)["defects_per_km_year"] * 10 < 40
    edges = outcome.tables["rail_states"].filter(cohort="rail R43", state=16, tonnage_mt=800)
    # Five years on, at 40 cracks a year on its 800 rails, each mended in three hours.
    assert edges["probability"].item() < 40 / 800 * 3 / 8766


def test_solving_in_batches_changes_nothing(root, outcome, monkeypatch):
    monkeypatch.setattr(outlook, "_CASES_AT_ONCE", 10)
    batched = run_rail_steps(root).tables["rail_scenarios"].drop("run_id")
    expected = outcome.tables["rail_scenarios"].drop("run_id")
    assert_frame_equal(batched, expected, rel_tol=1e-9, abs_tol=0)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_defects_on_rails_that_carried_nothing_give_no_rate(tmp_path):
    assets = "asset_id,asset_type,track_id,installed_on\nidle,rail,siding,2000-01-01"
    failures = defects("idle", 120, "11.1", 2)
    outcome = run_rail_steps(write(tmp_path, assets=assets, tonnage=TONNAGE, failures=failures))
    assert station(outcome, "(no station)")["defects_per_km_year"] == 0
    assert "own_data" not in outcome.tables["rail_intensities"].filter(kind="entry")["evidence"]


def test_with_no_log_rails_fail_as_at_bilajari(tmp_path):
    assets = "asset_id,asset_type,track_id,installed_on,prior_mt\nR,rail,main,1990-01-01,1000"
    outcome = run_rail_steps(write(tmp_path, assets=assets, tonnage=TONNAGE))
    # The fitted curve goes from 4 to 6 failures per km between 1216 and 1420 Mt.
    per_mt = station(outcome, "(no station)", 1825)["defects_per_km_year"] / 40
    assert per_mt == pytest.approx(2 / (1420 - 1216), rel=0.15)
    assert set(outcome.tables["rail_states"]["evidence"]) == {"assumed"}
    assert outcome.message("rail_entry_assumed")


@pytest.mark.parametrize(
    ("files", "lack"), [({}, "rail sections"), ({"assets": ASSETS}, "tonnage")]
)
def test_the_step_is_skipped_without_its_input(tmp_path, files, lack):
    outcome = run_rail_steps(write(tmp_path, **files))
    assert outcome.lines[-1] == f"Skipped rail states: no {lack}"
