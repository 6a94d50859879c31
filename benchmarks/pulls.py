"""What pulling a synthetic failure log from SQLite costs in time, memory and disk.

python -m benchmarks.pulls --rows 100000 1000000 --nights 40
"""

import argparse
import resource
import sqlite3
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context
from pathlib import Path

from flows.session import start_run
from tasks.ingest.step import ingest
from warehouse.core import rebuild_pending

SETTINGS = """[[sources]]
name = "eam"
url = "sqlite:///eam.db"
query = "SELECT * FROM defects"
dataset = "failures"
"""
ADD_ROWS = """
    WITH RECURSIVE numbers(n) AS (SELECT ?1 UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < ?2)
    INSERT INTO defects
    SELECT n, 'F' || n, date('2015-01-01', n % 3650 || ' days'), 'A' || (n % 100), n % 997 / 10.0
    FROM numbers"""
NIGHTLY_ROWS = 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--nights", type=int, default=40)
    arguments = parser.parse_args()
    for n_rows in arguments.rows:
        with tempfile.TemporaryDirectory() as folder:
            root = _workspace(Path(folder), SETTINGS + 'cursor = "no"', n_rows)
            for name in ("first pull", f"{NIGHTLY_ROWS} more by cursor"):
                with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                    seconds, peak_mb = pool.submit(_night, root, False).result()
                print(f"{n_rows:,} rows, {name}: {seconds:.1f} s of CPU, peak {peak_mb:,.0f} MB")
                _add_rows(root, NIGHTLY_ROWS)
    if arguments.nights:
        _growth(arguments.nights)


def _growth(n_nights: int) -> None:
    """Whole pulls, since each of them writes every row again."""
    with tempfile.TemporaryDirectory() as folder:
        root = _workspace(Path(folder), SETTINGS, 20_000)
        for night in range(1, n_nights + 1):
            _night(root, True)
            _add_rows(root, NIGHTLY_ROWS)
            if night == 1 or night % 10 == 0:
                size = (root / "store" / "warehouse.duckdb").stat().st_size
                print(f"The store after {night} whole pulls: {size / 1e6:.1f} MB", flush=True)


def _workspace(root: Path, settings: str, n_rows: int) -> Path:
    (root / "inbox").mkdir()
    assets = "".join(f"A{n},crossing\n" for n in range(100))
    (root / "inbox" / "assets.csv").write_text(f"asset_id,asset_type\n{assets}")
    (root / "railcast.toml").write_text(settings)
    with closing(sqlite3.connect(root / "eam.db")) as database:
        columns = "no INTEGER PRIMARY KEY, failure_id, failed_on, asset_id, km"
        database.execute(f"CREATE TABLE defects ({columns})")
    _add_rows(root, n_rows)
    return root


def _add_rows(root: Path, n_rows: int) -> None:
    with closing(sqlite3.connect(root / "eam.db")) as database, database:
        (first,) = database.execute("SELECT count(*) FROM defects").fetchone()
        database.execute(ADD_ROWS, (first, first + n_rows))


def _night(root: Path, with_core: bool) -> tuple[float, float]:
    with start_run(root, kind="load", say=lambda line: None) as run:
        started = time.process_time()
        ingest(run)
        seconds = time.process_time() - started
        if with_core:
            rebuild_pending(run.store)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    main()
