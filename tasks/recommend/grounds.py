"""What the advice on each asset can rest on."""

import numpy as np
import polars as pl

from schemas.asset_types import NEVER_ON_TRACK, RAIL, TRACKWORK
from schemas.settings import Settings
from tasks.by_asset import is_law_sure
from tasks.cohort_laws import CohortLaws
from tasks.defect_mix import RailForecast
from tasks.outlook import Outlook


def grounds_of(
    assets: pl.DataFrame,
    laws: CohortLaws,
    outlook: Outlook,
    breaking: RailForecast,
    settings: Settings,
) -> pl.DataFrame:
    """A rail goes by the defects that can break it, and any other asset by all its failures."""
    kind, unit = pl.col("asset_type"), pl.col("unit")
    is_unit = kind.is_in(TRACKWORK) & (kind != RAIL)
    is_metered = (
        pl.when("is_on_track")
        .then(unit == "Mt")
        .otherwise((unit == "km") | (kind == "device") | (_of_root(kind) != "machine"))
    )
    rail_km = pl.col("length_km").fill_null(pl.col("size") / settings.usage.rails_per_km)
    is_rail = (assets["asset_type"] == RAIL).to_numpy()

    def either(name: str) -> np.ndarray:
        return np.where(is_rail, getattr(breaking.outlook, name), getattr(outlook, name))

    is_sure = (is_law_sure(assets, its, settings.fit.min_failures) for its in (breaking.laws, laws))
    return assets.with_columns(is_on_track=_is_on_track()).select(
        "is_on_track",
        is_active=pl.col("is_active") & ~pl.col("is_stand_in"),
        is_law_sure=np.where(is_rail, *is_sure),
        is_usage_sure=is_metered & ~pl.col("is_usage_assumed") & ~pl.col("is_usage_stale"),
        track_km=pl.when(kind == RAIL).then(rail_km).when(~is_unit).then("length_km"),
        breaking_failures=either("annual_failures"),
        breaking_failures_hi=either("annual_failures_hi"),
        evidence=pl.when(kind == RAIL)
        .then(pl.Series([law.evidence for law in breaking.laws]).gather(assets["cohort_no"]))
        .otherwise("evidence"),
    )


def _is_on_track() -> pl.Expr:
    """A blank track_id does not take an asset off the track, if others of its type are on one."""
    kind = pl.col("asset_type")
    can_be = ~kind.is_in(NEVER_ON_TRACK) & ~_of_root(kind).is_in(NEVER_ON_TRACK)
    is_trackwork = kind.is_in(TRACKWORK)
    is_placed = can_be & (is_trackwork | _of_root(is_trackwork) | pl.col("track_id").is_not_null())
    return can_be & kind.is_in(kind.filter(is_placed).unique().implode())


def _of_root(value: pl.Expr) -> pl.Expr:
    return value.gather(pl.col("root_no"))
