"""Which cells a row can do without. A bad one of those is read as blank, with a warning.

A cell can go where a blank means "not known". It is needed where a blank means something
definite: one failure, the whole track, still in service, or a less exact place.
"""

import polars as pl

from schemas.asset_types import SINGLE_UNITS

_ALWAYS = pl.lit(True)
_NAMES_ASSET = pl.col("asset_id").is_not_null()
_IS_PLACED = _NAMES_ASSET | (pl.col("track_id").is_not_null() & pl.col("km").is_not_null())
_IS_SINGLE = pl.col("asset_type").is_in(SINGLE_UNITS)
_HAS_DATES = pl.col("period_start").is_not_null() & pl.col("period_end").is_not_null()
_RANGE = ("km_from", "km_to", "picket_from", "picket_to")

# By dataset and column, the rows that can do without it.
_NOT_NEEDED: dict[str, dict[str, pl.Expr]] = {
    "assets": {
        **dict.fromkeys(("design", "station", "installed_on", "prior_mt"), _ALWAYS),
        **dict.fromkeys(_RANGE, _IS_SINGLE),
        "length_km": _IS_SINGLE | (pl.col("km_to") != pl.col("km_from")),
        "parent_id": pl.col("parent_id") == pl.col("asset_id"),
    },
    "failures": {
        **dict.fromkeys(("failure_id", "defect_code", "found_by", "stage", "restored_on"), _ALWAYS),
        **dict.fromkeys(("station", "asset_type"), _IS_PLACED),
        "track_id": _NAMES_ASSET,
        **dict.fromkeys(("km", "picket"), _NAMES_ASSET | pl.col("track_id").is_null()),
    },
    "tonnage": dict.fromkeys(("year", "month", "quarter"), _HAS_DATES),
    "inspections": dict.fromkeys(("track_id", *_RANGE), _NAMES_ASSET),
    "life_data": {
        "unit": _ALWAYS,
        # A survivor with a true upper bound may be a failure that was marked wrongly.
        "usage_to": ~pl.col("failed") & ~(pl.col("usage_to") > pl.col("usage")).fill_null(False),
    },
    "failure_counts": {"length_km": _ALWAYS},
    "components": {"repair_hours": _ALWAYS},
}


def can_do_without(dataset: str, column: str, rows: pl.DataFrame) -> pl.Series:
    """True for each row that does not need this column."""
    condition = _NOT_NEEDED.get(dataset, {}).get(column, pl.lit(False))
    return rows.with_columns(can=condition.fill_null(False))["can"]


def without_cells(rows: pl.DataFrame, column: str, is_bad: pl.Series) -> pl.DataFrame:
    """Half of a place would be another place, so the whole of it goes."""
    names = _RANGE if column in _RANGE else ("km",) if column == "picket" else (column,)
    return rows.with_columns(
        pl.when(~is_bad).then(name).alias(name) for name in names if name in rows
    )
