"""Puts the laws, the multipliers and their uncertainties together as counts for each asset."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.counts import Counts
from railmath.forecasting.law_uncertainty import LawUncertainty, law_uncertainty
from railmath.forecasting.multipliers import Multipliers, learn
from railmath.forecasting.pooling import Level, total_variances
from railmath.forecasting.renewal import Renewals
from schemas.evidence import OWN_DATA
from tasks.cohort_laws import CohortLaws
from tasks.forecast.network import Network, arrange
from tasks.forecast.record import yearly_record
from tasks.forecast.replacements import coming_failures
from tasks.history import DAYS_PER_YEAR, History
from tasks.run import Spread


@dataclass(frozen=True)
class Prediction:
    """Each asset's own failures, by horizon in days. They are zero where there is no forecast.

    `law_no` is the same for assets whose laws rest on the same failures.
    """

    network: Network
    multipliers: Multipliers
    pooled: dict[int, list[Level]]
    coming: dict[int, Renewals]
    uncertainty: dict[int, LawUncertainty]
    law_no: IntArray

    def multiplier(self, days: int) -> tuple[FloatArray, FloatArray]:
        """Its mean, and its variance over the mean's square. Yearly shocks are left out."""
        levels, level, type_no = self.pooled[days], self.multipliers.level, self.network.type_no
        own = total_variances(levels, self.network.parents)[0] / np.square(levels[0].mean)
        shared = level.lasting_variance(_whole_years(days))[type_no]
        return levels[0].mean * level.level[type_no], own + shared + own * shared

    def elasticity(self, days: int) -> FloatArray:
        """d ln(count) / d ln(multiplier), which is below 1 where a failure brings a new unit.

        Taken at its Cramér–Rao limit √(variance / mean), which is exact for a constant rate.
        """
        coming = self.coming[days]
        return np.sqrt(coming.variance / np.maximum(coming.mean, 1e-300))

    def counts(self, days: int) -> Counts:
        coming, uncertainty, years = self.coming[days], self.uncertainty[days], _whole_years(days)
        asset, group, station = self.pooled[days]
        of_assets, shared = self.multipliers.of_assets, self.multipliers.by_type[0]
        group_no, station_of_group = self.network.parents
        station_no = station_of_group[group_no]
        level_variance = self.multipliers.level.variance(years)[self.network.type_no]

        # The count's slope in the logarithm of a multiplier, then in each level's multiplier.
        slope = coming.mean * uncertainty.centre * self.elasticity(days)
        # Multipliers multiply, so in a bad year for all, every local effect is larger too.
        local = slope * np.sqrt(1 + level_variance)
        on_asset = local / asset.mean
        on_group = on_asset * asset.reliance
        on_station = on_group * group.reliance[group_no]
        on_shock = local * np.sqrt(self.multipliers.shock_share(years))
        own_variance = (
            uncertainty.centre * (coming.variance + of_assets("clustering") * coming.mean)
            + np.square(on_asset) * asset.variance
            + np.square(on_shock) * of_assets("asset_shock")
        )
        loadings = _loadings(
            (group_no, on_group * np.sqrt(group.variance)[group_no]),
            (group_no, on_shock * np.sqrt(shared.group_shock)),
            (station_no, on_station * np.sqrt(station.variance)[station_no]),
            (station_no, on_shock * np.sqrt(shared.station_shock)),
            (np.zeros_like(group_no), slope * np.sqrt(level_variance)),
            (self.law_no, coming.mean * uncertainty.deviation),
        )
        return Counts(coming.mean, coming.mean * uncertainty.centre, own_variance, loadings)


def predict(
    history: History, laws: CohortLaws, horizons: tuple[int, ...], spread: Spread = map
) -> Prediction:
    """There must be an asset. Nothing is written, so the backtest calls this for past days."""
    network, families = arrange(history, laws), laws.stacks
    silence = (history.as_of - (history.log_end or history.as_of)).days / DAYS_PER_YEAR
    multipliers = learn(network, *yearly_record(history, families, network.is_modelled), silence)
    by_years = {years: multipliers.pooled(years) for years in set(map(_whole_years, horizons))}
    pooled = {days: by_years[_whole_years(days)] for days in horizons}
    level = multipliers.level.level[network.type_no]
    coming = coming_failures(
        history,
        families,
        network.is_active & network.is_modelled,
        {days: level * levels[0].mean for days, levels in pooled.items()},
        spread,
    )
    cohort_no = history.assets["cohort_no"].to_numpy()
    is_own = np.array([cohort.evidence == OWN_DATA for cohort in laws], dtype=bool)
    law_no = np.where(is_own[cohort_no], cohort_no, len(is_own) + network.type_no)
    age, pace = (history.assets[name].to_numpy() for name in ("age", "annual_equivalent_usage"))
    of_laws = {
        days: law_uncertainty(families, cohort_no, age, pace * days / DAYS_PER_YEAR)
        for days in {max(days, 365) for days in horizons}
    }
    uncertainty = {days: of_laws[max(days, 365)] for days in horizons}
    return Prediction(network, multipliers, pooled, coming, uncertainty, law_no)


def _whole_years(days: int) -> int:
    return max(round(days / DAYS_PER_YEAR), 1)


def _loadings(*kinds: tuple[IntArray, FloatArray]) -> sparse.csr_array:
    """Each kind gives every asset one factor, by number, and its loading on it."""
    starts = np.cumsum([0, *(number.max() + 1 for number, _ in kinds)])
    columns = np.empty((len(kinds[0][0]), len(kinds)), np.int32)
    values = np.empty(columns.shape)
    for kind, (number, loading) in enumerate(kinds):
        columns[:, kind], values[:, kind] = starts[kind] + number, loading
    rows = np.arange(0, columns.size + 1, len(kinds), dtype=np.int32)
    return sparse.csr_array((values.ravel(), columns.ravel(), rows), (len(columns), starts[-1]))
