"""The demo's synthetic railway at the size of a national network.

Scale 1 has 5,000 stations, 100,000 rail sections, 100,000 turnouts with five elements each, ten
years of monthly tonnage on 20,000 stretches, over a million failures and 100 million weighed axles.
It has the demo's settings: two risk factors, prices, and crews for a schedule.
"""

from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from railcast.demo import papers
from railcast.demo.records import simulate_railway
from railcast.demo.settings import settings_text
from railcast.demo.traffic import AXLES_PER_TRAIN, Traffic, day_number, tonnage_places, weigh_trains
from railcast.demo.truth import Floats

STATIONS = 5_000
TRAINS = 100_000_000 // AXLES_PER_TRAIN
TRAINS_PER_WRITE = 10_000
SEED = 1


def write_network(directory: Path, scale: float, until: date) -> None:
    """Write the network's history up to `until` as CSV files in `directory`/inbox."""
    inbox = directory / "inbox"
    inbox.mkdir(parents=True, exist_ok=True)
    railway = simulate_railway(_stations(scale), SEED, until)
    (directory / "railcast.toml").write_text(settings_text(railway.traffic), encoding="utf-8")
    for dataset, rows in railway.datasets.items():
        rows.write_csv(inbox / f"{dataset}.synthetic.csv")
    papers.detector_parts_list().write_csv(inbox / "components.published.csv")

    rng = np.random.default_rng(SEED)
    edges = railway.traffic.edges
    days = np.sort(rng.uniform(edges[0], edges[-1], round(TRAINS * scale)))
    year_starts = np.append(edges[:-1:12], edges[-1])
    for start, end in pairwise(year_starts):
        year = np.datetime64(int(start), "D").item().year
        path = inbox / f"axle_loads_{year}.synthetic.csv"
        _write_axles(path, railway.traffic, days[(days >= start) & (days < end)], rng)


def write_next_day(directory: Path, scale: float, day: date) -> None:
    """Add files with the failures, tonnage and axles of `day`, the day after `until`."""
    inbox = directory / "inbox"
    railway = simulate_railway(_stations(scale), SEED, day)
    traffic = railway.traffic
    failures = railway.datasets["failures"].filter(failed_on=day)
    failures.write_csv(inbox / f"failures_{day}.synthetic.csv")
    tonnage_places(traffic).with_columns(
        period_start=day,
        period_end=day,
        gross_mt=pl.Series(traffic.gross_mt[:, -1] / day.day).round(5),
    ).write_csv(inbox / f"tonnage_{day}.synthetic.csv")

    trains = np.ceil(TRAINS * scale / (traffic.edges[-1] - traffic.edges[0]))
    days = np.full(int(trains), float(day_number(day)))
    rng = np.random.default_rng(day_number(day))
    _write_axles(inbox / f"axle_loads_{day}.synthetic.csv", traffic, days, rng)


def _stations(scale: float) -> int:
    return max(1, round(STATIONS * scale))


def _write_axles(path: Path, traffic: Traffic, days: Floats, rng: np.random.Generator) -> None:
    with path.open("wb") as file:
        for start in range(0, max(len(days), 1), TRAINS_PER_WRITE):
            axles = weigh_trains(traffic, days[start : start + TRAINS_PER_WRITE], rng)
            axles.write_csv(file, include_header=start == 0)
