"""The rows of marts.failure_forecast and marts.asset_status."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from schemas.evidence import LEVELS, rank
from schemas.results.forecasts import ASSET_STATUS, HORIZONS_DAYS
from tasks.assemblies import Assemblies
from tasks.cohort_laws import CohortLaws
from tasks.forecast.network import Network, members
from tasks.forecast.places import assemblies, totals_of_groups
from tasks.forecast.prediction import Prediction
from tasks.history import History
from tasks.outlook import Outlook
from tasks.threads import in_threads


def forecast_rows(history: History, prediction: Prediction, confidence: float) -> pl.DataFrame:
    """A place's horizons are next to each other, which halves the time to compress them."""
    network = prediction.network
    wholes, totals = (
        assemblies(history.assets, network),
        totals_of_groups(network, network.is_active),
    )
    groups = members(network.group_no, network.is_active)
    own = history.assets.select(
        level=pl.lit("asset"), entity_id="asset_id", asset_type="asset_type"
    )

    def at_every_level(values: np.ndarray) -> FloatArray:
        return np.concatenate([values, wholes.members @ values, totals.members @ (groups @ values)])

    omitted = at_every_level(network.lacks_law)
    is_unknown = (omitted > 0) & (at_every_level(network.is_modelled) == 0)
    is_listed = np.ones(len(omitted), bool)
    is_listed[: len(own)] = network.is_active
    labels = pl.concat([own, wholes.labels, totals.labels]).with_columns(
        assets_without_forecast=omitted.astype(np.int64)
    )
    listed = np.flatnonzero(is_listed)

    def mean_and_bounds(days: int) -> FloatArray:
        counts = prediction.counts(days)
        levels = (counts, counts.total(wholes.members), counts.total(groups).total(totals.members))
        return np.hstack([[level.mean, *level.bounds(confidence)] for level in levels])[:, listed]

    figures = np.stack(list(in_threads(mean_and_bounds, HORIZONS_DAYS)), axis=-1)
    figures[:, is_unknown[listed]] = np.nan
    mean, low, high = figures.reshape(3, -1)
    return labels[np.repeat(listed, len(HORIZONS_DAYS))].with_columns(
        horizon_days=np.tile(HORIZONS_DAYS, len(listed)),
        expected_failures=mean,
        failures_lo=low,
        failures_hi=high,
    )


def status_rows(
    history: History, laws: CohortLaws, prediction: Prediction, outlook: Outlook
) -> pl.DataFrame:
    assets, network = history.assets, prediction.network
    spent = laws.cumulative_hazard(assets["cohort_no"].to_numpy(), outlook.age)
    is_repaired = pl.Series(laws.is_repaired).gather(assets["cohort_no"])
    given = [name for name in ASSET_STATUS.names if name in assets.columns]
    return assets.select(given).with_columns(
        parent_id=assets["asset_id"].gather(assets["parent_no"]),
        failures=assets["all_failures"],
        usage=pl.when(is_repaired).then(assets["usage_since_laid"]).otherwise("usage"),
        equivalent_usage=outlook.age,
        risk_ratio=np.full(len(assets), laws.risk_ratio),
        reliability=_in_series(network, spent),
        reliability_next_year=_in_series(network, prediction.coming[365].first_hazard),
        hazard_multiplier=np.where(
            network.is_modelled & network.is_active, outlook.multiplier, np.nan
        ),
        evidence=_weakest_evidence(history, laws, network),
    )


def _in_series(network: Network, hazard: FloatArray) -> FloatArray:
    """R = ΠRᵢ over an asset and its parts. It is unknown if one of them is."""
    own = np.where(network.lacks_law, np.nan, np.where(network.is_shell, 0, hazard))
    return np.where(network.is_active, np.exp(-(network.with_parts @ own)), np.nan)


def _weakest_evidence(history: History, laws: CohortLaws, network: Network) -> pl.Series:
    of_cohorts = np.array([rank(cohort.evidence) for cohort in laws])
    own = np.where(network.is_shell, 0, of_cohorts[history.assets["cohort_no"].to_numpy()])
    return pl.Series(LEVELS).gather(Assemblies.of(history.assets).up(np.maximum, own))
