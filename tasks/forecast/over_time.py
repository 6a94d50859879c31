"""The rows of marts.monthly_forecast and marts.assembly_curves."""

import numpy as np
import polars as pl

from railmath.forecasting.quantiles import count_bounds
from schemas.asset_types import MACHINE
from schemas.results.forecasts import ALL_TYPES
from tasks.cohort_laws import CohortLaws
from tasks.forecast.coming import coming_failures
from tasks.forecast.network import members
from tasks.forecast.prediction import Prediction
from tasks.history import DAYS_PER_YEAR, History

_DAYS_AHEAD = (0, 7, 14, 30, 60, 90, 135, 180, 270, 365, 545, 730, 1095, 1460, 1825)


def monthly_rows(
    history: History, laws: CohortLaws, prediction: Prediction, confidence: float
) -> pl.DataFrame:
    """Without its season, a type's rate is taken to be straight through the 90 and 365 days'."""
    network, today = prediction.network, np.datetime64(history.as_of) + 1
    starts = (np.datetime64(history.as_of, "M") + 1 + np.arange(13)).astype("datetime64[D]")
    days, ahead = np.diff(starts).astype(int), (starts[:-1] - today).astype(int)
    types = members(network.type_no, network.is_active & network.is_modelled)
    year, quarter = prediction.counts(365).total(types), types @ prediction.coming[90].mean
    clustering = prediction.multipliers.by_type
    means, own, shared = {}, np.zeros(12), np.zeros(12)
    for number in np.flatnonzero(types.sum(axis=1)).tolist():
        name, total = network.types[number], year.mean[number]
        seasons = laws.seasons_of(name)
        early = quarter[number] / 90 / seasons.mean(today, today + 90)
        rate = early + (total / 365 - early) * (ahead + days / 2 - 45) / (365 / 2 - 45)
        mean = np.maximum(rate, 0) * days * seasons.mean(starts[:-1], starts[1:])
        chance = 1 + clustering[number].clustering
        lasting = max(year.variance[number] - chance * total, 0) / max(total**2, 1e-300)
        passing = np.array([seasons.variance(*month) for month in zip(starts, days, strict=False)])
        variance = chance * mean + passing * mean**2
        means[name] = mean, variance + lasting * mean**2
        own, shared = own + variance, shared + np.sqrt(lasting) * mean
    if not means:
        return pl.DataFrame()
    means[ALL_TYPES] = np.sum([mean for mean, _ in means.values()], axis=0), own + shared**2
    mean, variance = np.concatenate(list(means.values()), axis=1)
    low, high = count_bounds(mean, variance, confidence)
    return pl.DataFrame(
        {
            "asset_type": np.repeat(list(means), 12),
            "month": np.tile(starts[:-1], len(means)),
            "expected_failures": mean,
            "failures_lo": np.minimum(low, np.floor(mean)),
            "failures_hi": np.maximum(high, np.ceil(mean)),
        }
    )


def curve_rows(history: History, laws: CohortLaws, prediction: Prediction) -> pl.DataFrame:
    """R = ΠRᵢ over each machine and its parts. It has no curve if one of them has no law."""
    network = prediction.network
    is_machine = (history.assets["asset_type"] == MACHINE).to_numpy() & network.is_active
    if not is_machine.any():
        return pl.DataFrame()
    rows = np.flatnonzero(is_machine & (network.with_parts @ network.lacks_law == 0))
    parts = network.with_parts[rows]
    is_wanted = (parts.sum(axis=0) > 0) & network.is_modelled
    multipliers = dict.fromkeys(_DAYS_AHEAD, prediction.multiplier(365)[0])
    coming = coming_failures(prediction.history, laws, prediction.ages, is_wanted, multipliers)
    hazard = np.array([parts @ renewals.first_hazard for renewals in coming.values()])
    machines = history.assets["asset_id", "unit", "annual_usage"][np.repeat(rows, len(hazard))]
    return machines.with_columns(
        days_ahead=np.tile(_DAYS_AHEAD, len(rows)), reliability=np.exp(-hazard.T.ravel())
    ).select(
        pl.exclude("annual_usage"),
        usage_ahead=pl.col("annual_usage") * pl.col("days_ahead") / DAYS_PER_YEAR,
    )
