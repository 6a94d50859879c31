"""Failures as a renewal process: each failed unit is replaced by a new one, which may fail too."""

from itertools import pairwise

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.meters import Meters
from railcast.demo.truth import CumulativeHazard, Floats


def simulate_replacements(
    assets: pl.DataFrame, meters: Meters, shocks: Floats, rng: np.random.Generator
) -> pl.DataFrame:
    """Each one since laying: the asset's `row`, `day`, the unit's `age`, and if it `has_failed`.

    `shocks` go by station and period. The time before the log is one period, and then each year.
    """
    replacements = []
    for asset_type, law in truth.LAWS.items():
        units = assets.filter(asset_type=asset_type)
        station = units["station_number"].to_numpy()
        effects = shocks[station] * truth.multipliers(
            rng, truth.ASSET_EFFECT_SHAPE, (len(units), 1)
        )
        if asset_type == "device":
            effects[:] = np.where(station[:, None] % 24 == 7, truth.DAMP_STATION_EFFECT, 1)
        is_renewed = (asset_type == "crossing") & (station % 3 == 2)
        limit = np.where(is_renewed, truth.CROSSING_RENEWAL_MT, np.inf)
        replacements.append(_renew(units, law, meters, effects, limit, rng))
    return pl.concat(replacements)


def _renew(
    units: pl.DataFrame,
    law: CumulativeHazard,
    meters: Meters,
    effects: Floats,
    limit: Floats,
    rng: np.random.Generator,
) -> pl.DataFrame:
    meter, pace = units["meter"].to_numpy(), units["pace"].to_numpy()
    new_at = meters.reading(meter, units["laid_day"].to_numpy())
    ages = np.linspace(0, (pace * (meters.totals[meter, -1] - new_at)).max(initial=1), 2000)
    hazards = law(ages)

    found = []
    for period, days in enumerate(pairwise([meters.edges[0], *meters.years])):
        first, last = (meters.reading(meter, day) for day in days)
        age = (first - new_at) * pace
        unit = np.flatnonzero((period > 1) & (age > limit) & (rng.random(len(age)) < 0.5))
        found.append((unit, np.full(len(unit), days[0]), age[unit], np.zeros(len(unit), bool)))
        new_at[unit] = first[unit]

        unit = np.arange(len(units))
        while len(unit):
            before, after = (
                np.interp((reading[unit] - new_at[unit]) * pace[unit], ages, hazards)
                for reading in (first, last)
            )
            fails_at = before + rng.exponential(size=len(unit)) / effects[unit, period]
            unit, age = unit[fails_at < after], np.interp(fails_at[fails_at < after], hazards, ages)
            new_at[unit] += age / pace[unit]
            found.append(
                (unit, meters.day(meter[unit], new_at[unit]), age, np.ones(len(unit), bool))
            )

    unit, day, age, has_failed = map(np.concatenate, zip(*found, strict=True))
    return units.select("row")[unit].with_columns(day=day, age=age, has_failed=has_failed)
