"""Puts expected counts together with all that is uncertain about them."""

import numpy as np
from scipy import sparse

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.counts import Counts
from railmath.forecasting.law_uncertainty import LawUncertainty
from railmath.forecasting.multipliers import Multipliers
from railmath.forecasting.renewal import Renewals


def elasticity(coming: Renewals) -> FloatArray:
    """d ln(count) / d ln(multiplier), which is below 1 where a failure brings a new unit.

    Taken at its Cramér–Rao limit √(variance / mean), which is exact for a constant rate.
    """
    return np.sqrt(coming.variance / np.maximum(coming.mean, 1e-300))


def combine(
    coming: Renewals,
    multipliers: Multipliers,
    years: int,
    of_law: LawUncertainty,
    law_no: IntArray,
    season_variance: FloatArray,
    *,
    with_chance: bool = True,
) -> Counts:
    """Each asset's count over the coming `years`, or a part of one.

    `law_no` is the same for assets whose laws rest on the same failures, and `season_variance` is
    by type. Without chance, only the uncertainty of the expected count is left.
    """
    asset, group, station = multipliers.pooled(years)
    of_assets, shared, type_no = multipliers.of_assets, multipliers.by_type[0], multipliers.type_no
    group_no, station_of_group = multipliers.parents
    station_no, level = station_of_group[group_no], multipliers.level
    level_variance = (level.variance if with_chance else level.lasting_variance)(years)[type_no]

    # The count's slope in the logarithm of a multiplier, then in each level's multiplier.
    slope = coming.mean * of_law.centre * elasticity(coming)
    # Multipliers multiply, so in a bad year for all, every local effect is larger too.
    local = slope * np.sqrt(1 + level_variance)
    on_asset = local / asset.mean
    on_group = on_asset * asset.reliance
    on_station = on_group * group.reliance[group_no]
    on_shock = local * np.sqrt(multipliers.shock_share(years)) * with_chance
    own_variance = (
        of_law.centre * (coming.variance + of_assets("clustering") * coming.mean) * with_chance
        + np.square(on_asset) * asset.variance
        + np.square(on_shock) * of_assets("asset_shock")
    )
    kinds = [
        (group_no, on_group * np.sqrt(group.variance)[group_no]),
        (group_no, on_shock * np.sqrt(shared.group_shock)),
        (station_no, on_station * np.sqrt(station.variance)[station_no]),
        (station_no, on_shock * np.sqrt(shared.station_shock)),
        (np.zeros_like(group_no), slope * np.sqrt(level_variance)),
        (law_no, coming.mean * of_law.deviation),
    ]
    if season_variance.any():
        kinds.append((type_no, slope * np.sqrt(season_variance)[type_no]))
    return Counts(coming.mean, coming.mean * of_law.centre, own_variance, _loadings(*kinds))


def _loadings(*kinds: tuple[IntArray, FloatArray]) -> sparse.csr_array:
    """Each kind gives every asset one factor, by number, and its loading on it."""
    starts = np.cumsum([0, *(number.max() + 1 for number, _ in kinds)])
    columns = np.empty((len(kinds[0][0]), len(kinds)), np.int32)
    values = np.empty(columns.shape)
    for kind, (number, loading) in enumerate(kinds):
        columns[:, kind], values[:, kind] = starts[kind] + number, loading
    rows = np.arange(0, columns.size + 1, len(kinds), dtype=np.int32)
    return sparse.csr_array((values.ravel(), columns.ravel(), rows), (len(columns), starts[-1]))
