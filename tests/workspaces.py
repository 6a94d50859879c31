"""Builds small workspaces, runs them, and reads what they publish."""

import subprocess
import sys
from datetime import date
from pathlib import Path
from textwrap import dedent

from flows import graph
from flows.session import start_run
from railcast.launch import run_nightly
from schemas.results import MARTS, history
from tasks.usage.step import measure
from warehouse.database import Database

AS_OF = date(2024, 12, 31)
RAILCAST = str(Path(sys.executable).with_name("railcast"))


def write(root, settings=None, **files):
    """Write inbox/<name>.csv from CSV text or a polars frame, and railcast.toml if given."""
    (root / "inbox").mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        text = dedent(content).lstrip() if isinstance(content, str) else content.write_csv()
        (root / "inbox" / f"{name}.csv").write_text(text, encoding="utf-8")
    if settings is not None:
        (root / "railcast.toml").write_text(dedent(settings), encoding="utf-8")
    return root


def run(root, as_of=AS_OF, **options):
    return run_nightly(root, as_of, direct=True, **options)


def history_of(root, as_of=AS_OF):
    """Load the inbox and measure usage, without fitting or publishing."""
    with start_run(root, as_of=as_of, say=lambda line: None) as started:
        graph.load(started)
        return measure(started.store, started.settings, as_of)


def query(root, sql, **values):
    """Rows of the published file, as a polars frame."""
    with Database(root / "published" / "railcast.duckdb", read_only=True) as published:
        return published.frame(sql, **values)


def results(root):
    """Every current result table, sorted and without its run_id, for comparing runs."""
    with Database(root / "published" / "railcast.duckdb", read_only=True) as published:
        return {
            table.name: published.frame(
                f"SELECT * EXCLUDE (run_id) FROM {table.full_name} ORDER BY ALL"
            )
            for table in MARTS
            if table.name not in {past.name for past in history.TABLES}
        }


def assert_same_results(found, expected):
    """To the last digit."""
    assert [name for name in expected if not found[name].equals(expected[name])] == []


def railcast(*arguments, **options):
    """Run the installed command, as a user would."""
    command = [RAILCAST, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def load(root, as_of=AS_OF):
    """Load and validate the inbox, and give the findings."""
    with start_run(root, as_of=as_of, say=lambda line: None) as started:
        graph.load(started)
        return started.findings


def stored(root, sql, **values):
    """Rows of the pipeline's own store, as tuples."""
    with Database(root / "store" / "warehouse.duckdb", read_only=True) as store:
        return store.frame(sql, **values).rows()
