"""Counts each asset's coming failures from the ages of the units now in place."""

from typing import NamedTuple

import numpy as np

from railmath import Law
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.pooling import sum_by
from railmath.forecasting.renewal import Renewals, renewals
from tasks.forecast.families import Family
from tasks.run import Spread
from tasks.usage.history import DAYS_PER_YEAR, History

_UNITS_IN_A_BATCH = 100_000


class _Batch(NamedTuple):
    """`usage` and `multiplier` are shaped (horizons, units)."""

    law: Law
    age: FloatArray
    usage: FloatArray
    multiplier: FloatArray


def coming_failures(
    history: History,
    families: list[Family],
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
    for family in families:
        rows, places = family.select(cohort_no)
        for start in range(0, len(rows), _UNITS_IN_A_BATCH):
            part = slice(start, start + _UNITS_IN_A_BATCH)
            law, assets = family.laws[places[part]], owner[rows[part]]
            slots.append(rows[part])
            batches.append(
                _Batch(law, age[rows[part]], years * pace[assets], by_horizon[:, assets])
            )

    found = np.zeros((len(years), len(Renewals._fields), len(owner)))
    for slot, figures in zip(slots, spread(_renew, batches), strict=True):
        found[..., slot] = figures
    return {
        days: Renewals(*(sum_by(owner, weight * unit, len(pace)) for unit in figures))
        for days, figures in zip(multipliers, found, strict=True)
    }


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
