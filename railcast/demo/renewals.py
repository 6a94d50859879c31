"""Failures as a renewal process: each failed unit is replaced by a new one, which may fail too."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.meters import Indices, Meters
from railcast.demo.truth import CumulativeHazard, Floats


@dataclass(frozen=True)
class Batches:
    """Units of one asset that were new at the same meter reading."""

    asset: Indices
    new_at: Floats
    units: Indices

    @classmethod
    def surviving(cls, generations: list["Batches"]) -> "Batches":
        asset, new_at, units = (
            np.concatenate([getattr(batches, field) for batches in generations])
            for field in ("asset", "new_at", "units")
        )
        return cls(asset[units > 0], new_at[units > 0], units[units > 0])


def simulate_failures(
    assets: pl.DataFrame, meters: Meters, rng: np.random.Generator
) -> pl.DataFrame:
    """Every failure since laying: the asset's `row` in `assets`, `day` and the unit's `age`."""
    # The whole time before the log is one period; then each year is one.
    periods = np.concatenate([meters.edges[:1], meters.edges[1:-1:12], meters.edges[-1:]])
    station = assets["station_number"].to_numpy()
    shape = (station.max() + 1, len(periods) - 1)
    shocks = _gamma(rng, truth.NETWORK_YEAR_SHAPE, (1, shape[1]))
    shocks = shocks * _gamma(rng, truth.STATION_YEAR_SHAPE, shape)
    shocks[:, 0] = 1
    shocks *= _gamma(rng, truth.STATION_EFFECT_SHAPE, (shape[0], 1))

    failures = []
    for asset_type, law in truth.LAWS.items():
        rows = np.flatnonzero(assets["asset_type"] == asset_type)
        effects = shocks[station[rows]] * _gamma(rng, truth.ASSET_EFFECT_SHAPE, (len(rows), 1))
        if asset_type == "device":
            effects[:] = np.where(station[rows, None] % 24 == 7, truth.DAMP_STATION_EFFECT, 1)
        asset, day, age = _renew(assets[rows], law, meters, periods, effects, rng)
        failures.append(pl.DataFrame({"row": rows[asset], "day": day, "age": age}))
    return pl.concat(failures).sort("day", "row")


def _gamma(rng: np.random.Generator, shape: float, size: tuple[int, int]) -> Floats:
    return rng.gamma(shape, 1 / shape, size)


def _renew(
    assets: pl.DataFrame,
    law: CumulativeHazard,
    meters: Meters,
    periods: Floats,
    effects: Floats,
    rng: np.random.Generator,
) -> tuple[Indices, Floats, Floats]:
    meter = assets["meter"].to_numpy()
    # Heavy axles and the lighter design age a unit faster than its meter runs.
    pace = assets["wear"].to_numpy() / np.where(assets["design"] == "R50", truth.R50_LIFE_RATIO, 1)
    laid_at = meters.reading(meter, assets["laid_day"].to_numpy())
    ages = np.linspace(0, (pace * (meters.totals[meter, -1] - laid_at)).max(), 2000)
    hazards = law(ages)

    in_place = Batches(np.arange(len(assets)), laid_at, assets["units"].to_numpy().copy())
    found = []
    for period, days in enumerate(pairwise(periods)):
        first, last = (meters.reading(meter, day) for day in days)
        exposed = in_place
        generations = []
        while len(exposed.asset):
            asset, new_at = exposed.asset, exposed.new_at
            before, after = (
                np.interp((reading[asset] - new_at) * pace[asset], ages, hazards)
                for reading in (first, last)
            )
            effect = effects[asset, period]
            chance = -np.expm1(-effect * (after - before))
            failed = rng.binomial(exposed.units, chance)
            exposed.units[:] -= failed
            generations.append(exposed)

            batch = np.repeat(np.arange(len(asset)), failed)
            spent = -np.log1p(-rng.random(len(batch)) * chance[batch]) / effect[batch]
            age = np.interp(before[batch] + spent, hazards, ages)
            reading = new_at[batch] + age / pace[asset[batch]]
            found.append((asset[batch], reading, age))
            exposed = Batches(asset[batch], reading, np.ones_like(batch))
        in_place = Batches.surviving(generations)

    asset, reading, age = map(np.concatenate, zip(*found, strict=True))
    return asset, meters.day(meter[asset], reading), age
