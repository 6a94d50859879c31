"""Cohorts and their lives in one form, whichever dataset they come from."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath import Lives
from schemas.asset_types import RAIL
from schemas.settings import Settings
from tasks.history import History

# The longest forecast, and so how far past today's ages a law has to behave.
_HORIZON_YEARS = 5


@dataclass(frozen=True)
class Sample:
    """`cohorts`, where row i is cohort_no i:
        cohort, dataset, asset_type, unit, is_age_known.
        horizon: the usage ahead of its units, if that is known.
        rails_per_km, gross_per_equivalent: null unless it is of rails with usage in Mt.

    `lives`: cohort_no, usage, failed, entry, weight, and where they apply usage_to and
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
        cohort=None if n_cohorts is None else rows["cohort_no"].to_numpy(),
        n_cohorts=n_cohorts,
    )


def sample_of_assets(history: History, settings: Settings) -> Sample:
    """Its cohorts also have what borrowing needs: see `_describe`."""
    cohorts = _describe(history, settings)
    # With no log, failures are unknown rather than absent.
    spells = history.lives if history.log_end else history.lives.clear()
    is_rail = (cohorts["asset_type"] == RAIL).gather(spells["cohort_no"])
    lives = spells.select(
        pl.col("cohort_no").cast(pl.Int64),
        "failed",
        "entry",
        "weight",
        usage="exit",
        is_replacement_rail=is_rail & (pl.col("born") > 0),
    )
    exposure = lives["weight"] * (lives["usage"] - lives["entry"])
    cohorts = cohorts.with_columns(exposure=_totals(lives["cohort_no"], exposure, len(cohorts)))
    # Failures at an unknown age add to the count of a constant rate, and not to its exposure.
    ageless = cohorts.filter(~pl.col("is_age_known"), pl.col("n_failures") > 0).select(
        "cohort_no",
        failed=True,
        entry="last_position",
        weight="n_failures",
        usage="last_position",
        is_replacement_rail=False,
    )
    return Sample(cohorts, pl.concat([lives, ageless]))


def _describe(history: History, settings: Settings) -> pl.DataFrame:
    assets, n = history.assets, len(history.cohorts)
    facts = assets.group_by("cohort_no").agg(
        horizon=_HORIZON_YEARS * pl.col("annual_equivalent_usage").quantile(0.9),
        n_failures=pl.col("failures").sum().cast(pl.Float64),
        last_position=pl.col("exit").max(),
        is_by_length=(pl.col("size") != 1).any(),
    )
    usage, age, annual = (
        _totals(assets["cohort_no"], assets["size"] * assets[name], n)
        for name in ("usage", "age", "annual_equivalent_usage")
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
            is_by_length=pl.col("is_by_length") & ~is_rail,
            rails_per_km=pl.when(carries_tonnes).then(float(settings.usage.rails_per_km)),
            gross_per_equivalent=pl.when(carries_tonnes).then((usage / age).fill_nan(1.0)),
        )
    )


def _totals(cohort_no: pl.Series, values: pl.Series, n: int) -> pl.Series:
    # Summed in row order, so that a rerun gives the same digits.
    return pl.Series(np.bincount(cohort_no.to_numpy(), values.to_numpy(), n), dtype=pl.Float64)
