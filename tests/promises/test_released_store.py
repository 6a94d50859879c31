"""A workspace that a release wrote opens whole. `record_release.py` says what is in it."""

import hashlib
import shutil
import tarfile
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from railcast.cli import main
from tests.workspaces import assert_same_results, query, results, run, stored
from warehouse.database import Database
from warehouse.migrate import format_version, packaged_migrations
from warehouse.store import open_store
from warehouse.workspace import Workspace

RELEASES = sorted(Path(__file__).parent.glob("*/workspace.tar.xz"))
RELEASED_MIGRATIONS = {1: "8ef5c5eb29c245d2"}
# `core` and the signatures are derived, so a migration may have them made again.
KEPT = """
    SELECT schema_name || '.' || table_name, list('"' || column_name || '"' ORDER BY column_index)
    FROM duckdb_columns()
    WHERE schema_name IN ('raw', 'ops', 'history') AND table_name != 'signatures' GROUP BY ALL
"""


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.parent.name)
def released(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("released")
    with tarfile.open(request.param) as archive:
        archive.extractall(root, filter="data")
    days = [day for (day,) in stored(root, "SELECT as_of FROM history.days ORDER BY as_of")]
    return SimpleNamespace(root=root, days=days, next_day=days[-1] + timedelta(days=1))


@pytest.fixture
def root(released, tmp_path):
    return shutil.copytree(released.root, tmp_path / "workspace")


@pytest.fixture(scope="module")
def next_night(released, tmp_path_factory):
    root = shutil.copytree(released.root, tmp_path_factory.mktemp("next") / "workspace")
    assert run(root, released.next_day).exit_status == 0
    return root


def test_no_released_migration_was_edited():
    migrations = packaged_migrations()
    digests = {n: hashlib.sha256(migrations[n].encode()).hexdigest()[:16] for n in migrations}
    assert digests.items() >= RELEASED_MIGRATIONS.items()


def test_every_stored_row_comes_through_all_migrations(released, root):
    with open_store(Workspace(root)) as store:
        assert format_version(store) == max(packaged_migrations())
    for table, columns in stored(released.root, KEPT):
        sql = f"SELECT {', '.join(columns)} FROM {table} ORDER BY ALL"
        assert stored(root, sql) == stored(released.root, sql) != [], table


def test_the_history_goes_on(released, next_night):
    sql = "FROM marts.forecast_history WHERE as_of <= $last ORDER BY ALL"
    before = query(released.root, sql, last=released.days[-1])
    assert before["as_of"].unique().sort().to_list() == released.days
    assert query(next_night, sql, last=released.days[-1]).select(before.columns).equals(before)
    assert (
        query(next_night, "SELECT max(as_of) FROM marts.forecast_history").item()
        == released.next_day
    )


def test_the_results_are_those_of_a_fresh_load_with_the_file_that_left(released, next_night, root):
    late = "SELECT count(*) FROM core.failures WHERE failure_id LIKE 'late-%'"
    assert stored(next_night, late) == [(2,)]
    for folder in ("store", "published"):
        shutil.rmtree(root / folder)
    shutil.copytree(root / "left", root / "inbox", dirs_exist_ok=True)
    run(root, released.next_day)
    assert_same_results(results(next_night), results(root))


def test_the_commands_read_what_the_release_published(root, capsys, monkeypatch):
    monkeypatch.chdir(root)
    with Database(root / "published/railcast.duckdb", read_only=True) as published:
        asset_id = published.value("SELECT min(asset_id) FROM marts.inspection_intervals")
    assert main(["status", str(root)]) == 0
    assert "Results as of" in capsys.readouterr().out
    assert main(["explain", str(root), asset_id]) == 0
    assert asset_id in capsys.readouterr().out
    assert main(["export", str(root)]) == 0
