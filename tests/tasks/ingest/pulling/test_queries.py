import random
from datetime import timedelta

import pytest

from tests.tasks.ingest.pulling.places import defect, entry, pull, refusals
from tests.workspaces import AS_OF, load, stored, write
from warehouse import source_ledger
from warehouse.database import Database
from warehouse.store import open_store
from warehouse.workspace import Workspace

LOG = [defect(n) for n in range(1, 7)]
LEDGER = "SELECT count(*) FROM ops.files WHERE file = 'eam'"
UNBALANCED = """SELECT file FROM ops.files
    WHERE rows_read != rows_loaded + rows_rejected + rows_filtered + rows_superseded
        OR rows_superseded < 0"""


def failures(root, columns="failure_id"):
    return sorted(stored(root, f"SELECT {columns} FROM core.failures"), key=str)


def unnumbered(row):
    return {name: value for name, value in row.items() if name != "failure_id"}


@pytest.fixture
def pulled(root, sqlite):
    sqlite.fill(LOG)
    pull(write(root, entry(**sqlite.settings)))
    return root


def test_only_new_and_corrected_rows_are_read_and_a_quiet_night_leaves_no_trace(pulled, sqlite):
    assert pull(pulled) == "Pulled eam: nothing new"
    assert stored(pulled, LEDGER) == [(1,)]
    sqlite.fill([defect(1, changed=9, asset_id="C"), *LOG[1:], defect(7)])
    assert pull(pulled) == "Pulled eam: 2 new or changed rows"
    assert stored(pulled, "SELECT rows_read FROM ops.runs ORDER BY started_at")[-2:] == [(0,), (2,)]
    counts = "rows_read, rows_loaded, rows_added, rows_changed"
    sql = f"SELECT {counts} FROM ops.files WHERE file = 'eam' AND status = 'loaded'"
    assert stored(pulled, sql) == [(7, 7, 1, 1)]


def test_a_query_without_a_cursor_is_pulled_whole_and_in_any_order(root, postgres):
    write(root, entry(**postgres.settings | {"cursor": None}))
    said = []
    for rows in (LOG[:3], LOG[2::-1], [defect(1, asset_id="C"), LOG[1]]):
        postgres.fill(rows)
        said.append(pull(root))
    assert said == ["Pulled eam: 3 rows", "Pulled eam: nothing new", "Pulled eam: 2 rows"]
    assert failures(root, "failure_id, asset_id") == [("F1", "C"), ("F2", "C")]


def test_rows_deleted_after_a_pull_of_the_rest_are_seen_to_go(root, sqlite):
    write(root, entry(**sqlite.settings, mode="replace"))
    for rows in (LOG[:3], LOG, LOG[1:]):
        sqlite.fill(rows)
        pull(root)
    assert len(failures(root)) == 5


def test_a_late_twin_of_an_unnumbered_failure_counts_once_more_and_only_once(root, sqlite):
    write(root, entry(**sqlite.settings))
    for n_twins, said in [(1, "1 row"), (2, "1 new or changed row"), (2, "nothing new")]:
        sqlite.fill([unnumbered(defect(1))] * n_twins)
        assert (pull(root), len(failures(root))) == (f"Pulled eam: {said}", n_twins)


@pytest.mark.parametrize("is_numbered", [True, False])
def test_any_edits_leave_exactly_the_rows_that_the_source_has(root, sqlite, is_numbered):
    """Late, undated, cancelled, unreadable, corrected and deleted rows, one kind a night."""
    write(root, entry(**sqlite.settings) + "where = \"state = 'open' AND km = '1.234'\"")
    rng, log = random.Random(is_numbered), [defect(n, state="open") for n in range(2, 20)]
    edits = [
        lambda n, now: log.append(defect(100 + now, changed=now, state="open")),
        lambda n, now: log.append(defect(100 + now, changed=1, state="open")),
        lambda n, now: log.append(defect(100 + now, state="open", changed_at=None)),
        lambda n, now: log[n].update(defect(n, now), failure_id=log[n]["failure_id"], state="open"),
        lambda n, now: log[n].update(changed_at=defect(0, now)["changed_at"], state="cancelled"),
        lambda n, now: log[n].update(changed_at=defect(0, now)["changed_at"], failed_on="soon"),
        lambda n, now: log.pop(n),
    ]
    for number, edit in enumerate([edits[0], *rng.sample(edits, 7)]):
        edit(rng.randrange(len(log)), 10 + number)
        sqlite.fill(log if is_numbered else list(map(unnumbered, log)))
        pull(root)
        good = [row for row in log if row["state"] == "open" and row["failed_on"] != "soon"]
        expected = sorted(((row["failed_on"], row["asset_id"]) for row in good), key=str)
        assert failures(root, "failed_on, asset_id") == expected
        read = "SELECT rows_read FROM ops.files WHERE file = 'eam' AND status = 'loaded'"
        assert (stored(root, read), stored(root, UNBALANCED)) == ([(len(log),)], [])


def test_axles_of_one_day_and_load_add_up_over_pulls(root, sqlite):
    write(root, entry(**sqlite.settings | {"dataset": "axle_loads", "cursor": "no"}))
    axle = {"track_id": "1", "measured_on": "2024-01-01", "axle_load_t": 21.5}
    for n_axles in (3, 5):
        sqlite.fill([{"no": n, **axle} for n in range(n_axles)])
        said = pull(root)
    assert said == "Pulled eam: 2 new or changed rows"
    assert stored(root, "SELECT loads_t, axles FROM core.axle_loads") == [([21.5], [5])]


def test_corrected_tonnage_replaces_its_period(root, sqlite):
    write(root, entry(**sqlite.settings | {"dataset": "tonnage", "cursor": "NO"}))
    for rows in ([(1, 2022, 10), (2, 2023, 20)], [(3, 2022, 11), (2, 2023, 20)]):
        sqlite.fill([{"no": n, "track_id": 1, "year": y, "gross_mt": mt} for n, y, mt in rows])
        said = pull(root)
    assert said == "Pulled eam: 1 new or changed row"
    assert stored(root, "SELECT gross_mt FROM raw.tonnage ORDER BY 1") == [(11,), (20,)]


def test_a_year_blanked_in_a_wide_table_is_withdrawn(root, sqlite):
    write(root, entry(**sqlite.settings | {"dataset": "tonnage", "cursor": "version"}))
    for version, last_year in [(1, 30), (2, None)]:
        years = {'"2021"': 10, '"2022"': 20.5, '"2023"': last_year}
        sqlite.fill([{"track_id": 1, "version": version, **years}])
        pull(root)
    assert stored(root, "SELECT gross_mt FROM core.tonnage ORDER BY 1") == [(10,), (20.5,)]


def test_an_edit_that_leaves_the_cursor_is_found_by_the_next_whole_pull(pulled, sqlite):
    sqlite.execute("UPDATE defects SET km = 9 WHERE failure_id = 'F1'")
    assert pull(pulled, AS_OF + timedelta(29)) == "Pulled eam: nothing new"
    pull(pulled, AS_OF + timedelta(30))
    assert stored(pulled, "SELECT failure_id FROM core.failures WHERE km = 9") == [("F1",)]


def test_a_new_date_that_only_the_earlier_ones_settle_is_read_like_them(root, sqlite):
    write(root, entry(**sqlite.settings))
    log = [defect(2, failed_on="01/31/2024"), defect(4, failed_on="02/03/2024")]
    for n_rows in (1, 2):
        sqlite.fill(log[:n_rows])
        pull(root)
    assert failures(root, "failed_on::TEXT") == [("2024-01-31",), ("2024-02-03",)]


def test_a_changed_query_cursor_or_mapping_is_applied_to_all_rows(pulled, sqlite):
    settings = sqlite.settings | {"cursor": "failed_on"}
    pull(write(pulled, entry(**settings)))
    assert len(failures(pulled)) == 6
    settings["query"] = "SELECT * FROM defects WHERE asset_id LIKE 'A%' AND ':x' != ''; "
    pull(write(pulled, entry(**settings)))
    assert failures(pulled) == [("F3",), ("F6",)]
    pull(write(pulled, entry(**settings) + 'units = { km = "m" }'))
    assert failures(pulled, "round(km, 6)") == [(0.001234,)] * 2


@pytest.mark.parametrize("cursor", ["changed_at", None])
def test_a_rolling_window_that_appends_keeps_each_row_once(root, sqlite, cursor):
    settings = entry(**sqlite.settings | {"cursor": cursor, "mode": "append"})
    write(root, settings)
    log = [unnumbered(defect(n)) for n in (1, 2, 2, 3, 4, 5, 6, 7)]
    for first, last in [(0, 4), (0, 5), (0, 0), (1, 6), (4, 8)]:
        sqlite.fill(log[first:last], columns=log[0])
        pull(root)
    assert (len(failures(root)), stored(root, "SELECT count(*) FROM raw.failures")) == (8, [(8,)])
    assert stored(root, UNBALANCED) == []
    pull(write(root, settings + 'units = { km = "m" }'))
    assert "could be counted twice" in refusals(root)[0]
    assert len(failures(root)) == 8


def test_the_ledger_keeps_thirty_earlier_pulls_of_a_query(pulled, sqlite):
    with Database(pulled / "store" / "warehouse.duckdb") as store:
        store.execute(
            "INSERT INTO ops.files "
            "SELECT files.* REPLACE (100 + n AS load_id, 'replaced' AS status) "
            "FROM ops.files, range(40) AS copies(n) WHERE file = 'eam'"
        )
    sqlite.fill([*LOG, defect(8)])
    pull(pulled)
    assert (stored(pulled, LEDGER), len(failures(pulled))) == ([(31,)], 7)


def test_a_source_without_an_entry_is_reported_and_a_forgotten_one_starts_afresh(pulled, sqlite):
    flagged = {found.check_name: found.affected for found in load(write(pulled, ""))}
    assert flagged["source_without_entry"] == 6
    with open_store(Workspace(pulled)) as store:
        (source,) = source_ledger.overview(store)
        assert (source["rows_loaded"], source["last_value"]) == (6, str(LOG[-1]["changed_at"]))
        assert [source_ledger.forget(store, name) for name in ("eam", "other")] == [6, None]
    assert "source_without_entry" not in {found.check_name for found in load(pulled)}
    assert failures(pulled) == []
    assert pull(write(pulled, entry(**sqlite.settings))) == "Pulled eam: 6 rows"


class Killed(BaseException):
    pass


@pytest.mark.parametrize("is_whole", [False, True])
def test_a_pull_cut_off_before_its_commit_loses_nothing_and_counts_nothing_twice(
    pulled, sqlite, monkeypatch, is_whole
):
    log = [*LOG[is_whole:], defect(7), defect(8, failure_id=None)]
    sqlite.fill(log)

    def die(*arguments):
        keep(*arguments)
        raise Killed

    keep = source_ledger.keep_bookmark
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(source_ledger, "keep_bookmark", die)
        pull(pulled)
    assert stored(pulled, "SELECT count(*) FROM raw.failures") == [(6,)]
    pull(pulled)
    assert failures(pulled) == sorted(((row["failure_id"],) for row in log), key=str)


def test_typed_cells_keep_their_values_and_any_of_them_can_be_the_cursor(root, postgres):
    postgres.connection.execute(
        """DROP TABLE IF EXISTS lives; CREATE TABLE lives AS
        SELECT 7.0::numeric AS cohort, 1.234::real AS usage, true AS failed, 1e-7::numeric AS entry,
            'NaN'::float8 AS usage_to, '{"a": 1}'::jsonb AS notes, '\\xff'::bytea AS "Row:Version",
            5000000000 AS no, gen_random_uuid() AS id, date '2024-01-01' AS day"""
    )
    settings = postgres.settings | {"query": "SELECT * FROM lives", "dataset": "life_data"}
    cursors = ("row:version", "no", "entry", "id", "day")
    entries = (entry(**settings | {"cursor": c}, name=f"s{n}") for n, c in enumerate(cursors))
    pull(write(root, "".join(entries)))
    postgres.connection.execute("INSERT INTO lives SELECT * FROM lives")
    assert pull(root).count("1 new or changed row") == len(cursors)
    read = stored(root, "SELECT cohort, usage, failed, entry, usage_to FROM core.life_data")
    assert read == [("7", 1.234, True, 1e-7, None)] * 2
