"""Forecasts one past year from what was known before it, and scores the result."""

from datetime import date

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.counts import Counts
from railmath.forecasting.scoring import score
from schemas.results.forecasts import ALL_TYPES
from schemas.settings import Settings
from tasks.fit.step import fit_laws
from tasks.forecast.step import Network, members, predict, totals_of_groups
from tasks.history import DAYS_PER_YEAR, History
from tasks.run import Spread
from warehouse.database import Database, sql_file

Score = dict[str, str | int | float]


def score_origin(
    store: Database, settings: Settings, history: History, spread: Spread
) -> list[Score]:
    """Rows of marts.backtest, without the origin, which is the last day of `history`.

    An asset is scored if it has a law, and was observed through the years before and after.
    """
    origin = history.as_of
    if history.assets.is_empty():
        return []
    year_end = date(origin.year + 1, 12, 31)
    days = (year_end - origin).days
    prediction = predict(history, fit_laws(history, settings, spread), (days,), spread)
    outcomes = store.frame(sql_file(__file__, "outcomes"), origin=origin, year_end=year_end)
    assets = history.assets.select("asset_id", "asset_type", "observed_from").join(
        outcomes, on="asset_id", how="left", maintain_order="left"
    )
    is_watched = assets.select(
        pl.col("observed").is_not_null() & (pl.col("observed_from") <= date(origin.year, 1, 1))
    )
    is_scored = is_watched.to_series().fill_null(False).to_numpy() & prediction.network.is_modelled
    if not is_scored.any():
        return []
    forecasts = {
        "railcast": prediction.counts(days),
        "last_year": _poisson(_last_year(history)),
        "network_rate": _poisson(_at_network_rate(history, prediction.network, days)),
    }
    return _compare(forecasts, assets, prediction.network, is_scored, settings.confidence)


def _last_year(history: History) -> FloatArray:
    failed = history.failures.filter(pl.col("failed_on").dt.year() == history.as_of.year)
    return np.bincount(failed["asset_no"].to_numpy(), minlength=len(history.assets)).astype(float)


def _at_network_rate(history: History, network: Network, days: int) -> FloatArray:
    """The type's failures per unit of usage so far, times each asset's expected usage."""
    size, entry, end, failures, pace = (
        history.assets[name].to_numpy()
        for name in ("size", "entry", "exit", "failures", "annual_equivalent_usage")
    )
    kinds = history.cohorts.select(pl.struct("asset_type", "unit").rank("dense")).to_series()
    kind = kinds.to_numpy().astype(np.int64)[history.assets["cohort_no"].to_numpy()]
    exposure = np.bincount(kind, size * (end - entry) * network.is_modelled)
    rate = np.bincount(kind, failures) / np.where(exposure > 0, exposure, np.inf)
    return rate[kind] * size * pace * days / DAYS_PER_YEAR


def _poisson(mean: FloatArray) -> Counts:
    return Counts(mean, mean, mean, sparse.csr_array((len(mean), 1)))


def _compare(
    forecasts: dict[str, Counts],
    assets: pl.DataFrame,
    network: Network,
    is_scored: BoolArray,
    confidence: float,
) -> list[Score]:
    groups, totals = members(network.group_no, is_scored), totals_of_groups(network, is_scored)
    observed = assets["observed"].fill_null(0).to_numpy().astype(float)
    observed = np.concatenate([observed, totals.members @ (groups @ observed)])
    cases = _cases(assets, totals.labels, is_scored)
    scores: list[Score] = []
    for model, counts in forecasts.items():
        levels = (counts, counts.total(groups).total(totals.members))
        figures = np.hstack([[level.mean, *level.bounds(confidence)] for level in levels])
        scores += [
            {"level": level, "asset_type": asset_type, "model": model}
            | score(observed[rows], figures[:, rows], confidence)
            for level, asset_type, rows in cases
        ]
    return scores


def _cases(
    assets: pl.DataFrame, totals: pl.DataFrame, is_scored: BoolArray
) -> list[tuple[str, str, IntArray]]:
    """The rows behind each level and type, where the assets come before their totals."""
    own = assets.select("asset_type", level=pl.lit("asset"), row=pl.int_range(pl.len()))
    own = own.filter(is_scored)
    rows = pl.concat(
        [
            own,
            own.with_columns(asset_type=pl.lit(ALL_TYPES)),
            totals.select("asset_type", "level", row=len(assets) + pl.int_range(pl.len())),
        ]
    )
    parts = rows.partition_by("level", "asset_type")
    return [(part["level"][0], part["asset_type"][0], part["row"].to_numpy()) for part in parts]
