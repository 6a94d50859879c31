"""Places that hold a synthetic failure log, each beside a workspace that pulls from it."""

import os
import sqlite3
from contextlib import closing
from datetime import date, datetime, timedelta
from itertools import count

import polars as pl

from flows.session import start_run
from tasks.ingest.step import ingest
from tests.workspaces import AS_OF, stored, write
from warehouse.core import rebuild_pending

ASSETS = "asset_id,asset_type,installed_on\n" + "".join(f"{a},crossing,2015-01-01\n" for a in "ABC")
_SAVINGS = count(1_700_000_000, 60)


def defect(number, changed=None, **cells):
    """Two rows share each value of changed_at."""
    return {
        "failure_id": f"F{number}",
        "failed_on": date(2020, 1, 1) + timedelta(days=7 * number % 1800),
        "asset_id": "ABC"[number % 3],
        "km": 1.234,
        "changed_at": datetime(2024, 1, 1, 0, 0, 0, 500) + timedelta(hours=changed or number // 2),
    } | cells


def entry(**settings):
    values = {"name": "eam", "dataset": "failures", "retry_after_seconds": [0]} | settings
    lines = (f"{key} = {value!r}" for key, value in values.items() if value is not None)
    return "\n".join(["[[sources]]", *lines, ""])


def pull(root, as_of=AS_OF):
    """Load, without the checks on the data's health. Gives what was said of the pulls."""
    said = []
    with start_run(root, as_of=as_of, kind="load", say=said.append) as run:
        ingest(run)
        rebuild_pending(run.store)
    return " ".join(line for line in said if line.startswith("Pull"))


def rows_in_use(root, dataset="failures"):
    columns = "COLUMNS(lambda c: c NOT IN ('load_id', 'line', 'item', 'recency', 'n_rows'))"
    return stored(root, f"SELECT {columns} FROM core.{dataset} ORDER BY ALL")


def refusals(root):
    return [m for (m,) in stored(root, "SELECT message FROM ops.files WHERE status = 'refused'")]


def as_files(root, rows):
    """A workspace that has loaded the same rows from its inbox."""
    settings = '[[sources]]\nfiles = "failures*"\nmode = "replace"\ndecimal = "."'
    pull(write(root, settings, assets=ASSETS, failures=pl.DataFrame(rows)))
    return root


def fill_sqlite(path, rows, columns=None):
    columns = list(columns or rows[0])
    cells = [[str(v) if isinstance(v, date) else v for v in row.values()] for row in rows]
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA synchronous = OFF")
        database.execute("DROP TABLE IF EXISTS defects")
        database.execute(f"CREATE TABLE defects ({', '.join(columns)})")
        database.executemany(f"INSERT INTO defects VALUES ({','.join('?' * len(columns))})", cells)


def fill_postgres(connection, rows, columns=None):
    types = {"failed_on": "date", "km": "numeric", "changed_at": "timestamptz"}
    declared = (f"{name} {types.get(name, 'text')}" for name in columns or rows[0])
    connection.execute(f"DROP TABLE IF EXISTS defects; CREATE TABLE defects ({','.join(declared)})")
    with connection.cursor().copy("COPY defects FROM STDIN") as copy:
        for row in rows:
            copy.write_row(list(row.values()))


def fill_csv(path, rows, columns=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    pl.DataFrame(rows or None, schema=None if rows else list(columns)).write_csv(path)
    os.utime(path, (saved := next(_SAVINGS), saved))
