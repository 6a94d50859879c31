"""Forecasts against known truth, and their speed: `python -m benchmarks.forecasts`.

Every network is synthetic, and each figure is a mean over seeds.
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from scipy import stats

from benchmarks.replaying import histories
from railcast.demo import ageing_track
from railcast.demo.known_truth import AS_OF, KnownTruth, Scenario
from railmath import pit_share
from railmath.forecasting.quantiles import count_bounds
from schemas.results.forecasts import HORIZONS_DAYS
from tasks.fit.step import fit_laws
from tasks.forecast.step import members, predict

SEEDS = range(8)
FUTURES = 50
HORIZONS = (365, 1825)
SCENARIOS = {
    "lasting effects": Scenario(),
    "moving hot spots": Scenario(asset=0.7, persistence=0.7),
    "drifting network": Scenario(network_drift=0.1),
    "two years of log": Scenario(years=2),
    "no effects at all": Scenario(station=0, asset=0, station_year=0, network_year=0),
}
# The mean station RMSE of release 0.1.0 on "lasting effects", with the same seeds and futures.
RELEASE_RMSE = {365: 0.5227, 1825: 2.3127}


def complications() -> Iterator[dict[str, Any]]:
    """Forecast over truth: in all at each horizon, and for parts of the network in a year."""
    for kind in ageing_track.KINDS:
        for seed in SEEDS:
            with tempfile.TemporaryDirectory() as folder:
                truth = ageing_track.write_track(Path(folder), kind, seed)
                (history,), settings = histories(Path(folder), [ageing_track.AS_OF])
            coming = predict(history, fit_laws(history, settings), HORIZONS_DAYS).coming
            row = {f"{d} days": coming[d].mean.sum() / truth.expected[d].sum() for d in coming}
            assets = truth.assets.join(history.assets, on="asset_id", maintain_order="left")
            year, radius = coming[365].mean[assets["asset_no"]], assets["radius_m"].to_numpy()
            for name, part in {
                "under 200 Mt": assets["age_mt"].to_numpy() < 200,
                "under 600 m": radius < 600,
                "straight": np.isnan(radius),
            }.items():
                row[name] = (
                    year[part].sum() / truth.expected[365][part].sum() if part.any() else None
                )
            yield {"kind": kind, **row}


def stations(root: Path, scenario: Scenario, seed: int) -> Iterator[dict[str, float]]:
    """The truth is the mean of many simulated futures of the same past."""
    truth = KnownTruth(scenario, seed)
    (history,), settings = histories(truth.write(root), [AS_OF])
    prediction = predict(history, fit_laws(history, settings), HORIZONS)
    places = members(truth.station, np.ones(len(truth.station), bool))
    own_mean = truth.by_station(history.assets["all_failures"].to_numpy()) / scenario.years
    for days, future in zip(HORIZONS, truth.futures(HORIZONS, FUTURES), strict=True):
        counts, came = prediction.counts(days).total(places), truth.by_station(future)
        rivals = (
            counts.mean,
            own_mean * days / 365,
            truth.by_station(truth.last_year()) * days / 365,
        )
        errors = [np.sqrt(np.mean(np.square(mean - came.mean(axis=0)))) for mean in rivals]
        each = (np.tile(values, FUTURES) for values in (counts.centre, counts.variance))
        yield {
            "days": days,
            "rmse": errors[0],
            "over best baseline": errors[0] / min(errors[1:]),
            "calibrated coverage": pit_share(came.ravel(), *each, 0.05, 0.95).mean(),
            "forecast over truth": counts.mean.sum() / came.mean(axis=0).sum(),
        }


def accuracy() -> Iterator[dict[str, Any]]:
    for name, scenario in SCENARIOS.items():
        for seed in SEEDS:
            with tempfile.TemporaryDirectory() as folder:
                yield from ({"network": name, **r} for r in stations(Path(folder), scenario, seed))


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
    with pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=140, float_precision=3):
        print(pl.DataFrame(complications()).group_by("kind", maintain_order=True).mean())
        table = pl.DataFrame(accuracy()).group_by("network", "days", maintain_order=True).mean()
        print(table)
    for days, rmse in table.filter(network="lasting effects")["days", "rmse"].rows():
        print(f"Station RMSE at {days} days is {rmse / RELEASE_RMSE[days]:.3f} of release 0.1.0's.")
    print(f"Count bounds are {quantile_speed():.0f} times as fast as SciPy's, and the same.")
