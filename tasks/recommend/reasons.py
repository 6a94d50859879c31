"""One sentence on why each asset got its interval."""

import polars as pl

from schemas.settings import Settings
from tasks.sentences import clause, every, figure, sentences


def interval_reasons(facts: pl.DataFrame, settings: Settings) -> pl.Series:
    """In the order of `facts`. An assembly that a part binds repeats that part's reason."""
    own = sentences(facts, "own_rule", _by_rule(settings))
    binding_no = facts["binding_no"]
    is_part_binding = pl.col("binding_no") != pl.col("asset_no")
    clauses = facts.select(
        "is_target_missed",
        part=pl.when(is_part_binding).then(pl.col("asset_id").gather(binding_no)),
        own=own.gather(binding_no),
    )
    missed = pl.when("is_target_missed").then(
        pl.lit("; even so it misses the target, so consider renewal or a restriction")
    )
    part = pl.format(" (set by its part {})", "part")
    return clauses.select(
        pl.concat_str("own", part, missed, pl.lit("."), ignore_nulls=True)
    ).to_series()


def _by_rule(settings: Settings) -> dict[str, pl.Expr]:
    is_missed = pl.col("is_own_target_missed")
    shortest = pl.when(is_missed).then(pl.lit("the shortest practical interval"))
    survival = f"{settings.inspection.machine_survival:.3g}"
    in_runs = (pl.col("asset_type") == "rail") & (settings.inspection.min_run_km > 0)
    in_run = clause(in_runs, " on the run that it is tested in")
    causes = {
        "base_interval": _base(),
        "statutory_maximum": pl.when(pl.col("max_days") == pl.col("own_max_days"))
        .then(pl.format("the statutory maximum for the type {}", "asset_type"))
        .otherwise(pl.lit("the statutory maximum of the assembly that it is a part of")),
        "heavy_axle_load": pl.format(
            "{} t axles{} call for {} times the usual inspections, which come every {} days{}",
            figure(pl.col("axle_load_t")),
            clause(pl.col("is_network_mix"), " (the network's mix)"),
            figure(pl.col("inspection_factor")),
            "current_days",
            clause(pl.col("is_far_extrapolated"), ", by extrapolation beyond the measured loads"),
        ),
        "service_failure_target": pl.format(
            "{} for {}, against a target of {} failing in service",
            shortest.otherwise(pl.lit("the longest interval")),
            pl.when("is_breaks_only")
            .then(pl.format("{} logged failures a year", figure(pl.col("breaking_failures"), 2)))
            .otherwise(pl.format("{} defects a year that can break", figure(pl.col("defects"), 2))),
            figure(pl.col("target"), 2),
        ),
        "recent_breaks": pl.lit(
            "half of its usual interval, after an improbable cluster of failures in service within "
            f"{settings.inspection.recent_days} days"
        ),
        "budget_plan": pl.format(
            "its share of the test-km, spread for the fewest breaks{}", in_run
        ),
        "cost_plan": pl.format("the least cost of inspections and failures in service{}", in_run),
        "gamma_percent_life": shortest.otherwise(
            pl.lit(f"the time that it runs without failure with probability {survival}")
        ),
    }
    return {
        "device_test": pl.col("device_reason").str.strip_suffix("."),
        **{
            rule: pl.format("Every {}: {}", every(pl.col("own_days")), cause)
            for rule, cause in causes.items()
        },
    }


def _base() -> pl.Expr:
    busiest = "the base interval of the busiest band, because "
    on_track = (
        pl.when("is_usage_sure")
        .then(
            pl.format(
                "the base interval for {} Mt a year{}",
                figure(_tenths_down("cautious_mt"), 5),
                clause(pl.col("ends_in_zeros"), ", its traffic before the latest records of zero"),
            )
        )
        .when("is_usage_stale", unit="Mt")
        .then(pl.lit(busiest + "its tonnage records are out of date"))
        .otherwise(pl.lit(busiest + "it has no tonnage records"))
    )
    return (
        pl.when(pl.col("base_interval_days").is_not_null())
        .then(pl.lit("its own base interval, which no other rule shortens"))
        .when("is_on_track")
        .then(on_track)
        .when("is_life_known")
        .then(pl.lit("the base interval off the track, which no other rule shortens"))
        .otherwise(pl.lit("the cautious default, for want of failure, age or usage records"))
    )


def _tenths_down(column: str) -> pl.Expr:
    """24.96 Mt must not read as the 25 Mt at which the next band begins."""
    return (pl.col(column) * 10).round(5).floor() / 10
