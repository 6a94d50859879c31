"""What the advice on each asset can rest on, and how its stages are put together."""

import numpy as np
import polars as pl

from schemas.asset_types import NEVER_ON_TRACK, TRACKWORK
from schemas.settings import Settings
from tasks.cohort_laws import CohortLaws
from tasks.history import History


def grounds_of(
    assets: pl.DataFrame, history: History, laws: CohortLaws, settings: Settings
) -> pl.DataFrame:
    kind, unit = pl.col("asset_type"), pl.col("unit")
    is_unit = kind.is_in(TRACKWORK) & (kind != "rail")
    facts = assets.with_columns(is_on_track=_is_on_track())
    is_metered = (
        pl.when("is_on_track")
        .then(unit == "Mt")
        .otherwise((unit == "km") | (kind == "device") | (_of_root(kind) != "machine"))
    )
    rail_km = pl.col("length_km").fill_null(pl.col("size") / settings.usage.rails_per_km)
    n_failures = pl.Series([law.n_failures for law in laws]).gather(facts["cohort_no"])
    return facts.select(
        "is_on_track",
        is_law_sure=(pl.col("evidence") == "own_data") & (n_failures >= settings.fit.min_failures),
        is_log_live=history.log_end == history.as_of,
        is_usage_sure=is_metered & ~pl.col("is_usage_assumed") & ~pl.col("is_usage_stale"),
        track_km=pl.when(kind == "rail").then(rail_km).when(~is_unit).then("length_km"),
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


def beside(*stages: pl.DataFrame) -> pl.DataFrame:
    """Frames by asset_no as one, without a copy."""
    return pl.DataFrame([column for stage in stages for column in stage])


def numbers(facts: pl.DataFrame, *names: str) -> tuple[np.ndarray, ...]:
    """Columns as arrays, with NaN for a missing number."""
    return tuple(facts[name].to_numpy() for name in names)
