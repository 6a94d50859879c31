"""How long machines, devices and other assets off the track may run between inspections."""

import numpy as np
import polars as pl

from schemas.settings.decisions import InspectionSettings
from tasks.assemblies import Assemblies
from tasks.by_asset import numbers
from tasks.cohort_laws import CohortLaws
from tasks.history import DAYS_PER_YEAR
from tasks.recommend.limits import CENTURY_DAYS


def life_of(
    facts: pl.DataFrame,
    laws: CohortLaws,
    device_tests: pl.DataFrame,
    settings: InspectionSettings,
) -> pl.DataFrame:
    tests = device_tests.select(
        pl.col("asset_no").cast(facts["asset_no"].dtype),
        "test_interval_days",
        is_device_target_met="is_target_met",
        device_evidence="evidence",
        device_reason="reason",
    )
    facts = facts.join(tests, on="asset_no", how="left", maintain_order="left")
    gamma_days = pl.Series(_gamma_percent_days(facts, laws, settings), nan_to_null=True)
    is_tested = pl.col("test_interval_days").is_not_null()
    # An assembly is held to its parts' intervals, so it needs no failures of its own.
    has_law = pl.col("is_law_sure") | (pl.col("is_assembly") & gamma_days.is_not_null())
    return facts.select(
        *("is_device_target_met", "device_evidence", "device_reason"),
        life_days=pl.coalesce("test_interval_days", gamma_days).clip(0, CENTURY_DAYS),
        is_life_known=is_tested
        | pl.all_horizontal(has_law, "is_usage_sure", "is_age_known", "is_observed_today"),
    )


def _gamma_percent_days(
    facts: pl.DataFrame, laws: CohortLaws, settings: InspectionSettings
) -> np.ndarray:
    """Days that each unit outlives, from its present age, with chance γ. Parts are in series."""
    rows = facts.filter("is_active", ~pl.col("is_on_track"))
    cohort, age, annual = numbers(rows, "cohort_no", "age", "annual_equivalent_usage")
    allowed = -np.log(settings.machine_survival) / (rows["multiplier"] * rows["size"]).to_numpy()
    life = laws.inverse_cumulative_hazard(cohort, laws.cumulative_hazard(cohort, age) + allowed)
    per_day = np.full(len(facts), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        per_day[rows["asset_no"]] = annual / DAYS_PER_YEAR / np.maximum(life - age, 0)
        assemblies = Assemblies.of(facts)
        has_law = assemblies.up(np.logical_or, ~np.isnan(per_day))
        in_series = assemblies.up(np.add, np.where(np.isnan(per_day), 0, per_day))
        return np.where(has_law, 1 / in_series, np.nan)
