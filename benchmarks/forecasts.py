"""Forecasts against known truth, and their speed: `python -m benchmarks.forecasts`.

Every network is synthetic. The truth is the mean of many simulated futures of the same past.
"""

import tempfile
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import polars as pl
from scipy import stats

from railcast.demo import renewals, truth
from railcast.demo.workspace import write_demo
from railmath.forecasting.quantiles import count_bounds
from tests.tasks.forecast.known_truth import Scenario
from tests.tasks.forecast.scoring import score, score_known_truth
from tests.workspaces import history_of

SEEDS = range(8)
FUTURES = 50
DEMO_STATIONS = 24
SCENARIOS = {
    "lasting effects": Scenario(),
    "moving hot spots": Scenario(asset=0.7, persistence=0.7),
    "drifting network": Scenario(network_drift=0.1),
    "two years of log": Scenario(years=2),
    "no effects at all": Scenario(station=0, asset=0, station_year=0, network_year=0),
    "ten stations": Scenario(stations=10),
}


def score_demo(root: Path, seed: int, stations: int = DEMO_STATIONS) -> dict[int, dict[str, float]]:
    """Forecast the demo's last year, and run that year again from the generator's own state."""
    with patch.object(renewals, "_renew", wraps=renewals._renew) as generator:
        write_demo(root, stations=stations, seed=seed, until=date(2024, 12, 31))
    history = history_of(root, date(2023, 12, 31))
    numbers = history.assets.select("asset_id", "asset_no", "installed_on")
    failed = history.failures.join(numbers, on="asset_no")
    rng = np.random.default_rng(seed)
    futures = np.zeros((1, FUTURES, len(numbers)))
    for call in generator.call_args_list:
        assets, law, meters, periods, effects, _ = call.args
        units = _in_place(assets.with_columns(effect=effects[:, 0]), failed, numbers)
        station = units["station_number"].to_numpy()
        for future in futures[0]:
            shocks = rng.gamma(truth.STATION_YEAR_SHAPE, 1, stations) / truth.STATION_YEAR_SHAPE
            shocks *= rng.gamma(truth.NETWORK_YEAR_SHAPE) / truth.NETWORK_YEAR_SHAPE
            effect = units["effect"].to_numpy() * shocks[station]
            rows = renewals._renew(units, law, meters, periods[-2:], effect[:, None], rng)[0]
            np.add.at(future, units["asset_no"].to_numpy()[rows], 1)
    last_year = np.bincount(failed.filter(years_back=0)["asset_no"], minlength=len(numbers))
    return score(history, futures, last_year, (366,))


def _in_place(assets: pl.DataFrame, failed: pl.DataFrame, numbers: pl.DataFrame) -> pl.DataFrame:
    """The generator's assets, split into the units first laid and the latest replacements."""
    assets = assets.join(numbers, on="asset_id", maintain_order="left")
    replaced = (
        assets.join(failed.select("asset_no", "failed_on"), on="asset_no")
        .sort("asset_no", "failed_on")
        .filter(pl.int_range(pl.len(), 0, -1).over("asset_no") <= pl.col("units"))
        .with_columns(laid_day=pl.col("failed_on").cast(pl.Int32) + 0.5, units=1)
    )
    gone = np.bincount(replaced["asset_no"], minlength=len(numbers))[assets["asset_no"]]
    first = assets.with_columns(units=pl.col("units") - gone).filter(pl.col("units") > 0)
    # A single unit may also have been replaced before the log began. The register dates that.
    registered = pl.col("installed_on").cast(pl.Int32) + 0.5
    first = first.with_columns(
        laid_day=pl.when(asset_type="rail").then("laid_day").otherwise(registered)
    )
    return pl.concat([first, replaced.drop("failed_on")], how="vertical_relaxed")


def accuracy() -> Iterator[dict[str, Any]]:
    for name in (*SCENARIOS, "demo"):
        for seed in SEEDS:
            with tempfile.TemporaryDirectory() as folder:
                root, horizons = Path(folder), (365, 1825)
                found = (
                    score_known_truth(root, SCENARIOS[name], seed, horizons, FUTURES)
                    if name in SCENARIOS
                    else score_demo(root, seed)
                )
            yield from ({"network": name, "days": days, **row} for days, row in found.items())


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
