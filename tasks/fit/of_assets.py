"""Makes the assets' history into a sample of lives, each with its own multiplier."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, FloatArray
from railmath.forecasting.bursts import is_first_of_its_day
from railmath.forecasting.pooling import sum_by
from railmath.forecasting.seasons import Seasons
from schemas.asset_types import RAIL, SINGLE_UNITS
from schemas.results.fits import RISK_FACTORS
from schemas.settings import Settings
from tasks.fit.after_failure import with_after_failure
from tasks.fit.asset_type import ALIKE, fit_type, gather_type
from tasks.fit.sample import Sample
from tasks.fit.seasons import seasons_of
from tasks.history import History
from tasks.lives import is_guessed, lives_of, without_unknown_ages
from tasks.relaying import place_of
from tasks.run import Spread
from tasks.seasonal_exposure import mean_seasons

# The longest forecast, and so how far past today's ages a law has to behave.
_HORIZON_YEARS = 5
# Of an asset's failures in one month, at most so many count towards fit.min_failures. Assumed.
_MOST_IN_A_MONTH = 3
# A power law has no ceiling, and the last few failures cannot show that it still holds: so many,
# or the last tenth if that is fewer. Assumed.
_LAST_FAILURES, _FEWEST_TO_TELL = 20, 10


@dataclass(frozen=True)
class OfAssets:
    """The sample, whose cohorts also have what borrowing needs; and the rest as in `CohortLaws`."""

    sample: Sample
    hazard_ratio: FloatArray
    risk_ratio: FloatArray
    seasons: dict[str, Seasons]
    risk_factors: pl.DataFrame


def of_assets(history: History, settings: Settings, spread: Spread) -> OfAssets:
    is_counted, place = ~is_guessed(history), place_of(history)
    seasons = seasons_of(history, is_counted)
    cohorts = _describe(history, is_counted, settings)
    cohorts = with_after_failure(history, cohorts, is_counted, place, settings, spread)
    cohort_no = history.assets["cohort_no"].to_numpy()
    lives = lives_of(history, cohorts["is_repaired"].to_numpy(), is_counted)
    cohorts = _with_usable_ages(cohorts, lives, cohort_no, settings)
    lives = without_unknown_ages(history, lives, cohorts["is_age_known"].to_numpy()[cohort_no])
    owner = lives["asset_no"].to_numpy()
    lives = lives.with_columns(pl.col("extent") * next(mean_seasons(history, seasons))[owner])
    watched = lives["weight"] * lives["extent"] * (lives["exit"] - lives["entry"])
    cohorts = cohorts.with_columns(
        exposure=sum_by(cohort_no[owner], watched.to_numpy(), len(cohorts)),
        n_failures=sum_by(cohort_no[owner], lives["failed"].to_numpy(), len(cohorts)),
    )

    cohorts = cohorts.with_columns(n_separate=_separate_failures(history, lives))

    # A constant rate with no risk factors is the same with the multipliers as without.
    gains = pl.col("is_age_known").any().over(ALIKE) | (not history.attributes.is_empty())
    has_enough = pl.col("n_failures").sum().over(ALIKE) >= settings.fit.min_failures
    types = cohorts.filter(gains, has_enough).partition_by(ALIKE)
    fits = spread(fit_type, [gather_type(history, t, lives, place, settings) for t in types])
    multiplier, hazard_ratio, risk_ratio = np.ones((3, len(cohort_no)))
    ratios: dict[str, tuple[float, list[tuple[object, ...]]]] = {}
    for alike, fit in zip(types, fits, strict=True):
        if fit:
            multiplier[fit.asset_no], hazard_ratio[fit.asset_no] = fit.multiplier, fit.hazard_ratio
            risk_ratio[fit.asset_no] = fit.risk_ratio
            # A type measured in two ways is fitted twice. The one with more failures is reported.
            name, failures = alike["asset_type"][0], float(alike["n_failures"].sum())
            if fit.ratio_rows and failures > ratios.get(name, (0.0, []))[0]:
                ratios[name] = failures, [(name, *row) for row in fit.ratio_rows]

    cohorts = cohorts.with_columns(steady_from=_steady_from(cohorts, lives, cohort_no[owner]))
    is_rail = (cohorts["asset_type"] == RAIL).to_numpy()[cohort_no[owner]]
    lives = lives.select(
        *("failed", "entry", "weight"),
        cohort_no=cohort_no[owner].astype(np.int64),
        usage="exit",
        multiplier=pl.col("extent") * multiplier[owner],
        is_replacement_rail=pl.col("is_replacement") & pl.Series(is_rail),
    )
    rows = [row for _, own in ratios.values() for row in own]
    risk_factors = pl.DataFrame(rows, RISK_FACTORS.names[:7], orient="row")
    return OfAssets(Sample(cohorts, lives), hazard_ratio, risk_ratio, seasons, risk_factors)


def _with_usable_ages(
    cohorts: pl.DataFrame, lives: pl.DataFrame, cohort_no: np.ndarray, settings: Settings
) -> pl.DataFrame:
    """Where most failed units were of unknown age, the few others are young and no guide.

    Such a cohort has a constant rate, to which age makes no difference.
    """
    failed = lives.filter("failed")
    owner, is_dated = cohort_no[failed["asset_no"].to_numpy()], failed["is_age_known"].to_numpy()
    dated, undated = (sum_by(owner, rows, len(cohorts)) for rows in (is_dated, ~is_dated))
    has_few = (undated > 2 * dated) | ((undated > dated) & (dated < settings.fit.min_failures))
    is_single = ~pl.col("is_repaired") & (pl.col("asset_type") != RAIL)
    return cohorts.with_columns(pl.col("is_age_known") & ~(is_single & pl.Series(has_few)))


def _separate_failures(history: History, lives: pl.DataFrame) -> FloatArray:
    """Each cohort's failures as evidence on ageing. One campaign of finds is no sudden wear."""
    failed = history.failures["asset_no", "failed_on"]
    failed = failed[np.sort(lives["failure_no"].filter(lives["failed"]).to_numpy())]
    owner, month = failed["asset_no"].to_numpy(), failed["failed_on"].dt.month_start().to_physical()
    is_first = is_first_of_its_day(owner, month.to_numpy())
    cohort_no = history.assets["cohort_no"].to_numpy()[owner]
    return _MOST_IN_A_MONTH * sum_by(cohort_no, is_first, len(history.cohorts))


def _steady_from(cohorts: pl.DataFrame, lives: pl.DataFrame, cohort_no: np.ndarray) -> pl.Series:
    """For a repaired cohort: the age beyond which its law rests on only a few failures."""
    rows = lives["failed"].to_numpy() & cohorts["is_repaired"].to_numpy()[cohort_no]
    failed = cohorts.select(*ALIKE, "cohort_no", "n_failures", "is_age_known")[cohort_no[rows]]
    failed = failed.with_columns(age=lives["exit"].filter(rows)).filter("is_age_known")
    last_few = pl.min_horizontal(_LAST_FAILURES, pl.len() // _FEWEST_TO_TELL)
    late = pl.col("age").sort(descending=True).gather(last_few).first()
    own = failed.filter(pl.col("n_failures") >= _FEWEST_TO_TELL).group_by("cohort_no").agg(own=late)
    found = cohorts.join(own, on="cohort_no", how="left", maintain_order="left").join(
        failed.group_by(ALIKE).agg(shared=late), on=ALIKE, how="left", maintain_order="left"
    )
    return found.select(pl.coalesce("own", "shared", np.inf)).to_series()


def _describe(history: History, is_counted: BoolArray, settings: Settings) -> pl.DataFrame:
    assets, n = history.assets, len(history.cohorts)
    counted = pl.col("is_counted")
    facts = (
        assets.with_columns(is_counted=is_counted)
        .group_by("cohort_no")
        .agg(
            horizon=_HORIZON_YEARS
            * pl.col("annual_equivalent_usage").filter(counted).quantile(0.9),
            n_logged=pl.col("all_failures").filter(counted).sum().cast(pl.Int64),
            n_assets=pl.len(),
            longest=pl.col("size").max(),
            n_parts=pl.col("parent_no").count(),
            last_position=pl.col("exit").filter(counted).max().fill_null(0),
            is_by_length=(pl.col("size") != 1).any(),
        )
    )
    # Summed in row order, so that a rerun gives the same digits.
    usage, age, annual = (
        pl.Series(sum_by(assets["cohort_no"].to_numpy(), values.to_numpy() * is_counted, n))
        for values in assets.select(
            pl.col("usage", "age", "annual_equivalent_usage") * pl.col("size")
        )
    )
    is_rail = pl.col("asset_type") == RAIL
    # With no tonnage records a rail ages in hours, to which no published curve or norm applies.
    carries_tonnes = is_rail & (pl.col("unit") == "Mt")
    return (
        history.cohorts.with_columns(cohort_no=pl.int_range(n, dtype=pl.Int64))
        .join(facts.cast({"cohort_no": pl.Int64}), on="cohort_no", maintain_order="left")
        .with_columns(
            dataset=pl.lit("assets"),
            annual_exposure=annual,
            is_by_length=pl.col("is_by_length")
            & ~pl.col("asset_type").is_in([RAIL, *SINGLE_UNITS]),
            rails_per_km=pl.when(carries_tonnes).then(float(settings.usage.rails_per_km)),
            gross_per_equivalent=pl.when(carries_tonnes).then((usage / age).fill_nan(1.0)),
        )
    )
