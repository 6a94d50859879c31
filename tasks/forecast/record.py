"""Each place's failures by year, beside those that its law, risk factors and seasons expected."""

import numpy as np
import polars as pl

from railmath import Exponential, Law
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.bursts import is_first_of_its_day
from railmath.forecasting.multipliers import Record
from railmath.forecasting.pooling import sum_by
from railmath.laws.law import of_rows
from railmath.laws.stacks import in_batches
from railmath.lifetimes.constant_rate import constant_rate
from schemas.asset_types import RAIL
from tasks.cohort_laws import CohortLaws
from tasks.forecast.ages import Ages
from tasks.history import DAYS_PER_YEAR, History
from tasks.lives import lives_of, restarts_of, without_unknown_ages
from tasks.relaying import successors
from tasks.seasonal_exposure import mean_seasons

# With less expected than this there was no traffic, and a failure gives no rate.
_LEAST_EXPECTED = 1e-12
# No unit outlives this much hazard. One that did has a wrong age, which must not swamp a year.
_MOST_HAZARD = 50.0
_LIVES_AT_ONCE = 30_000
# What a guess at an asset's usage adds to the variance of its multiplier. Assumed.
_VARIANCE_OF_A_GUESS = 1.0
# A failure in a unit's first days must not make its hazard boundless. Assumed.
_MOST_OVER_A_GUESS = 100.0


def yearly_record(
    history: History, laws: CohortLaws, ages: Ages, is_modelled: BoolArray, is_counted: BoolArray
) -> Record:
    """A life is expected to give the hazard that it went through, so replacements count as new."""
    restarts = restarts_of(history, laws.is_repaired)
    lives = _lives(history, laws, ages, restarts, is_modelled)
    expected = np.zeros((history.year_marks.shape[1] - 1, len(is_modelled)))
    watched = lives.filter(pl.col("exit") > pl.col("entry"))
    owner = watched["asset_no"].to_numpy()
    for rows, law in in_batches(laws.stacks, ages.law_no[owner], _LIVES_AT_ONCE):
        _add_hazard(expected, history.year_marks, watched[rows], law, restarts[owner[rows]])
    seasons = mean_seasons(history, laws.seasons, history.year_ends[: len(expected)])
    for year, season in zip(expected, seasons, strict=False):
        year *= ages.hazard_ratio * season
    expected *= expected > _LEAST_EXPECTED

    failed = history.failures["asset_no", "failed_on", "years_back"]
    failed = failed[np.sort(lives["failure_no"].filter(lives["failed"]).to_numpy())]
    owner, day, year = (column.to_physical().to_numpy().astype(np.int64) for column in failed)
    first = is_first_of_its_day(owner, day)
    cell = year * len(is_modelled) + owner
    failures, days = (
        sum_by(cells, np.sign(expected.ravel()[cells]), expected.size).reshape(expected.shape)
        for cells in (cell, cell[first])
    )
    old, new, share = (column.to_numpy() for column in successors(history))
    share = share * (is_counted[old] == is_counted[new])
    for year in (*failures, *days, *expected):
        passed = year[old] * share
        np.subtract.at(year, old, passed)
        np.add.at(year, new, passed)
        year[old] = np.maximum(year[old], 0) * (year[old] > _LEAST_EXPECTED)
    silence = (history.as_of - (history.log_end or history.as_of)).days / DAYS_PER_YEAR
    variance = ages.variance + _rescale_guesses(history, ages, failures, expected, ~is_counted)
    return Record(failures, days, expected, silence, variance, is_counted, ages.earlier)


def _rescale_guesses(
    history: History, ages: Ages, failures: FloatArray, expected: FloatArray, is_guessed: BoolArray
) -> FloatArray:
    """Tracks with no tonnage are often sidings, so their joint record scales the guess, in place.

    That never puts one below the lower bound on its own rate. Gives the variance that lets a busy
    one among them still be forecast by its own record.
    """
    rows, variance = np.flatnonzero(is_guessed), np.zeros(len(is_guessed))
    kind = history.assets["asset_type"].gather(rows).rank("dense").to_numpy().astype(np.int64)
    seen, due = (yearly[:, rows].sum(axis=0) for yearly in (failures, expected))
    all_seen, all_due = (1 + _VARIANCE_OF_A_GUESS * sum_by(kind, each) for each in (seen, due))
    least = np.fmin(constant_rate(seen, due).rate_lo, _MOST_OVER_A_GUESS) * (seen > 0)
    scale = np.maximum((all_seen / all_due)[kind], least)
    ages.hazard_ratio[rows] *= scale
    expected[:, rows] *= scale
    variance[rows] = _VARIANCE_OF_A_GUESS / np.minimum(scale, 1)
    return variance


def _lives(
    history: History, laws: CohortLaws, ages: Ages, restarts: BoolArray, is_wanted: BoolArray
) -> pl.DataFrame:
    """Those whose age is known or inferred, or makes no difference."""
    lives = lives_of(history, laws.is_repaired, is_wanted)
    if ages.is_inferred.any():
        owner = lives["asset_no"].to_numpy()
        is_inferred = (lives["is_present"] & ~lives["is_age_known"]).to_numpy()
        is_inferred = is_inferred & ages.is_inferred[owner]
        older = pl.Series(ages.head_start[owner] * is_inferred)
        lives = lives.with_columns(
            pl.col("entry", "exit") + older,
            pl.col("born") - older,
            pl.col("is_age_known") | pl.Series(is_inferred),
        )
    is_constant = np.array([isinstance(cohort.law, Exponential) for cohort in laws])[ages.law_no]
    is_single = restarts & (history.assets["asset_type"] != RAIL).to_numpy()
    is_dated = history.assets["is_age_known"].to_numpy()
    return without_unknown_ages(history, lives, is_dated & ~(is_single & is_constant))


def _add_hazard(
    expected: FloatArray, marks: FloatArray, lives: pl.DataFrame, law: Law, restarts: BoolArray
) -> None:
    owner: IntArray = lives["asset_no"].to_numpy()
    born, entry, end = (lives[name].to_numpy() for name in ("born", "entry", "exit"))
    weight = (lives["weight"] * lives["extent"]).to_numpy()
    most = np.where(restarts, _MOST_HAZARD, np.inf)
    with np.errstate(over="ignore", invalid="ignore"):
        age, spent = entry.copy(), law.cumulative_hazard(entry)
        for year in reversed(range(len(expected))):
            # A unit that failed on the day it was fitted counts a day, even past the last mark.
            mark = marks[:, year][owner] if year else np.inf
            reached = np.minimum(mark - born, end)
            aged = np.flatnonzero(reached > age)
            hazard = of_rows(law, aged).cumulative_hazard(reached[aged])
            gained = weight[aged] * np.fmin(hazard - spent[aged], most[aged])
            np.add.at(expected[year], owner[aged], gained)
            age[aged], spent[aged] = reached[aged], hazard
