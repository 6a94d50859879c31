"""The stages of the advice, as rows of the result tables."""

import numpy as np
import polars as pl

from railmath.inspection.delay import DelayTime
from schemas.evidence import ASSUMED, LEVELS
from schemas.settings import Settings
from tasks.assemblies import Assemblies
from tasks.by_asset import numbers
from tasks.history import DAYS_PER_YEAR
from tasks.recommend.policy import service_failures
from tasks.recommend.reasons import interval_reasons

_EVIDENCE = pl.Enum(LEVELS)


def interval_rows(facts: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    facts = _with_parts(facts)
    annual_mt = pl.when("is_on_track", unit="Mt").then("annual_usage")
    is_guessed = pl.col("is_usage_assumed") | (pl.col("is_on_track") & (pl.col("unit") != "Mt"))
    rule = pl.col("own_rule").gather("binding_no")
    rows = facts.select(
        *("asset_id", "station", "asset_type", "is_active", "interval_days", "is_target_missed"),
        *("delay_mean_mt", "is_delay_calibrated", "last_inspected_on", "next_due_on", "is_overdue"),
        interval_mt=annual_mt * pl.col("interval_days") / DAYS_PER_YEAR,
        base_interval_days="base_days",
        heavy_axle_interval_days="heavy_days",
        risk_based_interval_days="risk_days",
        recent_breaks_interval_days="recent_days",
        policy_interval_days="policy_days",
        max_interval_days="max_days",
        binding_rule=rule,
        binding_asset_id=pl.col("asset_id").gather("binding_no"),
        reason=interval_reasons(facts, settings),
        evidence=pl.when(is_guessed)
        .then(pl.lit(ASSUMED))
        .when(rule == "heavy_axle_load")
        .then(pl.col("factor_evidence").gather("binding_no"))
        .otherwise("evidence"),
        expected_service_failures_per_year="service_failures",
    )
    return rows.filter("is_active").drop("is_active")


def budget_rows(facts: pl.DataFrame, delay: DelayTime) -> pl.DataFrame:
    columns = ("asset_id", "station", "track_km", "defects", "daily_spacing")
    rails = facts.select(*columns, "current_days", "plan_days").drop_nulls("plan_days")
    figures: dict[str, np.ndarray] = {}
    for name, days in zip(
        ("current", "optimal"), numbers(rails, "current_days", "plan_days"), strict=True
    ):
        figures |= {
            f"{name}_interval_days": days,
            f"{name}_service_failures": service_failures(rails, days, delay),
            f"{name}_test_km": DAYS_PER_YEAR * rails["track_km"].to_numpy() / days,
        }
    return rails.select("asset_id", "station", length_km="track_km", **figures)


def cluster_rows(facts: pl.DataFrame, clusters: pl.DataFrame) -> pl.DataFrame:
    """An assembly stands for its parts."""
    columns = ("asset_id", "station", "asset_type", "track_id", "km_from", "km_to", "interval_days")
    rows = clusters.hstack(facts.select("parent_no", *columns)[clusters["asset_no"]])
    is_part = pl.col("parent_no").is_in(clusters["asset_no"].implode()).fill_null(False)
    return rows.filter(~is_part).drop("asset_no", "parent_no")


def _with_parts(facts: pl.DataFrame) -> pl.DataFrame:
    """An assembly with no failures of its own takes its parts' risk and their weakest evidence."""
    assemblies = Assemblies.of(facts)
    evidence = pl.coalesce("device_evidence", "evidence")
    has_parts = pl.lit(pl.Series(np.bincount(assemblies.whole, minlength=len(facts)) > 0))
    is_bare = has_parts & (evidence == ASSUMED)
    own = facts.select(
        pl.when(~(is_bare & pl.col("is_on_track"))).then("own_risk_days").cast(pl.Float64),
        "is_own_target_missed",
        rank=pl.when(is_bare).then(0).otherwise(evidence.cast(_EVIDENCE).to_physical()),
    )
    risk_days, is_missed, rank = numbers(own, *own.columns)
    weakest = _EVIDENCE.categories.gather(assemblies.up(np.maximum, rank))
    return facts.with_columns(
        is_target_missed=assemblies.up(np.logical_or, is_missed),
        risk_days=assemblies.up(np.fmin, risk_days),
        evidence=pl.when(is_bare).then(weakest).otherwise(evidence),
    )
