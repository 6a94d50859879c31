"""Joins neighbouring rail sections that fall due together into projects."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from schemas.asset_types import RAIL
from schemas.settings import Settings
from tasks.by_asset import numbers
from tasks.cohort_laws import CohortLaws
from tasks.history import DAYS_PER_YEAR
from tasks.track_lines import along_tracks

_YEARS_COUNTED = 5
# A section may be renewed this much early to share a possession with its neighbour. Assumed.
_TOGETHER_DAYS = 730


def join_projects(
    rails: pl.DataFrame, laws: CohortLaws, settings: Settings, as_of: date
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows of marts.renewal_projects, and each section's project_id."""
    horizon = as_of + timedelta(days=settings.renewal.project_years * DAYS_PER_YEAR)
    due = along_tracks(rails.filter(pl.col("due_on") <= horizon))
    is_apart = (
        (pl.col("line").diff() != 0)
        | (pl.col("due_on").diff().dt.total_days().abs() > _TOGETHER_DAYS)
        | pl.col("planned_renewal_on").ne_missing(pl.col("planned_renewal_on").shift())
    )
    due = due.with_columns(project=is_apart.fill_null(True).cum_sum()).with_columns(
        project_id=pl.first("asset_id").over("project"), starts_on=pl.min("due_on").over("project")
    )
    due = due.with_columns(avoided=_failures_avoided(due, laws, as_of))
    avoided = pl.col("avoided")
    projects = due.group_by("project_id").agg(
        pl.first("station", "track_id", "km_from"),
        pl.max("km_to"),
        pl.min("due_on"),
        length_km=pl.sum("track_km").round(6),
        sections=pl.len(),
        expected=pl.col("annual_failures").fill_nan(None).sum().round(6),
        is_planned=pl.first("planned_renewal_on").is_not_null(),
        failures_avoided=pl.when(avoided.count() > 0).then(avoided.sum().round(6)),
    )
    projects = projects.sort(
        -pl.col("failures_avoided"), -pl.col("expected"), "due_on", "project_id", nulls_last=True
    ).drop("expected")
    price = pl.lit(settings.costs.renewal.get(RAIL), pl.Float64)
    projects = projects.with_row_index("project_rank", 1).with_columns(
        cost=price * pl.col("length_km"),
        currency=pl.lit(settings.costs.currency or None, pl.String),
    )
    return projects, due.select("asset_no", "project_id")


def _failures_avoided(due: pl.DataFrame, laws: CohortLaws, as_of: date) -> pl.Series:
    """Those of the old rail less those of new rail in the same place.

    An undated section's law shows no ageing, so it saves the share that the dated ones do.
    """
    cohort, size, multiplier, age, annual, is_dated, is_guessed = numbers(
        due,
        *("cohort_no", "size", "multiplier", "now", "annual_equivalent_usage"),
        *("is_age_known", "is_usage_assumed"),
    )
    start = age + annual * (due["starts_on"] - as_of).dt.total_days().to_numpy() / DAYS_PER_YEAR
    span = annual * _YEARS_COUNTED
    until, since, when_new = (
        laws.cumulative_hazard(cohort, at) for at in (start + span, start, span)
    )
    old, new = size * multiplier * (until - since), size * multiplier * when_new
    is_guide = is_dated & ~is_guessed & (old > new * (1 + 1e-9))
    saved = 1 - new[is_guide].sum() / old[is_guide].sum() if is_guide.any() else np.nan
    avoided = np.where(is_guide, old - new, np.where(is_dated | is_guessed, np.nan, saved * old))
    return pl.Series(avoided, nan_to_null=True)
