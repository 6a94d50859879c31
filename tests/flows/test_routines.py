import shutil
from datetime import date, timedelta

import polars as pl
import pytest

from railcast.launch import run_backfill, run_load, run_what_if
from schemas.errors import UsageError
from tasks.publish.scenario import Scenario
from tests.small_network import BASE_DAYS, FORMULA, SQL, STATIONS, write_network
from tests.workspaces import AS_OF, assert_same_results, query, results, run, stored, write
from warehouse.publishing import PUBLISHED_TABLES

NEXT_DAY = AS_OF + timedelta(days=1)
PAST = ("changes", "forecast_history", "interval_history")
CHANGES = {"base_days": {"R0": 2, "R4": 3, "R8": 5}, "more_failures": ["R9"] * 30}


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    root = write_network(tmp_path_factory.mktemp("first") / "data [2024] o'clock")
    run(root)
    return root


@pytest.fixture
def root(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / first_night.name)


def tables(root, names):
    return {name: query(root, f"FROM {name} ORDER BY ALL") for name in names}


def past(root):
    found = tables(root, [f"marts.{name}" for name in PAST])
    return {name: rows.drop("run_id") for name, rows in found.items()}


def test_parquet_copies_equal_the_tables_and_names_stay_text(first_night):
    for table in PUBLISHED_TABLES:
        copy = (first_night / "published/parquet" / f"{table.name}.parquet").read_bytes()
        assert pl.read_parquet(copy).equals(query(first_night, f"FROM {table.full_name}"))
    for table in ("station_summary", "inspection_intervals", "interval_history"):
        assert set(query(first_night, f"FROM marts.{table}")["station"]) == set(STATIONS)
    assert [path.name for path in first_night.parent.iterdir()] == [first_night.name]


def test_the_next_night_lists_its_changes_and_a_rerun_gives_the_same(root):
    assert query(root, "FROM marts.changes").is_empty()
    run(write_network(root, **CHANGES), NEXT_DAY)
    changes = query(root, "FROM marts.changes")
    intervals = changes.drop_nulls("interval_days")
    assert intervals["entity_id", "change", "previous_interval_days", "interval_days"].rows() == [
        ("R8", "interval_lengthened", BASE_DAYS, 5),
        ("R0", "interval_shortened", BASE_DAYS, 2),
        ("R4", "interval_shortened", BASE_DAYS, 3),
    ]
    assert FORMULA in changes.filter(change="forecast_rose")["station"]
    assert set(changes["previous_as_of"]) == {AS_OF}
    assert query(
        root,
        "SELECT interval_days, as_of, replaced_on FROM marts.interval_history "
        "WHERE asset_id = 'R0' ORDER BY as_of",
    ).rows() == [(BASE_DAYS, AS_OF, NEXT_DAY), (2, NEXT_DAY, None)]

    before = past(root)
    run(root, NEXT_DAY)
    assert_same_results(past(root), before)


def test_a_past_day_publishes_no_later_history_and_loses_none(root):
    earlier = date(2024, 6, 30)
    run(root, earlier)
    assert set(query(root, "FROM marts.forecast_history")["as_of"]) == {earlier}
    assert query(root, "FROM marts.interval_history WHERE replaced_on IS NOT NULL").is_empty()
    assert stored(root, "SELECT as_of FROM history.days ORDER BY 1") == [(earlier,), (AS_OF,)]


def test_a_station_rerun_equals_a_full_run_there_and_leaves_the_others(root, tmp_path):
    plan = "FROM marts.inspection_intervals WHERE (asset_id IN ('R3', 'R4', 'R5')) = $is_chosen"
    forecast = (
        "FROM marts.failure_forecast WHERE (entity_id IN ('R3', 'R4', 'R5', $s)) = $is_chosen"
    )

    def rows(root, is_chosen):
        values = {"s": SQL, "is_chosen": is_chosen}
        return [query(root, f"{sql} ORDER BY ALL", **values) for sql in (plan, forecast)]

    before = rows(root, is_chosen=False)
    whole = write_network(tmp_path / "whole", moved={"R3": SQL}, **CHANGES)
    run(whole, NEXT_DAY)
    run(write_network(root, moved={"R3": SQL}, **CHANGES), NEXT_DAY, stations=[SQL])

    assert all(map(pl.DataFrame.equals, rows(root, is_chosen=False), before))
    for found, expected in zip(rows(root, True), rows(whole, True), strict=True):
        assert found.height and found.drop("run_id").equals(expected.drop("run_id"))
    assert sorted(query(root, "FROM marts.station_summary")["risk_rank"]) == [1, 2, 3, 4, 5]
    assert list(query(root, "FROM marts.changes WHERE interval_days > 0")["entity_id"]) == ["R4"]


def test_an_unknown_station_is_refused_with_the_nearest_name(root):
    with pytest.raises(UsageError, match=r'no station "alatt". Did you mean "Alat"'):
        run(root, stations=["alatt"])


def test_a_backfill_adds_what_past_runs_would_give_and_changes_nothing_else(root, tmp_path):
    current = [table.full_name for table in PUBLISHED_TABLES if table.name not in PAST[1:]]
    before, start = tables(root, current), AS_OF - timedelta(days=200)
    write_network(root, **CHANGES)
    summary = run_backfill(root, start, AS_OF, every_days=100, direct=True)

    assert "Added 2 days" in summary.text
    assert_same_results(tables(root, current), before)
    assert query(root, "FROM marts.forecast_history")["as_of"].n_unique() == 3
    then = write_network(tmp_path / "then", **CHANGES)
    run(then, start)
    sql = "SELECT * EXCLUDE (run_id) FROM marts.forecast_history WHERE as_of = $day ORDER BY ALL"
    assert query(root, sql, day=start).equals(query(then, sql, day=start))


@pytest.mark.parametrize(
    ("start", "end", "every_days"), [(NEXT_DAY, AS_OF, 1), (AS_OF, date.max, 1), (AS_OF, AS_OF, 0)]
)
def test_a_wrong_range_is_a_usage_error(first_night, start, end, every_days):
    with pytest.raises(UsageError):
        run_backfill(first_night, start, end, every_days)


def test_a_what_if_has_its_own_folder_and_leaves_results_and_history(root):
    before, kept = results(root), stored(root, "FROM history.forecasts ORDER BY ALL")
    summary = run_what_if(root, Scenario(25, 0.5), direct=True)

    assert_same_results(results(root), before)
    assert stored(root, "FROM history.forecasts ORDER BY ALL") == kept
    assert f"Against the results as of {AS_OF}" in summary.text
    folder = root / "what-if/axles-25t_traffic+50pct"
    changes = pl.read_parquet((folder / "parquet/changes.parquet").read_bytes())
    assert set(changes["change"]) == {"forecast_rose", "interval_shortened"}
    with_failures = set(STATIONS[:3])
    assert set(changes.filter(change="forecast_rose")["station"]) >= with_failures
    assert (folder / "report.html").exists()


@pytest.mark.parametrize("values", [(None, None), (250, None), (None, float("nan"))])
def test_an_empty_or_impossible_scenario_is_a_usage_error(values):
    with pytest.raises(UsageError):
        Scenario(*values)


def test_load_takes_files_in_names_the_refused_and_publishes_nothing(tmp_path):
    root = write(write_network(tmp_path), mileage="asset_id\nR0\n")
    summary = run_load(root, direct=True)
    assert (summary.exit_status, "mileage.csv" in summary.text) == (1, True)
    assert stored(root, "SELECT count(*) FROM core.assets") == [(10,)]
    assert not (root / "published").exists()


def test_the_calendar_is_published_with_a_schedule_and_leaves_with_it(root):
    run(write_network(root, "[inspection]\nkm_per_day = 20"))
    events = (root / "published/schedule.ics").read_text(encoding="utf-8").count("BEGIN:VEVENT")
    assert events == query(root, "FROM marts.inspection_schedule").height > 0
    shutil.rmtree(root / "store")
    shutil.rmtree(root / "inbox")
    run(write(root))
    assert not (root / "published/schedule.ics").exists()
