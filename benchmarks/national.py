"""The nightly run on a synthetic national network, against DuckDB merely loading the same files.

    python -m benchmarks.national --scale 0.1 1

Scale 1 needs about 8 GB of disk.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.measuring import Cost, measured
from railcast.process_limits import limit_memory_pools

FIRST_NIGHT = date(2026, 12, 20)
NEXT_NIGHT = FIRST_NIGHT + timedelta(days=1)
WHOLE = "whole run"
WAYS = ("--direct", "through Prefect")
Costs = dict[str, Cost]


@dataclass(frozen=True)
class Timed:
    """A run, beside the mean of the baselines taken just before and after it."""

    costs: Costs
    baseline_seconds: float

    def times_baseline(self, name: str = WHOLE) -> float:
        return self.costs[name].seconds / self.baseline_seconds

    def cells(self, name: str = WHOLE) -> str:
        cost = self.costs[name]
        return f"{cost.seconds:.1f} | {self.times_baseline(name):.2f} | {cost.peak_gb:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, nargs="+", default=[0.1, 1])
    first_nights = {scale: _benchmark(scale) for scale in sorted(parser.parse_args().scale)}
    (small, least), (large, most) = min(first_nights.items()), max(first_nights.items())
    for way in WAYS * (large > small):
        ratio = most[way].costs[WHOLE].seconds / least[way].costs[WHOLE].seconds
        print(f"{large / small:g} times the data, {way}: {ratio:.1f} times the time")


def _benchmark(scale: float) -> dict[str, Timed]:
    nights: dict[date, dict[str, Timed]] = {FIRST_NIGHT: {}, NEXT_NIGHT: {}}
    with tempfile.TemporaryDirectory() as folder:
        direct, prefect = Path(folder, "direct"), Path(folder, "prefect")
        prefect.mkdir()
        runs = (partial(_directly, direct), partial(_through_prefect, prefect))
        baselines = []
        for day, night in nights.items():
            _apart(_write_inbox, direct, scale, day)
            if day == FIRST_NIGHT:
                (prefect / "inbox").symlink_to(direct / "inbox")
                shutil.copy(direct / "railcast.toml", prefect)
                baselines.append(_apart(_load_with_no_checks, direct).seconds)
            # A shared machine's speed drifts, so the baseline is taken around each run.
            for way, run in zip(WAYS, runs, strict=True):
                costs = run(day)
                baselines.append(_apart(_load_with_no_checks, direct).seconds)
                night[way] = Timed(costs, mean(baselines[-2:]))
    print(f"\nScale {scale:g}. Baselines, s: {', '.join(f'{s:.1f}' for s in baselines)}\n")
    _print(*nights.values())
    return nights[FIRST_NIGHT]


def _directly(root: Path, day: date) -> Costs:
    with measured(with_self=False) as whole:
        steps = _apart(_run_by_step, root, day)
    return {**steps, WHOLE: whole}


def _through_prefect(root: Path, day: date) -> Costs:
    with measured(with_self=False) as whole:
        command = [Path(sys.executable).with_name("railcast"), "run", root, "--as-of", str(day)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return {WHOLE: whole}


def _apart(function: Callable[..., Any], *arguments: object) -> Any:
    """Call in a fresh process, so that nothing is warm and its memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _write_inbox(root: Path, scale: float, day: date) -> None:
    from benchmarks.network import write_network, write_next_day

    (write_network if day == FIRST_NIGHT else write_next_day)(root, scale, day)


def _load_with_no_checks(root: Path) -> Cost:
    import duckdb

    target = root / "baseline.duckdb"
    with measured() as cost, duckdb.connect(target) as database:
        database.execute("SET enable_progress_bar = false")
        for n, file in enumerate(sorted((root / "inbox").iterdir())):
            database.execute(f"CREATE TABLE t{n} AS FROM read_csv(?)", [str(file)])
    target.unlink()
    return cost


def _run_by_step(root: Path, day: date) -> Costs:
    limit_memory_pools()  # As the command does, before the libraries start their threads.
    from flows.job import Engine
    from flows.routines import nightly, perform

    costs = {}

    def call(step: Any, /, *arguments: Any, **named: Any) -> Any:
        with measured() as costs[step.name]:
            return step(*arguments, **named)

    engine = Engine(call=call, say=lambda line: None)
    summary = perform(partial(nightly, as_of=day, stations=()), root, engine)
    if summary.exit_status:
        raise RuntimeError(summary.text)
    return costs


def _print(first: dict[str, Timed], following: dict[str, Timed]) -> None:
    print("| Step | First run, s | × baseline | Peak GB | Next night, s | × baseline | Peak GB |")
    print("|---|" + "--:|" * 6)
    for way in WAYS:
        for name in first[way].costs:
            label = f"{name}, {way}" if name == WHOLE else name
            print(f"| {label} | {first[way].cells(name)} | {following[way].cells(name)} |")


if __name__ == "__main__":
    main()
