"""The railway's own rules: base intervals, statutory maximums and heavy axles."""

import numpy as np
import polars as pl

from schemas.settings.decisions import InspectionSettings
from tasks.assemblies import Assemblies
from tasks.by_asset import by_type
from tasks.history import DAYS_PER_YEAR

# Longer than any interval that a railway would keep, and safe to add to a date.
CENTURY_DAYS = 36_500


def whole_days(days: pl.Expr) -> pl.Expr:
    """Rounded down, to one day at least; a float's last digit does not cost a day."""
    return (days.fill_nan(None) * (1 + 1e-12)).floor().clip(1, CENTURY_DAYS).cast(pl.Int64)


def limits_of(facts: pl.DataFrame, settings: InspectionSettings) -> pl.DataFrame:
    """A part is held to the statutory maximum of its assembly as well as to its own."""
    band = np.searchsorted(settings.band_limits_mt, facts["cautious_mt"].round(6), side="right")
    base = (
        pl.when(pl.col("base_interval_days").is_not_null())
        .then("base_interval_days")
        .when("is_on_track")
        .then(pl.Series(settings.band_days).gather(band))
        .when("is_life_known")
        .then(settings.off_track_days)
        .otherwise(min(settings.no_data_days, settings.off_track_days))
    )
    max_mt = pl.when("is_on_track", pl.col("present_mt") > 0).then(
        by_type(settings.max_interval_mt)
    )
    maximum = pl.min_horizontal(
        by_type(settings.max_interval_days), DAYS_PER_YEAR * max_mt / pl.col("present_mt")
    )
    limits = facts.select(base_days=whole_days(base), own_max_days=whole_days(maximum))
    held = Assemblies.of(facts).down(np.fmin, limits["own_max_days"].cast(pl.Float64).to_numpy())
    limits = limits.with_columns(max_days=pl.Series(held, nan_to_null=True).cast(pl.Int64))
    current, factor = pl.min_horizontal("base_days", "max_days"), pl.lit(facts["inspection_factor"])
    return limits.with_columns(
        current_days=current, heavy_days=pl.when(factor > 1).then(whole_days(current / factor))
    )
