"""The plain forecasts that the model has to beat, and what each asset was seen to do in a year."""

from datetime import date

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, FloatArray
from railmath.forecasting.pooling import sum_by
from tasks.history import DAYS_PER_YEAR, History


def observed_in(history: History, start: date, end: date) -> tuple[FloatArray, FloatArray]:
    """Each asset's failures, and its days under observation, from `start` up to `end`."""
    n, spells = len(history.assets), history.spells
    failed = history.failures["asset_no"].filter(
        history.failures["failed_on"].is_between(start, end, closed="left")
    )
    first, last = (spells[day].clip(start, end).to_physical() for day in ("starts_on", "ends_on"))
    days = sum_by(spells["asset_no"].to_numpy(), (last - first).to_numpy(), n)
    return np.bincount(failed.to_numpy(), minlength=n).astype(np.float64), days


def outcomes_of(history: History, year: int) -> pl.DataFrame:
    """The asset_id and `observed` failures of each asset that was watched throughout the year."""
    start, end = date(year, 1, 1), date(year + 1, 1, 1)
    failures, days = observed_in(history, start, end)
    outcomes = history.assets.select("asset_id", observed=failures)
    return outcomes.filter(days >= (end - start).days)


def baselines(history: History, is_modelled: BoolArray, days: int) -> dict[str, FloatArray]:
    """Each asset's failures in the `days` after the year that `history` ends with."""
    year = history.as_of.year

    def mean_since(start: date) -> FloatArray:
        failures, watched = observed_in(history, start, date(year + 1, 1, 1))
        return failures * DAYS_PER_YEAR / np.maximum(watched, 1)

    return {
        "last_year": observed_in(history, date(year, 1, 1), date(year + 1, 1, 1))[0],
        "own_mean": mean_since(date.min),
        "three_year_mean": mean_since(date(year - 2, 1, 1)),
        "network_rate": _at_network_rate(history, is_modelled, days),
    }


def _at_network_rate(history: History, is_modelled: BoolArray, days: int) -> FloatArray:
    """The type's failures per unit of usage so far, times each asset's expected usage."""
    size, failures, pace = (
        history.assets[name].to_numpy()
        for name in ("size", "all_failures", "annual_equivalent_usage")
    )
    spells = history.spells
    usage = (spells["exit"] - spells["entry"]).to_numpy()
    usage = sum_by(spells["asset_no"].to_numpy(), usage, len(size))
    kinds = history.cohorts.select(pl.struct("asset_type", "unit", "is_stand_in").rank("dense"))
    kind = kinds.to_series().to_numpy().astype(np.int64)[history.assets["cohort_no"].to_numpy()]
    exposure = np.bincount(kind, size * usage * is_modelled)
    rate = np.bincount(kind, failures) / np.where(exposure > 0, exposure, np.inf)
    return rate[kind] * size * pace * days / DAYS_PER_YEAR
