"""The nightly run on a synthetic national network, against DuckDB merely loading the same files.

    python -m benchmarks.national --scale 0.1 1

Scale 1 needs about 8 GB of disk.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmarks.measuring import Cost, measured

FIRST_NIGHT = date(2026, 12, 20)
NEXT_NIGHT = FIRST_NIGHT + timedelta(days=1)
WHOLE = "whole run, --direct"
WITH_PREFECT = "whole run, through Prefect"
Costs = dict[str, Cost]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, nargs="+", default=[0.1, 1])
    first_nights = {scale: _benchmark(scale) for scale in sorted(parser.parse_args().scale)}
    (small, least), (large, most) = min(first_nights.items()), max(first_nights.items())
    for name in (WHOLE, WITH_PREFECT) * (large > small):
        ratio = most[name].seconds / least[name].seconds
        print(f"{large / small:g} times the data, {name}: {ratio:.1f} times the time")


def _benchmark(scale: float) -> Costs:
    with tempfile.TemporaryDirectory() as folder:
        direct, prefect = Path(folder, "direct"), Path(folder, "prefect")
        _apart(_write_inbox, direct, scale, FIRST_NIGHT)
        prefect.mkdir()
        (prefect / "inbox").symlink_to(direct / "inbox")
        # A shared machine's speed drifts, so the baseline is taken around each night.
        baselines = [_apart(_load_with_no_checks, direct)]
        first = _night(direct, prefect, FIRST_NIGHT)
        baselines.append(_apart(_load_with_no_checks, direct))
        _apart(_write_inbox, direct, scale, NEXT_NIGHT)
        following = _night(direct, prefect, NEXT_NIGHT)
        baselines.append(_apart(_load_with_no_checks, direct))
    _print(scale, baselines, first, following)
    return first


def _night(direct: Path, prefect: Path, day: date) -> Costs:
    with measured(with_self=False) as whole:
        steps = _apart(_run_by_step, direct, day)
    with measured(with_self=False) as with_prefect:
        command = [Path(sys.executable).with_name("railcast"), "run", prefect, "--as-of", str(day)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return {**steps, WHOLE: whole, WITH_PREFECT: with_prefect}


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


def _print(scale: float, baselines: list[Cost], first: Costs, following: Costs) -> None:
    baseline = sorted(baselines, key=lambda cost: cost.seconds)[len(baselines) // 2]
    taken = ", ".join(f"{cost.seconds:.1f}" for cost in baselines)

    def cells(cost: Cost) -> str:
        return f"{cost.seconds:.1f} | {cost.seconds / baseline.seconds:.2f} | {cost.peak_gb:.1f}"

    print(f"\nScale {scale:g}. Baseline: {baseline.seconds:.1f} s, the median of {taken}\n")
    print("| Step | First run, s | × baseline | Peak GB | Next night, s | × baseline | Peak GB |")
    print("|---|" + "--:|" * 6)
    for name in first:
        print(f"| {name} | {cells(first[name])} | {cells(following[name])} |", flush=True)


if __name__ == "__main__":
    main()
