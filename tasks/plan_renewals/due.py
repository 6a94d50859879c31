"""When each asset is due: by its wear, a tonnage norm, its stress, or the railway's own plan."""

from datetime import date
from math import inf

import polars as pl

from schemas.asset_types import RAIL
from schemas.evidence import ASSUMED
from schemas.settings import Settings
from tasks.by_asset import by_type
from tasks.history import DAYS_PER_YEAR
from tasks.sentences import clause, figure, sentences

HORIZON_YEARS = 100
_WEARING = pl.col("annual_equivalent_usage")
TO_GROSS = pl.when(_WEARING > 0).then(pl.col("annual_usage") / _WEARING).otherwise(1.0)
_SIDES = ("", "_lo", "_hi")


def with_due_dates(rows: pl.DataFrame, settings: Settings, as_of: date) -> pl.DataFrame:
    """The first that it reaches. A planned renewal can bring the day forward, but not put it off.

    binding_rule is null where none applies.
    """
    rows = rows.with_columns(pl.col("^worn_at.*$").fill_nan(None), norm_mt=_norm_mt(settings))
    planned_on = pl.col("planned_renewal_on")
    to_norm = _usage_to(pl.col("norm_mt"))
    to_stress = pl.when("is_over_stress").then(0.0)
    to_plan = (planned_on - as_of).dt.total_days() / DAYS_PER_YEAR * pl.col("annual_usage")
    to_wear = {s: _usage_to_wear(pl.col(f"worn_at{s}")) for s in _SIDES}
    rows = rows.with_columns(
        **{f"left{s}": pl.min_horizontal(to_wear[s], to_norm, to_stress) for s in _SIDES}
    )
    return rows.with_columns(
        **{f"remaining_usage{s}": pl.min_horizontal(f"left{s}", to_plan) for s in _SIDES},
        **{
            f"due_on{s}": pl.min_horizontal(day_after(pl.col(f"left{s}"), as_of), planned_on)
            for s in _SIDES
        },
        norm_due_on=day_after(_to_fixed_norm(settings), as_of),
    ).with_columns(
        binding_rule=pl.when("is_over_stress")
        .then(pl.lit("stress_limit"))
        .when(pl.col("due_on") == planned_on)
        .then(pl.lit("planned"))
        .when(to_wear[""] == pl.col("left"))
        .then("wear_rule")
        .when(to_norm.is_not_null())
        .then(pl.lit("tonnage_norm"))
    )


def renewal_rows(rows: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    rows = rows.select(
        "asset_no",
        *("asset_id", "station", "asset_type", "unit", "failures_per_km", "norm_due_on"),
        *("binding_rule", "project_id", "^(remaining_usage|due_on).*$"),
        planned_on="planned_renewal_on",
        evidence=pl.when("is_over_stress")
        .then("stress_evidence")
        .when(pl.col("length_km").is_null(), binding_rule="failures_per_km")
        .then(pl.lit(ASSUMED))
        .otherwise("grounds"),
        reason=pl.when("is_usage_assumed", pl.col("due_on").is_null())
        .then(pl.lit("Its usage is not on record, so no date can be given."))
        .otherwise(sentences(rows, "binding_rule", _reasons(settings))),
    )
    return rows.drop_nulls("binding_rule").sort("asset_no").drop("asset_no")


def day_after(usage: pl.Expr, as_of: date) -> pl.Expr:
    """When so much more gross usage is reached; null past the horizon."""
    years = pl.when(usage == 0).then(0.0).otherwise(usage / pl.col("annual_usage"))
    days = pl.when(years <= HORIZON_YEARS).then(years * DAYS_PER_YEAR + 1e-9).floor()
    return (days.cast(pl.Int32) + pl.lit(as_of).cast(pl.Int32)).cast(pl.Date)


def _norm_mt(settings: Settings) -> pl.Expr:
    """A law fitted to the cohort's own failures over known ages revises the fixed norm of rails."""
    is_revised = pl.col("is_law_sure") & pl.col("is_age_known")
    fixed = pl.when(~is_revised, asset_type=RAIL).then(float(settings.fit.norm_mt))
    return pl.when(unit="Mt").then(pl.coalesce(by_type(settings.renewal.norm_mt), fixed))


def _to_fixed_norm(settings: Settings) -> pl.Expr:
    fixed = pl.when(asset_type=RAIL, unit="Mt").then(float(settings.fit.norm_mt))
    return _usage_to(pl.coalesce("norm_mt", fixed))


def _usage_to(norm: pl.Expr) -> pl.Expr:
    """Guessed usage dates nothing: only what is on record can then make an asset due."""
    recorded = pl.col("usage") * (1 - pl.col("estimated_share").fill_null(0))
    is_unknown = pl.col("is_usage_assumed") & (recorded < norm)
    return pl.when(is_unknown).then(inf).otherwise((norm - pl.col("usage")).clip(0))


def _usage_to_wear(worn_at: pl.Expr) -> pl.Expr:
    is_unknown = pl.col("is_usage_assumed") & (worn_at > 0)
    return pl.when(is_unknown).then(inf).otherwise((worn_at - pl.col("age")).clip(0) * TO_GROSS)


def _reasons(settings: Settings) -> dict[str, pl.Expr]:
    limits = settings.renewal
    unknown_age = clause(~pl.col("is_age_known"), "; its age is unknown, so it may be due sooner")

    def share_of(life: str) -> pl.Expr:
        used = figure((100 * pl.col("age") / pl.col("worn_at")).floor(), 12)
        rough = clause(
            ~pl.col("is_ageing"), "; its law is too uncertain to show wear, so this is rough"
        )
        return (
            pl.when(pl.col("worn_at").is_finite())
            .then(pl.format(f"It has used {{}}% of the life at which {life}{{}}.", used, rough))
            .otherwise(pl.lit(f"The life at which {life} is not reached in the data."))
        )

    return {
        "failures_per_km": pl.format(
            f"It has had about {{}} failures per km{{}}, against a limit of "
            f"{limits.limit_per_km:g}{{}}.{{}}",
            figure(pl.col("failures_per_km").round(1)),
            clause(pl.col("track_km") < pl.col("stretch_km") - 1e-6, ", judged over a km"),
            unknown_age,
            clause(
                pl.col("length_km").is_null(),
                " Its length is not on record and is taken as 1 km: check that first.",
            ),
        ),
        "tonnage_norm": pl.format(
            "It has carried {} Mt gross, against a norm of {}{}.",
            figure(pl.col("usage").round(), 12),
            figure(pl.col("norm_mt"), 12),
            unknown_age,
        ),
        "service_life": share_of(f"its reliability falls to {limits.survival:g}"),
        "failure_rate": share_of(
            f"it fails {limits.repaired_rate_ratio:g} times as often as a young one"
        ),
        "stress_limit": pl.format(
            "Under the {} t axles weighed on its track, its stress is over the limit{}.",
            figure(pl.col("axle_load_t")),
            clause(
                pl.col("stress_evidence") == "assumed", ", by assumed figures: check them first"
            ),
        ),
        "planned": pl.format("Its renewal is planned for {}.", "planned_renewal_on"),
    }
