"""The cheapest renewal age, and what each asset costs a year under it and under today's rules."""

from datetime import date
from math import log1p

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.costs import cost_curves, trial_ages
from railmath.lifetimes.reach import MOST_REACH
from schemas.evidence import ASSUMED
from schemas.settings import Settings
from tasks.by_asset import by_type, numbers
from tasks.cohort_laws import CohortLaw, CohortLaws
from tasks.plan_renewals.due import HORIZON_YEARS, TO_GROSS, day_after

# By this cumulative hazard no unit is left.
_ALL_FAILED = 20.0
_BATCH = 8192


def cost_rows(
    rows: pl.DataFrame, laws: CohortLaws, settings: Settings, as_of: date
) -> pl.DataFrame:
    """Failures and renewals are costed over a whole life, at the usual interval. The plan adds
    what its own interval changes in the coming year, but for no more failures than that life has.
    """
    costs = settings.costs
    repair, on_break = (by_type(p).fill_null(0) for p in (costs.failure, costs.service_failure))
    failures = pl.col("annual_failures").fill_nan(None)
    usual = pl.when("is_on_track").then("usual_service_failures").otherwise(failures)
    rows = rows.filter(pl.col("asset_type").is_in(sorted(costs.priced_types))).with_columns(
        failure=repair + on_break * (usual / failures).fill_nan(0).fill_null(0),
        renewal=by_type(costs.renewal) * pl.col("track_km").fill_null(1),
        discount=log1p(costs.discount_rate) / pl.col("annual_equivalent_usage"),
        longest=pl.when(unit="Mt").then(by_type(settings.renewal.norm_mt)) / TO_GROSS,
        age_by_rules=pl.min_horizontal(
            pl.when(pl.col("worn_at") == 0).then("age").otherwise("worn_at"),
            pl.col("norm_mt") / TO_GROSS,
        ),
        is_replaced=pl.col("track_km").is_null()
        & ~pl.lit(pl.Series(laws.is_repaired)).gather("cohort_no"),
    )
    age, planned, now, rate = (pl.Series(row, nan_to_null=True) for row in _over_a_life(rows, laws))
    # Without a law of ageing, or a price for renewal, the coming year stands for all.
    running = (repair * failures).fill_null(0) + (on_break * usual).fill_null(0)
    others = (repair * pl.col("other_failures").fill_nan(None)).fill_null(0)
    of_this_year = (pl.col("annual_equivalent_usage") * rate / failures).fill_nan(1).fill_null(1)
    change = on_break * (pl.col("cost_service_failures") - usual).fill_null(0)
    change *= of_this_year.clip(upper_bound=1)
    is_costed = (
        pl.when(repair + on_break > 0)
        .then(failures.is_not_null())
        .otherwise(by_type(costs.inspection).is_not_null())
    )

    def annual(per_usage: pl.Series, *more: pl.Expr | str) -> pl.Expr:
        life = (pl.col("annual_equivalent_usage") * per_usage).fill_null(running)
        return pl.when(is_costed).then(pl.sum_horizontal(life, others, *more).clip(0))

    return rows.select(
        *("asset_id", "station", "asset_type", "unit"),
        interval_days="cost_days",
        renewal_usage=TO_GROSS * age,
        renewal_on=pl.when("is_over_stress")
        .then(as_of)
        .otherwise(day_after((pl.lit(age) - pl.col("age")).clip(0) * TO_GROSS, as_of)),
        annual_cost_now=annual(now, "usual_inspection_cost"),
        annual_cost_planned=annual(planned, "cost_inspection_cost", change),
        currency=pl.lit(costs.currency or None, pl.String),
    )


def _over_a_life(rows: pl.DataFrame, laws: CohortLaws) -> FloatArray:
    """The cheapest age; then, per unit of usage: its cost, that of today's rules, its failures."""
    found = np.full((4, len(rows)), np.nan)
    has_grounds = rows.select(
        pl.all_horizontal(
            *("is_age_known", ~pl.col("is_assembly"), ~pl.col("is_usage_assumed")),
            pl.col("evidence") != ASSUMED,
            pl.col("renewal", "annual_equivalent_usage", "failure") > 0,
        )
    ).to_series()
    names = ("failure", "renewal", "discount", "longest", "age_by_rules", "annual_equivalent_usage")
    units = rows.select(
        "cohort_no", "is_replaced", *names, level=pl.col("multiplier") * pl.col("size")
    )
    cohorts = units.with_row_index("row").filter(has_grounds)
    for (number, is_replaced), cohort in cohorts.group_by("cohort_no", "is_replaced"):
        found[:, cohort["row"]] = _of_cohort(cohort, laws[number], is_replaced)
    return found


def _of_cohort(units: pl.DataFrame, cohort: CohortLaw, is_replaced: bool) -> FloatArray:
    if cohort.law is None:
        return np.full((4, len(units)), np.nan)
    annual, level = numbers(units, "annual_equivalent_usage", "level")
    oldest = HORIZON_YEARS * annual.max()
    if is_replaced:
        oldest = min(oldest, float(cohort.law.inverse_cumulative_hazard(_ALL_FAILED / level.min())))
    ages = trial_ages(oldest)
    hazard, found = cohort.law.cumulative_hazard(ages), []
    for batch in units.iter_slices(_BATCH):
        level, failure, renewal, discount = numbers(
            batch, "level", "failure", "renewal", "discount"
        )
        curves = cost_curves(ages, hazard, level, failure, renewal, discount, is_replaced)
        longest, by_rules = numbers(batch, "longest", "age_by_rules")
        age, now = np.fmin(curves.cheapest_age(), longest), curves.at(by_rules)
        is_shown = np.isfinite(age) & ((age <= MOST_REACH * cohort.oldest_usage) | (age == longest))
        kept = np.where(curves.at(age) <= now, age, by_rules)
        shown = np.where(is_shown, age, np.nan)
        found.append([shown, curves.at(kept), now, curves.failures_at(kept)])
    return np.concatenate(found, axis=1)
