"""The one policy for intervals: the shortest of all the rules."""

import numpy as np
import polars as pl

from railmath.inspection import DelayTime
from schemas.frames.advice import RULES
from schemas.results.columns import EVIDENCE
from schemas.settings.decisions import InspectionSettings
from tasks.assemblies import Assemblies
from tasks.recommend.facts import numbers
from tasks.recommend.limits import whole_days

_TEN_YEARS_DAYS = 3650
_EVIDENCE = pl.Enum(EVIDENCE.one_of)


def rules_of(facts: pl.DataFrame, delay: DelayTime, settings: InspectionSettings) -> pl.DataFrame:
    """Each rule's days, the shortest of them, and the interval that the asset's parts allow."""
    facts = _with_risk_days(facts, delay, settings)
    factor, risk_rule = pl.col("inspection_factor"), _risk_rule()
    facts = facts.with_columns(
        heavy_days=pl.when(factor > 1).then(whole_days(pl.col("current_days") / factor))
    )
    # Of rules that tie, the first is named.
    rules = [
        (pl.lit("base_interval"), pl.when(~pl.col("is_extended")).then("base_days")),
        (pl.lit("statutory_maximum"), pl.col("max_days")),
        (pl.lit("heavy_axle_load"), pl.col("heavy_days")),
        (risk_rule, pl.col("practical_days")),
    ]
    facts = facts.with_columns(own_days=pl.min_horizontal(days for _, days in rules))
    facts = facts.with_columns(
        own_rule=pl.coalesce(
            pl.when(days == pl.col("own_days")).then(rule) for rule, days in rules
        ),
        is_own_target_missed=pl.coalesce(
            ~pl.col("is_device_target_met"), pl.col("needed_days") < pl.col("own_days"), False
        ),
    )
    facts = _held_to_parts(facts)
    spacing, defects, days = numbers(facts, "daily_spacing", "defects", "interval_days")
    facts = facts.with_columns(service_failures=defects * delay.break_share(spacing * days))
    return facts.select(RULES.names)


def _with_risk_days(
    facts: pl.DataFrame, delay: DelayTime, settings: InspectionSettings
) -> pl.DataFrame:
    is_well_known = pl.all_horizontal(
        "is_on_track",
        "is_usage_sure",
        "is_delay_sure",
        "is_law_sure",
        "is_log_live",
        "is_age_known",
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
        risk_days=risk_days,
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


def _held_to_parts(facts: pl.DataFrame) -> pl.DataFrame:
    """An assembly is inspected as often as its neediest part, which is `binding_no`.

    One with no failures of its own also takes its parts' risk_days and their weakest evidence.
    """
    assemblies, size = Assemblies.of(facts), len(facts)
    own_days, is_missed, own_no = numbers(facts, "own_days", "is_own_target_missed", "asset_no")
    days, neediest = np.divmod(assemblies.up(np.minimum, own_days * size + own_no), size)
    facts = facts.with_columns(evidence=pl.coalesce("device_evidence", "evidence"))
    has_parts = pl.lit(pl.Series(np.bincount(assemblies.whole, minlength=size) > 0))
    is_bare = has_parts & (pl.col("evidence") == "assumed")
    risk_days, rank, bare = facts.select(
        pl.when(~(is_bare & pl.col("is_on_track"))).then("risk_days").cast(pl.Float64),
        pl.when(is_bare).then(0).otherwise(pl.col("evidence").cast(_EVIDENCE).to_physical()),
        is_bare.alias("is_bare"),
    ).get_columns()
    weakest = _EVIDENCE.categories.gather(assemblies.up(np.maximum, rank.to_numpy()))
    return facts.with_columns(
        interval_days=days,
        binding_no=np.where(days < own_days, neediest, own_no),
        is_target_missed=assemblies.up(np.logical_or, is_missed),
        risk_days=pl.Series(assemblies.up(np.fmin, risk_days.to_numpy()), nan_to_null=True),
        risk_evidence=weakest.zip_with(bare, facts["evidence"]),
    )
