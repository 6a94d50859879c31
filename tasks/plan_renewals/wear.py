"""The equivalent usage at which an asset is worn out, by its law, with bounds."""

from functools import partial
from typing import Any

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.lifetimes.reach import MOST_REACH
from railmath.wear import Rails, count_spread, law_spread, lives_to_rate_ratio, usage_at, widened
from schemas.evidence import ASSUMED
from schemas.settings import Settings
from tasks.by_asset import numbers
from tasks.cohort_laws import CohortLaws

# A cumulative hazard that grows as no greater a power of the age shows no wear. Assumed.
_LEAST_SHAPE = np.log2(2.1)


def rail_limit(rows: pl.DataFrame, laws: CohortLaws, settings: Settings) -> dict[str, Any]:
    """failures_per_km so far, and the usage at which each section reaches the limit."""
    cohort, size, km, logged = numbers(rows, "cohort_no", "size", "track_km", "failures")
    multiplier, observed_share, stretch_km = numbers(
        rows, "multiplier", "observed_share", "stretch_km"
    )
    entry, end, now = (
        laws.cumulative_hazard(cohort, at) for at in numbers(rows, "entry", "exit", "now")
    )
    # What a silence in the log hid counts like what came before the log.
    rails = Rails(size, entry + (1 - observed_share) * (end - entry), end)
    to_go = np.maximum(settings.renewal.limit_per_km * km - logged, 0).round(9)

    def worn_at(multiplier: FloatArray) -> FloatArray:
        hazard = rails.hazard_for(multiplier, to_go)
        usage = usage_at(laws.inverse_cumulative_hazard, cohort, hazard)
        return np.where(to_go > 0, np.where(np.isnan(now), np.nan, usage), 0)

    usage, unlogged = worn_at(multiplier), np.nan_to_num(rails.unlogged_share(multiplier, now))
    by_chance = count_spread((to_go * stretch_km / km).round(6), _tails(settings))
    slow, fast = _bounds(rows, laws, usage, settings, by_chance)
    return {
        "wear_rule": pl.lit("failures_per_km"),
        "failures_per_km": (logged + size * unlogged) / km,
        **_within_reach(rows, laws, usage, worn_at(fast), worn_at(slow)),
    }


def service_life(rows: pl.DataFrame, laws: CohortLaws, settings: Settings) -> dict[str, Any]:
    """The usage at which reliability falls to `survival`, or a repaired unit fails too often.

    A unit that does not age gains nothing from renewal. On a track, one that is replaced keeps a
    date while its failures are too few to show whether it does.
    """
    cohort, multiplier = numbers(rows, "cohort_no", "multiplier")
    first_life = partial(usage_at, laws.inverse_cumulative_hazard, cohort)
    hazard, is_repaired = -np.log(settings.renewal.survival), laws.is_repaired[cohort]
    usage = first_life(hazard / multiplier)
    with np.errstate(divide="ignore"):
        shape = np.log2(hazard / multiplier / laws.cumulative_hazard(cohort, usage / 2))
    longer = np.where(
        is_repaired, lives_to_rate_ratio(shape, settings.renewal.repaired_rate_ratio), 1
    )
    slow, fast = _bounds(rows, laws, usage, settings)

    is_ageing = shape > _LEAST_SHAPE
    wears_out = rows.select(
        pl.col("is_age_known")
        & ~pl.col("is_assembly")
        & (pl.col("evidence") != ASSUMED)
        & (
            pl.lit(is_ageing)
            | (pl.col("is_on_track") & ~pl.col("is_law_sure") & pl.lit(~is_repaired))
        )
    )
    longer = np.where(wears_out.to_series(), longer, np.nan)
    lives = (usage, first_life(hazard / fast), first_life(hazard / slow))
    return {
        "wear_rule": pl.when(pl.lit(is_repaired))
        .then(pl.lit("failure_rate"))
        .otherwise(pl.lit("service_life")),
        "is_ageing": is_ageing,
        **_within_reach(rows, laws, *(longer * life for life in lives)),
    }


def _within_reach(
    rows: pl.DataFrame, laws: CohortLaws, usage: FloatArray, low: FloatArray, high: FloatArray
) -> dict[str, FloatArray]:
    """Far beyond the data no date is given: the usage is infinite."""
    cohort, age = numbers(rows, "cohort_no", "age")
    oldest = np.array([law.oldest_usage for law in laws])[cohort]
    reach = MOST_REACH * np.fmax(oldest, age)
    is_beyond = usage > reach
    return {
        "worn_at": np.where(is_beyond, np.inf, usage),
        "worn_at_lo": np.where(is_beyond & (low > reach), np.inf, low),
        "worn_at_hi": np.where(is_beyond, np.inf, high),
    }


def _bounds(
    rows: pl.DataFrame, laws: CohortLaws, usage: FloatArray, settings: Settings, *more: FloatArray
) -> FloatArray:
    """On each multiplier, with the uncertainty of its cohort's law at that usage."""
    cohort_no, multiplier, *bounds = numbers(
        rows, "cohort_no", "multiplier", "multiplier_lo", "multiplier_hi"
    )
    spread = np.zeros((2, len(usage)))
    worn = np.flatnonzero(np.isfinite(usage) & (usage > 0))
    worn = worn[np.argsort(cohort_no[worn], kind="stable")]
    cohorts, starts = np.unique(cohort_no[worn], return_index=True)
    for number, members in zip(cohorts, np.split(worn, starts)[1:], strict=True):
        law, draws = laws[number].law, laws[number].draws
        if law is not None and draws is not None:
            spread[:, members] = law_spread(law, draws, usage[members], _tails(settings))
    return widened(multiplier, np.array(bounds), spread, *more)


def _tails(settings: Settings) -> FloatArray:
    return 0.5 + np.array([-0.5, 0.5]) * settings.confidence
