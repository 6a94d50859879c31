"""Forecasts from untidy records, over the truth: `python -m benchmarks.records [KIND]`.

Every railway is synthetic. Each figure is a mean over the seeds.
"""

import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from flows import graph
from flows.session import start_run
from railcast.demo.record_keeping import AS_OF, CROSSING_MEAN_LIFE_MT, HORIZONS_DAYS, KINDS
from tasks.fit.step import fit
from tasks.forecast.step import forecast
from tasks.usage.step import usage

SEEDS = range(6)
# These add to the tidy rails, and should leave their results as they were.
ADDED_TO_TIDY = ("sidings", "logged_again")


@cache
def over_truth(kind: str, seed: int) -> tuple[float, ...]:
    """The forecast at each horizon, then the crossings' mean life."""
    records = KINDS[kind](seed)
    with (
        tempfile.TemporaryDirectory() as folder,
        start_run(records.write(Path(folder)), as_of=AS_OF, say=lambda _: None) as run,
    ):
        graph.load(run)
        history = usage(run)
        forecast(run, history, fit(run, history))
        run.writer.finish()
        ratios = [
            run.store.value(
                "SELECT sum(expected_failures) FROM marts.failure_forecast "
                "WHERE level = 'asset' AND horizon_days = $days AND list_contains($ids, entity_id)",
                days=days,
                ids=list(records.expected[days]),
            )
            / sum(records.expected[days].values())
            for days in HORIZONS_DAYS
        ]
        life = run.store.value(
            "SELECT mean_life FROM marts.lifetime_fits WHERE is_selected AND cohort = 'crossing'"
        )
    return (*ratios, (life or np.nan) / CROSSING_MEAN_LIFE_MT)


def main() -> None:
    print(
        "| Records | 1 year | 5 years | Mean life | Most moved from tidy |\n|---|---|---|---|---|"
    )
    for kind in sys.argv[1:] or KINDS:
        found = np.array([over_truth(kind, seed) for seed in SEEDS])
        cells = ["" if np.isnan(mean) else f"{mean:.2f}" for mean in found.mean(axis=0)]
        moved = ""
        if kind in ADDED_TO_TIDY:
            tidy = np.array([over_truth("tidy_rails", seed) for seed in SEEDS])
            moved = f"{np.abs(found / tidy - 1)[:, :2].max():.1%}"
        print(f"| {' | '.join([kind, *cells, moved])} |", flush=True)


if __name__ == "__main__":
    main()
