"""Reads the traffic of a track with no tonnage from the failures on it.

A multiplier on the hazard cannot do that: under five times the guessed traffic, parts that wear
out seem to fail at ages where their law allows next to no failure.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.pooling import sum_by
from tasks.by_asset import numbers
from tasks.cohort_laws import CohortLaws
from tasks.history import History
from tasks.lives import is_guessed, lives_of, without_unknown_ages

# The traffic is sought within this factor of the guess: about a trunk line over a siding.
_WIDEST = 128.0
_HALVINGS = 9


def traffic_over_guess(history: History, laws: CohortLaws) -> FloatArray:
    """By asset: the k at which its track's n failures and e(k) expected give e(k) + ln k = n.

    That is a lognormal prior about the guess, which stands where the log can tell nothing.
    """
    assets = history.assets
    is_sought = is_guessed(history) & (assets["unit"] == "Mt").to_numpy()
    if not is_sought.any():
        return np.ones(len(assets))
    place = pl.struct("track_id", pl.when(pl.col("track_id").is_null()).then("root_no"))
    track_no = assets.select(place.rank("dense")).to_series().to_numpy().astype(np.int64)
    has_law = laws.has_law[assets["cohort_no"]]
    lives = lives_of(history, laws.is_repaired, is_sought & has_law)
    lives = without_unknown_ages(history, lives, assets["is_age_known"].to_numpy())
    owner, born, entry, end = numbers(lives, "asset_no", "born", "entry", "exit")
    recorded = _recorded(assets)[owner]
    ages = [(at, _guessed(born + at, recorded) - _guessed(born, recorded)) for at in (entry, end)]
    track, cohort, n = track_no[owner], assets["cohort_no"].to_numpy()[owner], track_no.max() + 1
    ratio = np.full(len(assets), laws.hazard_ratio)[owner]
    weight = ratio * (lives["weight"] * lives["extent"]).to_numpy()
    failures = sum_by(track, lives["failed"].to_numpy(), n)

    def surplus(k: FloatArray) -> FloatArray:
        with np.errstate(over="ignore", invalid="ignore"):
            before, after = (
                laws.cumulative_hazard(cohort, at + (k[track] - 1) * part) for at, part in ages
            )
            gained = np.where(end > entry, np.nan_to_num(after - before, nan=np.inf), 0)
            return np.asarray(sum_by(track, weight * gained, n) + np.log(k) - failures)

    k, step = np.ones(n), _WIDEST
    for _ in range(_HALVINGS):
        step = np.sqrt(step)
        k *= step ** -np.sign(surplus(k))
    return np.where(is_sought, k[track_no], 1.0)


def with_traffic_times(history: History, factor: FloatArray) -> History:
    """The guessed part of each asset's equivalent usage, past and to come, times its factor."""
    if (factor == 1).all():
        return history
    recorded, every = _recorded(history.assets), np.arange(len(factor))

    def moved(position: FloatArray, asset_no: IntArray) -> FloatArray:
        return position + (factor[asset_no] - 1) * _guessed(position, recorded[asset_no])

    def with_moved(rows: pl.DataFrame, *names: str) -> pl.DataFrame:
        return rows.with_columns(
            pl.Series(name, moved(*numbers(rows, name, "asset_no")), nan_to_null=True)
            for name in names
        )

    now, age = numbers(history.assets, "now", "age")
    assets = with_moved(history.assets, "entry", "exit", "now").with_columns(
        pl.col("annual_equivalent_usage") * factor,
        age=np.where(factor == 1, age, moved(now, every) - moved(now - age, every)),
    )
    return replace(
        history,
        assets=assets,
        spells=with_moved(history.spells, "entry", "exit", "born"),
        failures=with_moved(history.failures, "position"),
        year_marks=moved(history.year_marks.T, every).T,
    )


def _recorded(assets: pl.DataFrame) -> FloatArray:
    """What the unit in place had carried by its prior_mt, which is no guess."""
    return (assets["age"] * (1 - assets["estimated_share"])).fill_null(0).to_numpy()


def _guessed(position: FloatArray, recorded: FloatArray) -> FloatArray:
    return np.asarray(position - np.clip(position, 0, recorded))
