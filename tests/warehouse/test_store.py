import pytest

from flows.session import start_run
from schemas import ops, pulls, stored
from schemas.errors import RailcastError
from tests.workspaces import load, write
from warehouse.database import Database
from warehouse.migrate import format_version, migrate, packaged_migrations
from warehouse.store import open_store
from warehouse.workspace import Workspace

STORED_TABLES = (
    *stored.RAW.values(),
    *stored.CORE.values(),
    stored.PENDING,
    stored.SIGNATURES,
    stored.CACHE,
    pulls.PULLS,
    pulls.MOUNTS,
    ops.RUNS,
    ops.FILES,
    ops.REJECTED_ROWS,
)


def test_the_migrations_lead_to_the_declared_tables():
    with Database() as migrated, Database() as declared:
        migrate(migrated, packaged_migrations())
        for table in STORED_TABLES:
            declared.execute(f"CREATE SCHEMA IF NOT EXISTS {table.schema}; {table.ddl()}")
            describe = f"DESCRIBE {table.full_name}"
            assert migrated.rows(describe) == declared.rows(describe), table.full_name


def test_a_migration_keeps_the_rows_and_is_applied_whole_or_not_at_all():
    first = {1: "CREATE TABLE t AS SELECT 7 AS a;"}
    with Database() as database:
        migrate(database, first)
        with pytest.raises(Exception, match="missing"):
            migrate(database, {**first, 2: "DELETE FROM t; FROM missing;"})
        assert format_version(database) == 1
        migrate(database, {**first, 2: "ALTER TABLE t ADD b INTEGER DEFAULT 8;"})
        assert (format_version(database), database.rows("FROM t")) == (2, [{"a": 7, "b": 8}])


def test_a_store_from_a_newer_version_is_refused_untouched(tmp_path):
    workspace = Workspace(write(tmp_path))
    with open_store(workspace) as store:
        store.execute("INSERT INTO format_version VALUES (99)")
    before = workspace.store_file.read_bytes()
    with pytest.raises(RailcastError, match=r"format version 99.*Upgrade railcast"):
        load(tmp_path)
    assert workspace.store_file.read_bytes() == before


def test_a_damaged_store_gets_a_plain_message_and_is_left_as_it_is(tmp_path):
    workspace = Workspace(write(tmp_path))
    workspace.store.mkdir()
    workspace.store_file.write_bytes(b"not a database" * 1000)
    with pytest.raises(RailcastError, match="restore store/ from a backup"):
        load(tmp_path)
    assert workspace.store_file.read_bytes() == b"not a database" * 1000


def test_duckdb_keeps_to_its_share_of_the_machine_and_a_shortage_names_the_setting(tmp_path):
    write(tmp_path, "[resources]\nmemory_mb = 250\nthreads = 8")
    with (
        pytest.raises(RailcastError, match=r"Raise resources.memory_mb above 250"),
        start_run(tmp_path) as run,
    ):
        assert run.store.value("SELECT current_setting('threads')") == 2
        run.store.execute("SELECT len(list(range)) FROM range(100000000)")
