import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import duckdb
import pytest

from schemas.ops import RUNS
from tests.small_network import STATIONS, example_queries
from tests.workspaces import query
from warehouse.database import Database
from warehouse.published import amend
from warehouse.publishing import PUBLISHED_TABLES

OLD_CLIENT = """
import json, sys, duckdb
published = duckdb.connect(sys.argv[1], read_only=True)
rows = lambda sql: published.execute(sql).fetchall()
print(json.dumps({
    "version": duckdb.__version__,
    "comments": [row[0] for row in rows("SELECT comment FROM duckdb_columns() WHERE NOT internal")],
    "tables": {name: rows(f"FROM {name}") for name in sys.argv[2:]},
}, default=str))
"""


@pytest.mark.parametrize("sql", example_queries(), ids=range(len(example_queries())))
def test_each_documented_query_gives_rows(north, sql):
    assert query(north, sql).height > 0


def test_a_duckdb_1_client_reads_every_value_and_every_column_has_a_comment(north):
    if not (python := os.environ.get("RAILCAST_TEST_DUCKDB1_PYTHON")):
        pytest.skip("RAILCAST_TEST_DUCKDB1_PYTHON names no interpreter with DuckDB 1.x")
    names = [table.full_name for table in PUBLISHED_TABLES]
    command = [python, "-c", OLD_CLIENT, north / "published/railcast.duckdb", *names]
    seen = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    assert seen["version"].startswith("1.")
    assert len(seen["comments"]) == sum(len(table.columns) for table in PUBLISHED_TABLES)
    assert all(seen["comments"])
    expected = {name: query(north, f"FROM {name}").rows() for name in names}
    assert seen["tables"] == json.loads(json.dumps(expected, default=str))
    assert {row[0] for row in seen["tables"]["marts.station_summary"]} == set(STATIONS)


def test_the_documented_connection_sees_a_new_night_while_an_old_one_is_open(north, tmp_path):
    page = (Path(__file__).parents[2] / "docs/bi.md").read_text(encoding="utf-8")
    (recipe,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    folder = shutil.copytree(north / "published", tmp_path / "published")
    path, runs = folder / "railcast.duckdb", "SELECT count(*) FROM ops.runs"

    def connect():
        exec(recipe, names := {"duckdb": duckdb, "path": path})
        return names["connection"]

    with duckdb.connect(path, read_only=True) as pooled, connect() as attached:
        with Database() as emptied:
            emptied.execute(f"CREATE SCHEMA ops; {RUNS.ddl()}")
            amend(folder, emptied, [RUNS])
        with duckdb.connect(path, read_only=True) as again, connect() as fresh:
            seen = [one.execute(runs).fetchone()[0] for one in (pooled, attached, again, fresh)]
            tags = fresh.execute(
                "SELECT tags FROM duckdb_databases() WHERE path NOTNULL"
            ).fetchall()
    assert seen == [2, 2, 2, 0]
    assert tags[0][0]["storage_version"].startswith("v1.0.0")
