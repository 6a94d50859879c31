"""Counts each asset's coming failures from the ages of the units now in place."""

from typing import NamedTuple

import numpy as np

from railmath import Law
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.renewal import Renewals, renewals
from railmath.laws.stacks import Stack, in_batches
from tasks.history import DAYS_PER_YEAR, History
from tasks.run import Spread

_UNITS_IN_A_BATCH = 100_000


class _Batch(NamedTuple):
    """`usage` and `multiplier` are shaped (horizons, units)."""

    law: Law
    age: FloatArray
    usage: FloatArray
    multiplier: FloatArray


def coming_failures(
    history: History,
    families: list[Stack],
    is_wanted: BoolArray,
    multipliers: dict[int, FloatArray],
    spread: Spread,
) -> dict[int, Renewals]:
    """For each horizon in days, with its `multipliers`: the sum over each asset's units."""
    owner, age, weight = _units_in_place(history, is_wanted)
    cohort_no = history.assets["cohort_no"].to_numpy()[owner]
    pace = history.assets["annual_equivalent_usage"].to_numpy()
    years = np.array(list(multipliers))[:, None] / DAYS_PER_YEAR
    by_horizon = np.array(list(multipliers.values()))

    slots, batches = [], []
    for rows, law in in_batches(families, cohort_no, _UNITS_IN_A_BATCH):
        assets = owner[rows]
        slots.append(rows)
        batches.append(_Batch(law, age[rows], years * pace[assets], by_horizon[:, assets]))

    totals = np.zeros((len(years) * len(Renewals._fields), len(pace)))
    for rows, figures in zip(slots, spread(_renew, batches), strict=True):
        assets = owner[rows]
        for total, figure in zip(
            totals, figures.reshape(len(totals), -1) * weight[rows], strict=True
        ):
            np.add.at(total, assets, figure)
    by_days = zip(multipliers, np.split(totals, len(years)), strict=True)
    return {days: Renewals(*figures) for days, figures in by_days}


def _renew(batch: _Batch) -> FloatArray:
    horizons = zip(batch.usage, batch.multiplier, strict=True)
    return np.array([renewals(batch.law, batch.age, *horizon) for horizon in horizons])


def _units_in_place(
    history: History, is_wanted: BoolArray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Asset, age and number of like units: those never replaced, and the latest replacements."""
    size, now, n_failed, is_age_known = (
        history.assets[name].to_numpy() for name in ("size", "now", "failures", "is_age_known")
    )
    first_left = np.where(is_age_known, np.maximum(size - n_failed, 0), size)
    first = np.flatnonzero(is_wanted & (first_left > 0))

    owner, position = (history.failures[name].to_numpy() for name in ("asset_no", "position"))
    later_failures = np.cumsum(n_failed)[owner] - np.arange(len(owner)) - 1
    newer = np.flatnonzero((is_wanted & is_age_known)[owner] & (later_failures < size[owner]))
    return (
        np.concatenate([first, owner[newer]]),
        np.concatenate([now[first], np.maximum(now[owner[newer]] - position[newer], 0)]),
        np.concatenate([first_left[first], np.ones(len(newer))]),
    )
