import os
import shutil
import signal
import tarfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars as pl
import pytest

from flows import deadline
from flows.runner import has_missed_a_run
from railcast.health import examine
from railcast.launch import run_backfill
from schemas.errors import RailcastError, TransientError, UsageError
from schemas.settings.loading import parse_settings
from schemas.settings.operations import PublishSettings, ScheduleSettings
from tests.postgres_server import PASSWORD
from tests.processes import free_port, wait_for
from tests.small_network import STATIONS, example_queries, write_network
from tests.workspaces import AS_OF, query, run, stored
from warehouse.publishing import PUBLISHED_TABLES
from warehouse.workspace import Workspace

psycopg = pytest.importorskip("psycopg", reason="the extra [postgres] is not installed")
from warehouse.postgres import copy_results  # noqa: E402

VIEW = """CREATE VIEW dashboard AS
    SELECT run_id FROM marts.station_summary UNION ALL SELECT run_id FROM marts.interval_history
    UNION ALL SELECT run_id FROM marts.failure_forecast"""


@pytest.fixture
def url(postgres_server, monkeypatch, tmp_path):
    """A new, empty database."""
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    with psycopg.connect(f"{postgres_server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {tmp_path.name}")
    return f"{postgres_server}/{tmp_path.name}"


def copy(root, url, **settings):
    copy_results(Workspace(root), PublishSettings(postgres_url=url, **settings))


def rows(connection, sql):
    return connection.execute(sql).fetchall()


def test_a_reader_of_a_view_sees_old_or_new_rows_and_never_a_mix(url, north, tmp_path):
    root = write_network(
        shutil.copytree(north, tmp_path / "w"), f'[publish]\npostgres_url = "{url}"'
    )
    copy(root, url)
    look = "SELECT run_id, count(*) FROM dashboard GROUP BY 1 ORDER BY 1"
    with psycopg.connect(url, autocommit=True) as reader, psycopg.connect(url) as slow_reader:
        reader.execute(VIEW)
        old = rows(reader, look)
        slow_reader.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        assert rows(slow_reader, look) == old
        seen = []
        with ThreadPoolExecutor() as pool:
            second = pool.submit(run, root, AS_OF + timedelta(days=2))
            wait_for(lambda: seen.append(rows(reader, look)) or second.done(), every=0.005)
        assert second.result().exit_status == 0
        new = rows(reader, look)
        assert new != old and all(sight in (old, new) for sight in seen)
        assert rows(slow_reader, look) == old


def test_every_table_arrives_exactly_with_its_comments(url, north):
    copy(north, url)
    with psycopg.connect(url) as connection:
        for table in PUBLISHED_TABLES:
            sql = f"SELECT * FROM {table.full_name}"
            expected = query(north, sql).rows()
            assert sorted(rows(connection, sql), key=str) == sorted(expected, key=str)
            comments = rows(
                connection,
                "SELECT description FROM pg_description "
                f"WHERE objoid = '{table.full_name}'::regclass AND objsubid > 0 ORDER BY objsubid",
            )
            assert comments == [(column.comment,) for column in table.columns]
        names = rows(connection, "SELECT station FROM marts.station_summary")
        assert {name for (name,) in names} == set(STATIONS)


def test_each_documented_query_gives_rows(url, north):
    copy(north, url)
    with psycopg.connect(url) as connection:
        assert all(rows(connection, sql) for sql in example_queries())


def test_a_column_of_a_later_release_is_added_under_a_view(url, north):
    copy(north, url)
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"{VIEW}; ALTER TABLE marts.station_summary DROP assets")
        copy(north, url)
        assert rows(connection, "SELECT sum(assets) FROM marts.station_summary") == [(10,)]


def test_someone_elses_table_is_never_emptied(url, north):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("CREATE SCHEMA ops; CREATE TABLE ops.runs AS SELECT 1 AS own")
        with pytest.raises(RailcastError, match="runs that railcast did not make"):
            copy(north, url)
        assert rows(connection, "SELECT own, to_regnamespace('marts') FROM ops.runs") == [(1, None)]


def test_a_failed_copy_fails_the_run_in_every_ledger_and_keeps_the_local_results(
    url, tmp_path, monkeypatch, capfd, receiver
):
    monkeypatch.setenv("PGPASSWORD", "wrong-s3cret")
    now = datetime.now(UTC)
    summary = run(write_network(tmp_path, f'[publish]\npostgres_url = "{url}"'), now.date())
    assert summary.exit_status == 1 and "PostgreSQL was not updated" in summary.text
    assert "s3cret" not in summary.text + "".join(capfd.readouterr()) + str(receiver.posts)
    assert query(tmp_path, "FROM marts.inspection_intervals").height == 10

    assert stored(tmp_path, "SELECT status FROM ops.runs") == [("failed",)]
    assert query(tmp_path, "SELECT status FROM ops.runs").item() == "failed"
    assert pl.read_parquet(tmp_path / "published/parquet/runs.parquet")["status"].item() == "failed"
    assert has_missed_a_run(Workspace(tmp_path), ScheduleSettings(), now)
    assert "PostgreSQL was not updated" in examine(Workspace(tmp_path)).problems[0]
    assert receiver.posts[-1]["message"].startswith("PostgreSQL was not updated")
    assert receiver.beats == []


def test_a_second_workspace_is_refused_until_it_has_a_prefix_or_is_handed_the_tables(
    url, north, tmp_path
):
    copy(north, url)
    south = write_network(tmp_path, f'[publish]\npostgres_url = "{url}"')
    summary = run(south)
    assert summary.exit_status == 1 and f"another workspace, {north} on" in summary.text
    assert "postgres_schema_prefix" in summary.text and "DELETE FROM ops.publisher" in summary.text
    day = "SELECT DISTINCT as_of FROM {}marts.station_summary"
    with psycopg.connect(url, autocommit=True) as connection:
        copy(south, url, postgres_schema_prefix="south_")
        assert rows(connection, day.format("")) == [(AS_OF + timedelta(days=1),)]
        assert rows(connection, day.format("south_")) == [(AS_OF,)]
        connection.execute("DELETE FROM ops.publisher")
        copy(south, url)
        assert rows(connection, day.format("")) == [(AS_OF,)]
    with pytest.raises(RailcastError, match="another workspace"):
        copy(north, url)


def test_a_workspace_may_move_but_its_copy_is_another_one(url, north, tmp_path):
    first = shutil.copytree(north, tmp_path / "first")
    copy(first, url)
    with pytest.raises(RailcastError, match="another workspace"):
        copy(shutil.copytree(first, tmp_path / "staging"), url)
    copy(first.rename(tmp_path / "moved"), url)
    with psycopg.connect(url) as connection:
        assert rows(connection, "SELECT workspace FROM ops.publisher") == [(f"{tmp_path}/moved",)]


def test_tables_of_the_release_are_adopted_and_grow_under_their_views(url, tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "promises/0.1.0/workspace.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    with (tmp_path / "railcast.toml").open("a") as settings:
        settings.write(f'\n[publish]\npostgres_url = "{url}"')
    last_day = query(tmp_path, "SELECT max(as_of) FROM ops.runs").item()
    released = query(
        tmp_path,
        """SELECT schema_name || '.' || table_name, string_agg(
            format('"{}" {}', column_name, replace(data_type, 'DOUBLE', 'float8')), ', ')
        FROM duckdb_columns() WHERE schema_name IN ('marts', 'ops') GROUP BY ALL""",
    )
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("CREATE SCHEMA marts; CREATE SCHEMA ops")
        for n, (name, columns) in enumerate(released.rows()):
            connection.execute(
                f"CREATE TABLE {name} ({columns}); CREATE VIEW view_{n} AS SELECT * FROM {name};"
                f"COMMENT ON TABLE {name} IS 'A table. Published by railcast.'"
            )

        def assert_each_view_shows_its_table():
            for n, name in enumerate(released.to_series()):
                n_rows = query(tmp_path, f"FROM {name}").height
                assert rows(connection, f"SELECT count(*) FROM view_{n}") == [(n_rows,)], name

        earlier = last_day - timedelta(days=9)
        assert run_backfill(tmp_path, earlier, earlier, direct=True).exit_status == 0
        assert earlier in query(tmp_path, "FROM marts.forecast_history")["as_of"]
        assert_each_view_shows_its_table()

        station = query(tmp_path, "SELECT min(station) FROM marts.station_summary").item()
        assert run(tmp_path, last_day, stations=[station]).exit_status == 0
        assert_each_view_shows_its_table()
        for table in PUBLISHED_TABLES:
            there = rows(connection, f"SELECT count(*) FROM {table.full_name}")
            assert there == [(query(tmp_path, f"FROM {table.full_name}").height,)]
        assert query(tmp_path, "FROM marts.station_summary")["run_id"].n_unique() == 1


@contextmanager
def a_backend_that_stops(url):
    """Freezes the server's process that serves the next copy, in the midst of its transaction."""
    waiting = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    with psycopg.connect(url, autocommit=True) as holder, ThreadPoolExecutor() as pool:
        holder.execute("SELECT pg_advisory_lock(hashtext('railcast'))")

        def stop():
            ((pid,),) = wait_for(lambda: rows(holder, waiting), every=0.01)
            os.kill(pid, signal.SIGSTOP)
            return pid

        stopping = pool.submit(stop)
        try:
            yield
        finally:
            os.kill(stopping.result(), signal.SIGCONT)


def test_a_stopped_backend_is_given_up_on(url, north):
    with a_backend_that_stops(url), pytest.raises(TransientError, match="no answer for 2 s"):
        copy(north, url, postgres_timeout_seconds=2)


def test_the_deadline_ends_a_wait_for_a_stopped_backend(url, north):
    with (
        a_backend_that_stops(url),
        pytest.raises(RailcastError, match="too long"),
        deadline.deadline(2, "too long", print),
    ):
        copy(north, url)


def test_a_server_that_is_down_is_worth_another_try(north):
    with pytest.raises(TransientError):
        copy(north, f"postgresql://bi@127.0.0.1:{free_port()}/bi")


@pytest.mark.parametrize("url", ["postgresql://bi:s3cret@db/bi", "postgresql://db?password=s3cret"])
def test_a_password_in_the_settings_is_refused_and_not_repeated(url):
    with pytest.raises(UsageError, match="PGPASSWORD") as refusal:
        parse_settings({"publish": {"postgres_url": url}}, "railcast.toml")
    assert "s3cret" not in str(refusal.value)
