"""Forecasts against known truth, and their speed: `python -m benchmarks.forecasts`.

Every network is synthetic. The truth is the mean of many simulated futures of the same past.
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from scipy import stats

from flows import graph
from flows.session import start_run
from railcast.demo.known_truth import AS_OF, KnownTruth, Scenario
from railmath.forecasting.quantiles import count_bounds
from tasks.fit.step import fit_laws
from tasks.forecast.step import members, predict
from tasks.usage.step import measure

SEEDS = range(8)
FUTURES = 50
HORIZONS = (365, 1825)
SCENARIOS = {
    "lasting effects": Scenario(),
    "moving hot spots": Scenario(asset=0.7, persistence=0.7),
    "drifting network": Scenario(network_drift=0.1),
    "two years of log": Scenario(years=2),
    "no effects at all": Scenario(station=0, asset=0, station_year=0, network_year=0),
    "ten stations": Scenario(stations=10),
}


def score(root: Path, scenario: Scenario, seed: int) -> Iterator[dict[str, float]]:
    truth = KnownTruth(scenario, seed)
    with start_run(truth.write(root), as_of=AS_OF, say=lambda line: None) as run:
        graph.load(run)
        history = measure(run.store, run.settings, AS_OF)
    prediction = predict(history, fit_laws(history, run.settings), HORIZONS)
    stations = members(truth.station, np.ones(len(truth.station), bool))
    for days, future in zip(HORIZONS, truth.futures(HORIZONS, FUTURES), strict=True):
        counts, came = prediction.counts(days).total(stations), truth.by_station(future)
        low, high = counts.bounds(0.9)
        rivals = (counts.mean, truth.by_station(truth.last_year()) * days / 365)
        errors = [np.mean(np.square(mean - came.mean(axis=0))) for mean in rivals]
        yield {
            "days": days,
            "rmse_ratio": np.sqrt(errors[0] / errors[1]),
            "station_coverage": np.mean((low <= came) & (came <= high)),
            "forecast_over_truth": counts.mean.sum() / came.mean(axis=0).sum(),
        }


def accuracy() -> Iterator[dict[str, Any]]:
    for name, scenario in SCENARIOS.items():
        for seed in SEEDS:
            with tempfile.TemporaryDirectory() as folder:
                yield from ({"network": name, **row} for row in score(Path(folder), scenario, seed))


def quantile_speed() -> float:
    """CPU time of SciPy's negative binomial quantiles over ours, on counts like a network's."""
    mean = np.random.default_rng(0).lognormal(-1.5, 1.5, 200_000)
    variance = mean + 0.3 * mean**2
    start = time.process_time()
    ours = count_bounds(mean, variance, 0.9)
    middle = time.process_time()
    theirs = stats.nbinom.interval(0.9, 1 / 0.3, mean / variance)
    np.testing.assert_array_equal(ours, theirs)
    return (time.process_time() - middle) / (middle - start)


if __name__ == "__main__":
    table = (
        pl.DataFrame(accuracy())
        .group_by("network", "days", maintain_order=True)
        .agg(pl.all().mean(), worst_rmse_ratio=pl.col("rmse_ratio").max())
    )
    with pl.Config(tbl_rows=-1, tbl_width_chars=140, float_precision=3):
        print(table)
    print(f"Count bounds are {quantile_speed():.0f} times as fast as SciPy's, and the same.")
