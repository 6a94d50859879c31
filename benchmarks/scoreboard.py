"""The forecast against plain ones on five real logs: `python -m benchmarks.scoreboard DATA`.

DATA holds a workspace of each name in `LAST_YEARS`, whose settings only map its own files. The
last three years of each are forecast, asset by asset, from what was known before them.
"""

import argparse
import shutil
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from benchmarks.replaying import histories
from railmath import poisson_deviance, top_share
from schemas.results.forecasts import ALL_TYPES, MODEL
from schemas.settings import Settings
from tasks.backtest.baselines import observed_in, outcomes_of
from tasks.backtest.scores import score_origin
from tasks.backtest.verdict import judge
from tasks.fit.step import fit_laws
from tasks.forecast.step import predict
from tasks.history import History

LAST_YEARS = {
    "ras2015": 2012,
    "nl_points": 2023,
    "us_accidents": 2014,
    "toronto_cars": 2023,
    "water_mains": 2021,
}
# Release 0.1.0 on the same years and assets. It could not read the other three.
RELEASE = {"ras2015": ("rmse", 4.984), "water_mains": ("deviance", 0.03897)}
DAY = timedelta(days=1)


def yearly(past: list[History], today: History, settings: Settings) -> dict[str, Any]:
    rows = [
        r for h in past for r in score_origin(h, outcomes_of(today, h.as_of.year + 1), settings)
    ]
    scores = pl.DataFrame(rows, infer_schema_length=None).filter(
        level="asset", asset_type=ALL_TYPES
    )
    verdict, own = judge(scores).row(0, named=True), scores.filter(model=MODEL)
    return {
        **{name: verdict[name] for name in ("rmse", "best_baseline")},
        "over_best": verdict["rmse"] / verdict["baseline_rmse"],
        "deviance": np.average(own["deviance"], weights=own["entities"]),
        **{name: verdict[name] for name in ("calibrated_coverage", "top_fifth_share")},
    }


def quarterly(past: list[History], today: History, settings: Settings) -> float:
    """The deviance of the next 90 days' forecasts with seasons, over that without."""
    deviances = np.zeros(2)
    for history in past:
        laws, came = fit_laws(history, settings), _came(history, today, 90)
        for i, seasons in enumerate((laws.seasons, {})):
            mean = predict(history, replace(laws, seasons=seasons), (90,)).coming[90].mean
            deviances[i] += poisson_deviance(came[came >= 0], mean[came >= 0])
    return float(deviances[0] / deviances[1])


def on_the_riskiest_length(past: list[History], today: History, settings: Settings) -> float:
    """The share of the next year's failures on the riskiest 5% of the length."""
    caught, every = 0.0, 0.0
    for history in past:
        mean = predict(history, fit_laws(history, settings), (365,)).coming[365].mean
        came, length = _came(history, today, 365), history.assets["length_km"].to_numpy()
        rows = (came >= 0) & (length > 0)
        caught += top_share(came[rows], mean[rows], 0.05, length[rows]) * came[rows].sum()
        every += came[rows].sum()
    return caught / every


def _came(history: History, today: History, days: int) -> np.ndarray:
    """Each of `history`'s assets' failures in the days after it, or −1 if it was not watched."""
    start = history.as_of + DAY
    failures, watched = observed_in(today, start, start + days * DAY)
    came = today.assets.select("asset_id", came=np.where(watched >= days, failures, -1))
    found = history.assets.join(came, on="asset_id", how="left", maintain_order="left")
    return found["came"].fill_null(-1).to_numpy()


def score(data: Path, name: str) -> dict[str, Any]:
    last = LAST_YEARS[name]
    days = [
        date(year, month, 1) - DAY for year in range(last - 2, last + 1) for month in (1, 4, 7, 10)
    ]
    with tempfile.TemporaryDirectory() as folder:
        (root := Path(folder) / "inbox").mkdir()
        for file in (data / name / "inbox").iterdir():
            shutil.copyfile(file, root / file.name)
        shutil.copyfile(data / name / "railcast.toml", root.parent / "railcast.toml")
        (*past, today), settings = histories(root.parent, [*days, date(last, 12, 31)])
    row = {"set": name, **yearly(past[::4], today, settings)}
    row["seasonal_over_flat"] = quarterly(past, today, settings)
    if name in RELEASE:
        row["over_release"] = row[RELEASE[name][0]] / RELEASE[name][1]
    if today.assets["length_km"].count():
        row["riskiest_5_percent"] = on_the_riskiest_length(past[::4], today, settings)
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds the five workspaces")
    data = parser.parse_args().data
    board = pl.DataFrame([score(data, name) for name in LAST_YEARS])
    with pl.Config(tbl_cols=-1, tbl_width_chars=180, float_precision=4):
        print(board)
    mean = np.exp(np.log(board["over_best"].to_numpy()).mean())
    print(f"Geometric mean of RMSE over that of the best baseline: {mean:.4f}")
