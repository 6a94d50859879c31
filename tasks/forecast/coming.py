"""Counts each asset's coming failures, from the units in place and those that are planned."""

from typing import NamedTuple

import numpy as np
import polars as pl

from railmath import Law
from railmath.arrays import BoolArray, FloatArray
from railmath.forecasting.renewal import Renewals, failures_ahead
from railmath.laws.stacks import in_batches
from tasks.cohort_laws import CohortLaws
from tasks.forecast.ages import Ages
from tasks.history import DAYS_PER_YEAR, History
from tasks.lives import restarts_of, units_of
from tasks.run import Spread

_UNITS_IN_A_BATCH = 100_000
_NEVER = 10**6


class _Batch(NamedTuple):
    """`usage` and `multiplier` are shaped (horizons, units)."""

    law: Law
    age: FloatArray
    usage: FloatArray
    multiplier: FloatArray
    steady_from: FloatArray


def steady_from(history: History, laws: CohortLaws, ages: Ages) -> FloatArray:
    """By asset, as `failures_ahead` takes it."""
    held = np.array([cohort.steady_from for cohort in laws])[ages.law_no]
    return np.where(restarts_of(history, laws.is_repaired), np.nan, held)


def coming_failures(
    history: History,
    laws: CohortLaws,
    ages: Ages,
    is_wanted: BoolArray,
    multipliers: dict[int, FloatArray],
    spread: Spread = map,
) -> dict[int, Renewals]:
    """For each horizon in days, with its `multipliers`: the sum over each asset's units."""
    steady = steady_from(history, laws, ages)
    units = _units(history, ages, is_wanted, np.isnan(steady))
    owner, age, weight, start, stop = (column.to_numpy() for column in units)
    pace, size, cohort_no = (
        history.assets[name].to_numpy() for name in ("annual_equivalent_usage", "size", "cohort_no")
    )
    extent = np.where(np.isnan(steady), size / units_of(history), 1.0)
    horizons = np.array(list(multipliers))[:, None]
    by_horizon = np.array(list(multipliers.values())) * extent
    seasonal_days = _seasonal_days(history, laws, int(horizons.max()))

    slots, batches = [], []
    for rows, law in in_batches(laws.stacks, ages.law_no[owner], _UNITS_IN_A_BATCH):
        assets, first, last = owner[rows], *(np.minimum(d[rows], horizons) for d in (start, stop))
        days, kind = last - first, seasonal_days.type_of_cohort[cohort_no[assets]]
        season = seasonal_days.running[kind, last] - seasonal_days.running[kind, first]
        multiplier = by_horizon[:, assets] * np.where(days > 0, season / np.maximum(days, 1), 1)
        usage = days / DAYS_PER_YEAR * pace[assets]
        slots.append(rows)
        batches.append(_Batch(law, age[rows], usage, multiplier, steady[assets]))

    totals = np.zeros((len(horizons) * len(Renewals._fields), len(pace)))
    for rows, figures in zip(slots, spread(_count, batches), strict=True):
        assets, weighted = owner[rows], figures.reshape(len(totals), -1) * weight[rows]
        for total, figure in zip(totals, weighted, strict=True):
            np.add.at(total, assets, figure)
    by_days = zip(multipliers, np.split(totals, len(horizons)), strict=True)
    return {days: Renewals(*figures) for days, figures in by_days}


def _count(batch: _Batch) -> FloatArray:
    horizons = zip(batch.usage, batch.multiplier, strict=True)
    return np.array([failures_ahead(batch.law, batch.age, *h, batch.steady_from) for h in horizons])


class _SeasonalDays(NamedTuple):
    """`running[t, d]` is the sum of type t's seasonal factor over the first d days ahead."""

    type_of_cohort: np.ndarray
    running: FloatArray


def _seasonal_days(history: History, laws: CohortLaws, days: int) -> _SeasonalDays:
    names, type_no = np.unique(history.cohorts["asset_type"].to_numpy(), return_inverse=True)
    ahead, first = np.arange(days + 1), np.datetime64(history.as_of) + 1
    means = [laws.seasons_of(name).mean(first, first + ahead) for name in names]
    return _SeasonalDays(type_no, np.array(means) * ahead)


def _units(history: History, ages: Ages, is_wanted: BoolArray, restarts: BoolArray) -> pl.DataFrame:
    """Asset, age and number of like units, and the days ahead on which they start and stop.

    They are those never replaced, the latest replacements, and those of each planned renewal.
    """
    size, now = (history.assets[name].to_numpy() for name in ("size", "now"))
    size = np.where(restarts, units_of(history), size)
    present = history.failures["asset_no", "position"].filter(history.failures["is_present"])
    failed, position = (column.to_numpy() for column in present)
    n_failed = np.bincount(failed, minlength=len(size)) * restarts
    first = np.flatnonzero(is_wanted & (size > n_failed))
    later = np.searchsorted(failed, failed, side="right") - np.arange(len(failed)) - 1
    newer = np.flatnonzero((is_wanted & restarts)[failed] & (later < size[failed]))

    plans = history.planned_renewals.filter(is_wanted[history.planned_renewals["asset_no"]])
    plans = plans.sort("asset_no", "renewed_on")
    renewed = plans["asset_no"].to_numpy().astype(np.int64)
    day = (plans["renewed_on"] - history.as_of).dt.total_days().to_numpy()
    next_day = np.where(np.diff(renewed, append=-1) == 0, np.roll(day, -1), _NEVER)
    until = np.full(len(size), _NEVER)
    np.minimum.at(until, renewed, day)
    in_place = np.concatenate([first, failed[newer]])
    since_replaced = np.maximum(now[failed[newer]] - position[newer], 0)
    return pl.DataFrame(
        {
            "asset_no": np.concatenate([in_place, renewed]),
            "age": np.concatenate([(now + ages.head_start)[first], since_replaced, 0.0 * day]),
            "weight": np.concatenate(
                [(size - n_failed)[first], np.ones(len(newer)), size[renewed]]
            ),
            "start": np.concatenate([0 * in_place, day]),
            "stop": np.concatenate([until[in_place], next_day]),
        }
    )
