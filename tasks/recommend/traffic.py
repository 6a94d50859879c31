"""The traffic that the rules go by, which missing or late records must not lower."""

from datetime import date

import polars as pl

from schemas.settings.decisions import InspectionSettings
from warehouse.database import Database, sql_file

_BUSY_MT = 80.0
# A few idle days at the end of the records are not worth a word.
_NOTABLE = 1.05


def traffic_of(
    facts: pl.DataFrame, store: Database, as_of: date, settings: InspectionSettings
) -> pl.DataFrame:
    """No less than the busiest band's, where usage is not sure."""
    places = facts.filter(unit="Mt").select(
        "asset_no", "track_id", "km_from", km_to=pl.coalesce("km_to", pl.col("km_from") + 1e-6)
    )
    factors = store.frame(sql_file(__file__, "recent_traffic"), places=places, as_of=as_of)
    facts = facts.join(factors, on="asset_no", how="left", maintain_order="left")
    # After a lasting step, annual_usage is at the new level already.
    before_zeros, last_quarter = (
        pl.when(~pl.col("has_traffic_step")).then(name).fill_null(1)
        for name in ("before_zeros", "last_quarter")
    )
    gross = pl.when(unit="Mt").then("annual_usage").otherwise(0.0)
    wear = pl.when(gross > 0).then(pl.col("annual_equivalent_usage") / gross).otherwise(1.0)
    busy_mt = max(settings.band_limits_mt, default=_BUSY_MT)
    least_mt = pl.when("is_usage_sure").then(0.0).otherwise(busy_mt)
    cautious_mt = (gross * before_zeros).clip(least_mt)
    return facts.select(
        before_zeros=before_zeros,
        cautious_mt=cautious_mt,
        wearing_mt=cautious_mt * wear,
        present_mt=(gross * last_quarter).clip(least_mt),
        ends_in_zeros=before_zeros > _NOTABLE,
    )
