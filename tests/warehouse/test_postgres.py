import os
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest

from schemas.errors import RailcastError, TransientError, UsageError
from schemas.settings.loading import parse_settings
from tests.processes import free_port, started, wait_for
from tests.small_network import STATIONS, example_queries, two_nights, write_network
from tests.workspaces import AS_OF, query, run
from warehouse.publishing import PUBLISHED_TABLES

psycopg = pytest.importorskip("psycopg", reason="the extra [postgres] is not installed")
from warehouse.postgres import copy_results  # noqa: E402

PASSWORD = "s3cret-of-the-test"
VIEW = """CREATE VIEW dashboard AS
    SELECT run_id FROM marts.station_summary UNION ALL SELECT run_id FROM marts.interval_history
    UNION ALL SELECT run_id FROM marts.failure_forecast"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    if not (initdb := next(filter(None, found), None)):
        pytest.skip("PostgreSQL's server is not installed")
    # It refuses to run as root, and another user cannot enter pytest's folders.
    user, port = "nobody" if os.geteuid() == 0 else None, free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)
        options = {"user": user, "cwd": folder}
        arguments = "-D data -U bi -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync"
        subprocess.run([initdb, *arguments.split()], check=True, capture_output=True, **options)
        log = tmp_path_factory.mktemp("postgres") / "log"
        command = [Path(initdb).resolve().with_name("postgres"), "-D", "data", "-F", "-k", ""]
        with started(*command, "-h", "127.0.0.1", "-p", port, log=log, **options) as process:
            wait_for(lambda: "ready to accept" in log.read_text() or process.poll() is not None)
            yield f"postgresql://bi@127.0.0.1:{port}"
            process.terminate()
            process.wait(60)


@pytest.fixture
def url(server, monkeypatch, tmp_path):
    """A new, empty database."""
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {tmp_path.name}")
    return f"{server}/{tmp_path.name}"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return two_nights(tmp_path_factory.mktemp("local")) / "published"


def rows(connection, sql):
    return connection.execute(sql).fetchall()


def test_a_reader_of_a_view_sees_old_or_new_rows_and_never_a_mix(url, tmp_path):
    root = write_network(tmp_path, f'[publish]\npostgres_url = "{url}"')
    assert run(root).exit_status == 0
    look = "SELECT run_id, count(*) FROM dashboard GROUP BY 1 ORDER BY 1"
    with psycopg.connect(url, autocommit=True) as reader, psycopg.connect(url) as slow_reader:
        reader.execute(VIEW)
        old = rows(reader, look)
        slow_reader.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        assert rows(slow_reader, look) == old
        seen = []
        with ThreadPoolExecutor() as pool:
            second = pool.submit(run, root, AS_OF + timedelta(days=1))
            wait_for(lambda: seen.append(rows(reader, look)) or second.done(), every=0.005)
        assert second.result().exit_status == 0
        new = rows(reader, look)
        assert new != old and all(sight in (old, new) for sight in seen)
        assert rows(slow_reader, look) == old


def test_every_table_arrives_exactly_with_its_comments(url, published):
    copy_results(published, url)
    with psycopg.connect(url) as connection:
        for table in PUBLISHED_TABLES:
            sql = f"SELECT * FROM {table.full_name}"
            expected = query(published.parent, sql).rows()
            assert sorted(rows(connection, sql), key=str) == sorted(expected, key=str)
            comments = rows(
                connection,
                "SELECT description FROM pg_description "
                f"WHERE objoid = '{table.full_name}'::regclass AND objsubid > 0 ORDER BY objsubid",
            )
            assert comments == [(column.comment,) for column in table.columns]
        names = rows(connection, "SELECT station FROM marts.station_summary")
        assert {name for (name,) in names} == set(STATIONS)


def test_each_documented_query_gives_rows(url, published):
    copy_results(published, url)
    with psycopg.connect(url) as connection:
        assert all(rows(connection, sql) for sql in example_queries())


def test_a_column_of_a_later_release_is_added_under_a_view(url, published):
    copy_results(published, url)
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"{VIEW}; ALTER TABLE marts.station_summary DROP assets")
        copy_results(published, url)
        assert rows(connection, "SELECT sum(assets) FROM marts.station_summary") == [(10,)]


def test_someone_elses_table_is_never_emptied(url, published):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("CREATE SCHEMA ops; CREATE TABLE ops.runs AS SELECT 1 AS own")
        with pytest.raises(RailcastError, match="runs that railcast did not make"):
            copy_results(published, url)
        assert rows(connection, "SELECT own, to_regnamespace('marts') FROM ops.runs") == [(1, None)]


def test_a_wrong_password_keeps_the_local_results_and_is_not_shown(
    url, tmp_path, monkeypatch, capfd
):
    monkeypatch.setenv("PGPASSWORD", "wrong-s3cret")
    summary = run(write_network(tmp_path, f'[publish]\npostgres_url = "{url}"'))
    assert summary.exit_status == 1 and "PostgreSQL was not updated" in summary.text
    assert "s3cret" not in summary.text + "".join(capfd.readouterr())
    assert query(tmp_path, "FROM marts.inspection_intervals").height == 10


def test_a_server_that_is_down_is_worth_another_try(published):
    with pytest.raises(TransientError):
        copy_results(published, f"postgresql://bi@127.0.0.1:{free_port()}/bi")


@pytest.mark.parametrize("url", ["postgresql://bi:s3cret@db/bi", "postgresql://db?password=s3cret"])
def test_a_password_in_the_settings_is_refused_and_not_repeated(url):
    with pytest.raises(UsageError, match="PGPASSWORD") as refusal:
        parse_settings({"publish": {"postgres_url": url}}, "railcast.toml")
    assert "s3cret" not in str(refusal.value)
