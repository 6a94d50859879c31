"""Cohorts and their lives in one form, whichever dataset they come from."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath import Lives


@dataclass(frozen=True)
class Sample:
    """`cohorts`, where row i is cohort_no i:
        cohort, dataset, asset_type, unit, is_age_known, is_repaired, after_failure_basis.
        horizon: the usage ahead of its units, if that is known.
        rails_per_km, gross_per_equivalent: null unless it is of rails with usage in Mt.

    `lives`: cohort_no, usage, failed, entry, weight, and where they apply usage_to, multiplier and
    is_replacement_rail.
    """

    cohorts: pl.DataFrame
    lives: pl.DataFrame


def to_lives(rows: pl.DataFrame, n_cohorts: int | None = None) -> Lives:
    """With no `n_cohorts`, all of the rows make one cohort."""
    return Lives(
        rows["usage"].to_numpy(),
        rows["failed"].to_numpy(),
        entry=rows["entry"].to_numpy(),
        time_to=rows["usage_to"].to_numpy() if "usage_to" in rows else np.nan,
        weight=rows["weight"].to_numpy(),
        multiplier=rows["multiplier"].to_numpy() if "multiplier" in rows else 1.0,
        cohort=None if n_cohorts is None else rows["cohort_no"].to_numpy(),
        n_cohorts=n_cohorts,
    )
