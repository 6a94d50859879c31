"""The equivalent usage at which an asset is worn out, by its law, with bounds."""

from functools import partial

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.wear import Rails, count_spread, law_spread, usage_at, widened
from schemas.settings import Settings
from tasks.cohort_laws import CohortLaws
from tasks.recommend.facts import numbers


def rail_limit(rows: pl.DataFrame, laws: CohortLaws, settings: Settings) -> dict[str, FloatArray]:
    """failures_per_km so far, and the usage at which each section reaches the limit."""
    cohort, size, km, logged = numbers(rows, "cohort_no", "size", "track_km", "failures")
    entry, end, now = (
        laws.cumulative_hazard(cohort, at) for at in numbers(rows, "entry", "exit", "now")
    )
    rails, multiplier = Rails(size, entry, end), rows["multiplier"].to_numpy()
    to_go = np.maximum(settings.renewal.limit_per_km * km - logged, 0)

    def worn_at(multiplier: FloatArray) -> FloatArray:
        usage = usage_at(
            laws.inverse_cumulative_hazard, cohort, rails.hazard_for(multiplier, to_go)
        )
        return np.where(to_go > 0, np.where(np.isnan(now), np.nan, usage), 0)

    usage, unlogged = worn_at(multiplier), np.nan_to_num(rails.unlogged_share(multiplier, now))
    slow, fast = _bounds(rows, laws, usage, settings, count_spread(to_go, _tails(settings)))
    return {
        "failures_per_km": (logged + size * unlogged) / km,
        "worn_at": usage,
        "worn_at_lo": worn_at(fast),
        "worn_at_hi": worn_at(slow),
    }


def service_life(rows: pl.DataFrame, laws: CohortLaws, settings: Settings) -> dict[str, FloatArray]:
    """The usage at which each unit's reliability falls to `survival`, and whether it ages."""
    cohort, multiplier = numbers(rows, "cohort_no", "multiplier")
    worn_at = partial(usage_at, laws.inverse_cumulative_hazard, cohort)
    hazard = -np.log(settings.renewal.survival)
    usage = worn_at(hazard / multiplier)
    slow, fast = _bounds(rows, laws, usage, settings)
    return {
        "is_ageing": hazard / multiplier > 2.1 * laws.cumulative_hazard(cohort, usage / 2),
        "worn_at": usage,
        "worn_at_lo": worn_at(hazard / fast),
        "worn_at_hi": worn_at(hazard / slow),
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
