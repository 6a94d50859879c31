"""Spreads a year's test-km over the rail sections so that the fewest rails break."""

import numpy as np
import polars as pl

from railmath.inspection import DelayTime, Sections, spread_tests
from schemas.settings.decisions import InspectionSettings
from tasks.history import DAYS_PER_YEAR
from tasks.recommend.facts import numbers


def budget_plan(
    facts: pl.DataFrame, delay: DelayTime, settings: InspectionSettings
) -> pl.DataFrame:
    """A section gives up tests only on its cohort's own law, a live log and fresh traffic."""
    rails = facts.filter("is_active", "is_on_track", asset_type="rail")
    length, defects, daily, current = numbers(
        rails, "track_km", "defects", "daily_spacing", "current_days"
    )
    may_lengthen = (rails["is_usage_sure"] & rails["is_law_sure"] & rails["is_log_live"]).to_numpy()
    sections = Sections(
        length,
        np.nan_to_num(defects),
        daily,
        shortest_days=np.minimum(current, settings.min_interval_days).astype(float),
        longest_days=np.where(may_lengthen, rails["max_days"], current).astype(float),
    )
    current_km = DAYS_PER_YEAR * length / current
    budget_km = settings.budget_km_per_year or current_km.sum()
    days = spread_tests(delay, sections, budget_km / DAYS_PER_YEAR)
    before, after = (defects * delay.break_share(daily * plan) for plan in (current, days))
    # Among a handful of sections, whole days can leave the plan no better than today's.
    if current_km.sum() <= budget_km and np.nansum(after) >= np.nansum(before):
        days, after = current, before
    return rails.select(
        "asset_id",
        "station",
        length_km="track_km",
        current_interval_days="current_days",
        optimal_interval_days=days,
        current_service_failures=before,
        optimal_service_failures=after,
        current_test_km=current_km,
        optimal_test_km=DAYS_PER_YEAR * length / days,
    )
