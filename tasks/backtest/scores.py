"""Forecasts one past year from what was known before it, and scores the result."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.counts import Counts
from railmath.forecasting.scoring import interval_score, pit_share, poisson_deviance, top_share
from railmath.lifetimes.constant_rate import tail_probability
from schemas.results.forecasts import ALL_TYPES, MODEL
from schemas.settings import Settings
from tasks.backtest.baselines import baselines, observed_in
from tasks.fit.step import fit_laws
from tasks.forecast.step import Network, members, predict, totals_of_groups
from tasks.history import History
from tasks.run import Spread

Score = dict[str, str | float | None]


def score_origin(
    history: History, outcomes: pl.DataFrame, settings: Settings, spread: Spread = map
) -> list[Score]:
    """Rows of marts.backtest, without the origin, which is the last day of `history`.

    An asset is scored if it has a law, and was observed through the years before and after.
    """
    origin = history.as_of
    if history.assets.is_empty():
        return []
    days = (date(origin.year + 1, 12, 31) - origin).days
    prediction = predict(history, fit_laws(history, settings, spread), (days,), spread)
    network = prediction.network
    assets = history.assets.select("asset_id", "asset_type", "length_km").join(
        outcomes, on="asset_id", how="left", maintain_order="left"
    )
    start, end = date(origin.year, 1, 1), date(origin.year + 1, 1, 1)
    is_scored = observed_in(history, start, end)[1] >= (end - start).days
    is_scored &= assets["observed"].is_not_null().to_numpy() & network.is_modelled
    if not is_scored.any():
        return []
    plain = baselines(history, network.is_modelled, days)
    forecasts = {MODEL: prediction.counts(days)} | {name: _poisson(plain[name]) for name in plain}
    del history, prediction  # The next year is being measured meanwhile, and needs the room.
    return _compare(forecasts, assets, network, is_scored, settings.confidence)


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
    length = np.append(assets["length_km"].to_numpy(), np.full(len(totals.labels), np.nan))
    tail = tail_probability(confidence)
    scores: list[Score] = []
    for model, counts in forecasts.items():
        levels = (counts, counts.total(groups).total(totals.members))
        mean, centre, variance, low, high = np.hstack(
            [[c.mean, c.centre, c.variance, *c.bounds(confidence)] for c in levels]
        )
        inside = pit_share(observed, centre, variance, tail, 1 - tail)
        figures = np.array([observed, mean, low, high, inside, length])
        scores += [
            {"level": level, "asset_type": asset_type, "model": model}
            | _score(figures[:, rows], confidence, is_total=level == "network")
            for level, asset_type, rows in cases
        ]
    return scores


def _score(figures: FloatArray, confidence: float, is_total: bool) -> Score:
    observed, mean, low, high, inside, length = figures
    top = top_share(observed, mean, size=length if (length > 0).all() else 1.0)
    return {
        "entities": len(observed),
        "observed_failures": int(observed.sum()),
        "expected_failures": float(mean.sum()),
        "failures_lo": float(low[0]) if is_total else None,
        "failures_hi": float(high[0]) if is_total else None,
        "rmse": float(np.sqrt(np.mean(np.square(mean - observed)))),
        "bias": float(np.mean(mean - observed)),
        "deviance": poisson_deviance(observed, mean),
        "top_fifth_share": None if is_total or np.isnan(top) else min(top, 1.0),
        "coverage": float(np.mean((low <= observed) & (observed <= high))),
        "calibrated_coverage": float(inside.mean()),
        "interval_score": interval_score(observed, low, high, confidence),
    }


def _cases(
    assets: pl.DataFrame, totals: pl.DataFrame, is_scored: BoolArray
) -> list[tuple[str, str, IntArray]]:
    """The rows behind each level and type, where the assets come before their totals."""
    own = assets.select("asset_type", row=pl.int_range(pl.len())).filter(is_scored)
    above = totals.select("level", "asset_type", row=len(assets) + pl.int_range(pl.len()))
    return [
        *(("asset", kind, rows) for kind, rows in _rows_by(own, "asset_type")),
        ("asset", ALL_TYPES, own["row"].to_numpy()),
        *_rows_by(above, "level", "asset_type"),
    ]


def _rows_by(rows: pl.DataFrame, *names: str) -> list[Any]:
    parts = rows.partition_by(*names, as_dict=True, include_key=False)
    return [(*key, part["row"].to_numpy()) for key, part in parts.items()]
