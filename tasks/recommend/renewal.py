"""When each asset is due for renewal: by its failures, its life or a tonnage norm."""

from datetime import date

import polars as pl

from schemas.settings import Settings
from tasks.cohort_laws import CohortLaws
from tasks.history import DAYS_PER_YEAR
from tasks.recommend.limits import by_type
from tasks.recommend.reasons import clause, figure, sentences
from tasks.recommend.wear import rail_limit, service_life

_HORIZON_YEARS = 100
_SIDES = ("", "_lo", "_hi")
_NEEDED = (
    *("asset_no", "asset_id", "station", "asset_type", "cohort_no", "unit", "evidence"),
    *("is_age_known", "is_assembly", "is_on_track", "size", "track_km", "failures"),
    *("entry", "exit", "now", "age", "usage", "annual_usage", "annual_equivalent_usage"),
    *("multiplier", "multiplier_lo", "multiplier_hi", "is_law_sure"),
)


def renewal_plan(
    facts: pl.DataFrame, laws: CohortLaws, settings: Settings, as_of: date
) -> pl.DataFrame:
    rows = _worn_at(facts.select("is_active", *_NEEDED).filter("is_active"), laws, settings)
    rows = rows.with_columns(norm_mt=_norm_mt(settings)).filter(
        pl.col("worn_at").is_not_null() | pl.col("norm_mt").is_not_null()
    )
    annual, wearing = pl.col("annual_usage"), pl.col("annual_equivalent_usage")
    to_gross = pl.when(wearing > 0).then(annual / wearing).otherwise(1.0)
    to_norm = (pl.col("norm_mt") - pl.col("usage")).clip(0)
    to_wear = {s: (pl.col(f"worn_at{s}") - pl.col("age")).clip(0) * to_gross for s in _SIDES}
    rows = rows.with_columns(
        **{f"remaining_usage{s}": pl.min_horizontal(to_wear[s], to_norm) for s in _SIDES},
        norm_due_on=_day_after(_to_fixed_norm(settings), as_of),
        binding_rule=pl.when((to_norm < to_wear[""]) | pl.col("worn_at").is_null())
        .then(pl.lit("tonnage_norm"))
        .when(asset_type="rail")
        .then(pl.lit("failures_per_km"))
        .otherwise(pl.lit("service_life")),
    )
    return rows.select(
        *("asset_id", "station", "asset_type", "unit", "failures_per_km", "norm_due_on"),
        *("binding_rule", "evidence", "^remaining_usage.*$"),
        **{f"due_on{s}": _day_after(pl.col(f"remaining_usage{s}"), as_of) for s in _SIDES},
        reason=sentences(rows, "binding_rule", _reasons(settings)),
    )


def _worn_at(assets: pl.DataFrame, laws: CohortLaws, settings: Settings) -> pl.DataFrame:
    """A unit that does not age gains nothing from renewal.

    On a track it keeps a date while its failures are too few to show whether it does.
    """
    rails = assets.filter(asset_type="rail")
    others = assets.filter(pl.col("asset_type") != "rail")
    wears_out = (
        pl.col("is_age_known")
        & ~pl.col("is_assembly")
        & (pl.col("evidence") != "assumed")
        & (pl.col("is_ageing") | (pl.col("is_on_track") & ~pl.col("is_law_sure")))
    )
    rails = rails.with_columns(**rail_limit(rails, laws, settings))
    others = others.with_columns(**service_life(others, laws, settings))
    others = others.with_columns(pl.when(wears_out).then(pl.col("^worn_at.*$")))
    rows = pl.concat([rails, others], how="diagonal").sort("asset_no")
    return rows.with_columns(pl.col("^worn_at.*$").fill_nan(None))


def _norm_mt(settings: Settings) -> pl.Expr:
    """A law fitted to the cohort's own failures over known ages revises the fixed norm of rails."""
    is_revised = pl.col("is_law_sure") & pl.col("is_age_known")
    fixed = pl.when(~is_revised, asset_type="rail").then(float(settings.fit.norm_mt))
    return pl.when(unit="Mt").then(pl.coalesce(by_type(settings.renewal.norm_mt), fixed))


def _to_fixed_norm(settings: Settings) -> pl.Expr:
    fixed = pl.when(asset_type="rail", unit="Mt").then(float(settings.fit.norm_mt))
    return (pl.coalesce("norm_mt", fixed) - pl.col("usage")).clip(0)


def _day_after(usage: pl.Expr, as_of: date) -> pl.Expr:
    years = pl.when(usage == 0).then(0.0).otherwise(usage / pl.col("annual_usage"))
    days = pl.when(years <= _HORIZON_YEARS).then(years * DAYS_PER_YEAR + 1e-9).floor()
    return (days.cast(pl.Int32) + pl.lit(as_of).cast(pl.Int32)).cast(pl.Date)


def _reasons(settings: Settings) -> dict[str, pl.Expr]:
    unknown_age = clause(~pl.col("is_age_known"), "; its age is unknown, so it may be due sooner")
    return {
        "failures_per_km": pl.format(
            f"It has had about {{}} failures per km, against a limit of "
            f"{settings.renewal.limit_per_km:g}{{}}.",
            figure(pl.col("failures_per_km").round(1)),
            unknown_age,
        ),
        "tonnage_norm": pl.format(
            "It has carried {} Mt gross, against a norm of {}{}.",
            figure(pl.col("usage").round(), 12),
            figure(pl.col("norm_mt"), 12),
            unknown_age,
        ),
        "service_life": pl.format(
            f"It has used {{}}% of the life at which its reliability falls to "
            f"{settings.renewal.survival:g}{{}}.",
            figure((100 * pl.col("age") / pl.col("worn_at")).floor(), 12),
            clause(
                ~pl.col("is_ageing"), "; its law is too uncertain to show wear, so this is rough"
            ),
        ),
    }
