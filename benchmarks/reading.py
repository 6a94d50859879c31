"""The cost of reading a CSV file, beside DuckDB's cost of loading it with no checks at all.

Run: python -m benchmarks.reading
"""

import time
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np

from railcast.demo.records import simulate_railway
from railcast.demo.traffic import AXLES_PER_TRAIN, weigh_trains
from schemas.settings import Settings
from tasks.ingest.reading import ReadJob, stage_file

AXLES = 5_000_000
STATIONS = 500
REPEATS = 3


def write_files(folder: Path) -> list[Path]:
    railway = simulate_railway(STATIONS, 1, date(2024, 12, 31))
    rng, edges = np.random.default_rng(1), railway.traffic.edges
    days = np.sort(rng.uniform(edges[-13], edges[-1], AXLES // AXLES_PER_TRAIN))
    datasets = {name: railway.datasets[name] for name in ("assets", "failures", "tonnage")}
    datasets["axle_loads"] = weigh_trains(railway.traffic, days, rng)
    for name, rows in datasets.items():
        rows.write_csv(folder / f"{name}.csv")
    return [folder / f"{name}.csv" for name in datasets]


def stage(path: Path, folder: Path) -> int:
    return stage_file(ReadJob(path, path.name, Settings(), folder))[0].rows_read


def load(path: Path, folder: Path) -> int:
    with duckdb.connect(folder / "bare.duckdb") as bare:
        sql = "CREATE TABLE rows AS FROM read_csv(?)"
        return bare.execute(sql, [str(path)]).fetchall()[0][0]


def timed(work: Callable[[Path], int]) -> tuple[float, int]:
    with TemporaryDirectory() as folder:
        start = time.process_time()
        n_rows = work(Path(folder))
        return time.process_time() - start, n_rows


def main() -> None:
    print(f"CPU seconds, best of {REPEATS}")
    with TemporaryDirectory() as folder:
        for path in write_files(Path(folder)):
            rounds = [[timed(partial(f, path)) for f in (stage, load)] for _ in range(REPEATS)]
            (ours, n_rows), (bare, _) = map(min, zip(*rounds, strict=True))
            print(
                f"{path.stem:<11}{n_rows:>10,} rows  railcast {ours:.2f}  DuckDB {bare:.2f}  "
                f"ratio {ours / bare:.2f}"
            )


if __name__ == "__main__":
    main()
