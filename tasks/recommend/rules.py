"""The rules for an interval, of which the shortest holds."""

import numpy as np
import polars as pl

from railmath.inspection.delay import DelayTime
from schemas.settings.decisions import InspectionSettings
from tasks.by_asset import numbers
from tasks.recommend.limits import whole_days

_TEN_YEARS_DAYS = 3650

# A year of zeros may stand for "not reported", so it is no ground for passing the base.
HAS_TRAFFIC = pl.col("daily_spacing").fill_null(0) > 0


def rules_of(
    facts: pl.DataFrame, clusters: pl.DataFrame, delay: DelayTime, settings: InspectionSettings
) -> pl.DataFrame:
    facts = _with_risk_days(facts, delay, settings)
    days, rule = shortest(
        (pl.lit("base_interval"), pl.when(~pl.col("is_extended")).then("base_days")),
        (pl.lit("statutory_maximum"), pl.col("max_days")),
        (pl.lit("heavy_axle_load"), pl.col("heavy_days")),
        (_risk_rule(), pl.col("practical_days")),
    )
    return facts.select(
        *("target", "is_extended", "own_risk_days"),
        rules_days=days,
        shortest_rule=rule,
        is_own_target_missed=pl.coalesce(
            ~pl.col("is_device_target_met"), pl.col("needed_days") < days, False
        ),
        has_recent_breaks=np.isin(facts["asset_no"], clusters["asset_no"]),
    )


def shortest(*rules: tuple[pl.Expr, pl.Expr]) -> tuple[pl.Expr, pl.Expr]:
    """The least of their days, and that rule's name. Of rules that tie, the first is named."""
    least = pl.min_horizontal(days for _, days in rules)
    return least, pl.coalesce(pl.when(days == least).then(name) for name, days in rules)


def _with_risk_days(
    facts: pl.DataFrame, delay: DelayTime, settings: InspectionSettings
) -> pl.DataFrame:
    is_well_known = pl.all_horizontal(
        "is_on_track",
        "is_usage_sure",
        "is_delay_sure",
        "is_law_sure",
        "is_observed_today",
        "is_age_known",
        HAS_TRAFFIC,
        ~pl.col("is_network_mix"),
        pl.col("max_days").is_not_null(),
        pl.col("defects_hi").is_not_null(),
    )
    facts = facts.with_columns(
        target=(pl.col("track_km") * settings.target_per_km_year).fill_null(
            settings.target_per_unit_year
        ),
        is_extended=is_well_known & settings.allow_extension,
    )
    target, spacing = numbers(facts, "target", "daily_spacing")

    def days_for(defects: pl.Series) -> pl.Expr:
        with np.errstate(divide="ignore", invalid="ignore"):
            days = delay.longest_spacing(target / defects.to_numpy()) / spacing
        return pl.lit(pl.Series(days, nan_to_null=True))

    needed = days_for(facts["defects"])
    allowed = needed
    if settings.allow_extension:
        # Past the base, the target must hold even at the upper bound of the forecast.
        assured = pl.max_horizontal(days_for(facts["defects_hi"]), "base_days")
        allowed = pl.when("is_extended").then(pl.min_horizontal(needed, assured)).otherwise(needed)
    on_track = pl.when("is_on_track")
    risk_days = whole_days(on_track.then(allowed).otherwise("life_days").clip(0, _TEN_YEARS_DAYS))
    return facts.with_columns(
        needed_days=on_track.then(needed).otherwise("life_days") * (1 + 1e-12),
        own_risk_days=risk_days,
        practical_days=risk_days.clip(on_track.then(settings.min_interval_days).otherwise(1)),
    )


def _risk_rule() -> pl.Expr:
    return (
        pl.when("is_on_track")
        .then(pl.lit("service_failure_target"))
        .when(pl.col("device_reason").is_not_null())
        .then(pl.lit("device_test"))
        .otherwise(pl.lit("gamma_percent_life"))
    )
