"""Fits each type of asset as a whole: laws, risk factors and the multipliers of places at once."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import sparse

from railmath import Lives
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.bursts import burst_size
from railmath.forecasting.pooling import sum_by
from railmath.lifetimes.joint import JointFit, fit_jointly
from schemas.settings import Settings
from tasks.fit.risk_factors import Factor, factors_of, ratio_rows
from tasks.history import History

# A turnout with elements fails through them, so it is no guide to one that is logged as a whole.
ALIKE = ("asset_type", "unit", "is_by_length", "is_assembly", "is_stand_in")


@dataclass(frozen=True)
class AssetType:
    """All that the joint fit of like cohorts needs, here or on a worker.

    `assets` has asset_no, cohort_no, has_ages, station and place. Each of `lives` has the `row` of
    its asset. `burst` failures count as one, since so many come on a day.
    """

    assets: pl.DataFrame
    lives: pl.DataFrame
    attributes: pl.DataFrame
    burst: float
    settings: Settings


@dataclass(frozen=True)
class TypeFit:
    """The arrays have an item for each of the type's assets.

    Attributes:
        multiplier: Its hazard over its cohort's, by its risk factors and its place's record.
        hazard_ratio: The same with no record to go by.
        risk_ratio: What its risk factors give, against the average of its cohort.
    """

    asset_no: IntArray
    multiplier: FloatArray
    hazard_ratio: FloatArray
    risk_ratio: FloatArray
    ratio_rows: list[tuple[object, ...]]
    log_likelihood: float


def gather_type(
    history: History,
    cohorts: pl.DataFrame,
    lives: pl.DataFrame,
    place: IntArray,
    settings: Settings,
    is_wanted: BoolArray | bool = True,
) -> AssetType:
    """The assets and lives of `cohorts`."""
    has_ages = np.full(len(history.cohorts), -1)
    has_ages[cohorts["cohort_no"].to_numpy()] = cohorts["is_age_known"].to_numpy()
    has_ages = np.where(is_wanted, has_ages[history.assets["cohort_no"].to_numpy()], -1)
    members = np.flatnonzero(has_ages >= 0)
    assets = history.assets["cohort_no", "station"][members].with_columns(
        asset_no=members, has_ages=has_ages[members] > 0, place=place[members]
    )
    own = lives.filter(has_ages[lives["asset_no"].to_numpy()] >= 0)
    row = (np.cumsum(has_ages >= 0) - 1)[own["asset_no"].to_numpy()]
    failed = history.failures["asset_no", "failed_on"][
        own["failure_no"].filter(own["failed"]).sort()
    ]
    burst = burst_size(failed["asset_no"].to_numpy(), failed["failed_on"].to_physical().to_numpy())
    own = own.select("entry", "exit", "failed", "weight", "extent", row=row)
    attributes = history.attributes.filter(has_ages[history.attributes["asset_no"].to_numpy()] >= 0)
    return AssetType(assets, own, attributes, burst, settings)


def fit_type(kind: AssetType) -> TypeFit | None:
    """None where the failures are too few."""
    assets, lives, fewest = kind.assets, kind.lives, kind.settings.fit.min_failures
    row, asset_no = lives["row"].to_numpy(), assets["asset_no"].to_numpy()
    watched = lives["weight"] * lives["extent"] * (lives["exit"] - lives["entry"])
    exposure = sum_by(row, watched.to_numpy(), len(assets))
    failures = sum_by(row, lives["failed"].to_numpy(), len(assets))
    cohort = np.unique(assets["cohort_no"].to_numpy(), return_inverse=True)[1]
    is_own = (sum_by(cohort, failures) >= fewest)[cohort]

    # Cohorts that will borrow their law are fitted as one: those with ages, and those without.
    has_ages = assets["has_ages"].to_numpy()
    key = np.where(is_own, 2 + cohort, has_ages)
    is_used = ((sum_by(key, failures) > 0) & (sum_by(key, exposure) > 0))[key]
    if failures[is_used].sum() < fewest:
        return None
    keys, first = np.unique(key[is_used], return_index=True)
    has_shape = has_ages[is_used][first] & (sum_by(key, failures)[keys] >= fewest)
    lives = lives.filter(is_used[row]).with_columns(pl.col("weight") / kind.burst)
    factors = factors_of(kind.attributes, asset_no, exposure * is_used)
    place = np.unique(assets["place"].to_numpy(), return_inverse=True)[1]
    fit, risk = _fit(assets, lives, np.searchsorted(keys, key), has_shape, place, factors)

    def mean_of(values: FloatArray) -> FloatArray:
        """Over a cohort with a law of its own; else over the type, whose law it borrows."""
        total, whole = (sum_by(cohort, weight)[cohort] for weight in (exposure * values, exposure))
        overall = np.full(len(cohort), np.sum(exposure * values) / exposure.sum())
        return np.divide(total, whole, out=overall, where=is_own & is_used)

    # Scaled so that a cohort's law is that of its average unit, and a constant rate is d/E.
    theta = np.where(is_own & is_used, fit.multiplier[place], 1.0)
    ratio = risk / np.where(is_own, mean_of(theta * risk), mean_of(risk))
    rows = ratio_rows(factors, fit, kind.settings.confidence)
    against_cohort = risk / mean_of(risk)
    return TypeFit(asset_no, theta * ratio, ratio, against_cohort, rows, fit.log_likelihood)


def _fit(
    assets: pl.DataFrame,
    lives: pl.DataFrame,
    cohort: IntArray,
    has_shape: BoolArray,
    place: IntArray,
    factors: list[Factor],
) -> tuple[JointFit, FloatArray]:
    """The fit, and each asset's product of rate ratios."""
    row, group = lives["row"].to_numpy(), np.zeros(place.max() + 1, np.int64)
    group[place] = assets["station"].rank("dense").to_numpy() - 1
    blocks = [factor.covariates for factor in factors]
    x = sparse.hstack(blocks, format="csr") if blocks else sparse.csr_array((len(assets), 0))
    fit = fit_jointly(
        Lives(
            *(lives["exit"].to_numpy(), lives["failed"].to_numpy()),
            entry=lives["entry"].to_numpy(),
            weight=lives["weight"].to_numpy(),
            multiplier=lives["extent"].to_numpy(),
            cohort=cohort[row],
            n_cohorts=len(has_shape),
        ),
        place[row],
        group=group,
        covariates=x,
        factor=np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks]),
        row=row,
        has_ages=has_shape,
    )
    return fit, np.exp(x @ fit.effects)
