"""Reads the assets with their gross usage, and groups them into cohorts."""

from datetime import date

import numpy as np
import polars as pl

from railmath.arrays import IntArray
from schemas.asset_types import SINGLE_UNITS
from schemas.settings import Settings
from tasks.usage.register_columns import cohort_details
from warehouse.database import Database, sql_file

_KIND = (
    "asset_type",
    "design",
    "cohort_details",
    "unit",
    "is_age_known",
    "is_assembly",
    "is_stand_in",
)


def read_assets(store: Database, settings: Settings, as_of: date) -> tuple[pl.DataFrame, pl.Series]:
    """The assets, numbered from 0, and the new number of each of the store's own.

    They differ where an asset is installed after the day that is measured.
    """
    details = cohort_details(store, settings.usage.cohort_columns)
    register = store.frame(sql_file(__file__, "register").format(cohort_details=details))
    traffic = store.frame(
        sql_file(__file__, "asset_traffic"),
        as_of=as_of,
        traffic_growth=settings.usage.traffic_growth,
        stale_after_days=settings.quality.stale_after_days,
    )
    assets = register.sort("asset_no").hstack(traffic.sort("asset_no").drop("asset_no"))
    size = store.value("SELECT coalesce(max(asset_no), 0) + 1 FROM core.assets")
    new_no = pl.Series([None], dtype=pl.Int64).new_from_index(0, size)
    new_no = new_no.scatter(assets["asset_no"], np.arange(len(assets)))
    assets = assets.with_columns(
        new_no.gather(assets[name]).alias(name) for name in ("asset_no", "parent_no", "root_no")
    )
    assets = assets.with_columns(
        pl.col("root_no").fill_null(pl.col("asset_no")),
        is_assembly=pl.col("asset_no").is_in(pl.col("parent_no").drop_nulls().implode()),
        is_age_known=pl.col("is_dated") | pl.col("installed_on").is_not_null(),
    ).drop("is_dated")
    return assets, new_no


def with_cohorts(
    store: Database, assets: pl.DataFrame, rails_per_km: float
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The assets with their cohort and size, and the cohorts."""
    kinds = assets.group_by(_KIND).agg("asset_no", typical_length_km=pl.col("length_km").median())
    cohorts = store.frame(
        sql_file(__file__, "cohorts"), kinds=kinds.drop("asset_no").with_row_index()
    )
    members = kinds["asset_no"].gather(cohorts["index"])
    cohort_no: IntArray = np.empty(len(assets), np.int64)
    cohort_no[members.explode().to_numpy()] = np.repeat(cohorts["cohort_no"], members.list.len())
    length_km, asset_type = pl.col("length_km"), pl.col("asset_type")
    size = (
        pl.when("is_stand_in")
        .then(1.0)
        .when(asset_type == "rail")
        .then((rails_per_km * length_km.fill_null(1)).round(mode="half_away_from_zero").clip(1))
        .when(asset_type.is_in(SINGLE_UNITS))
        .then(1)
        .otherwise(pl.coalesce(length_km, cohorts["typical_length_km"].gather(cohort_no), 1))
    )
    assets = assets.with_columns(
        cohort_no=cohort_no, cohort=cohorts["cohort"].gather(cohort_no), size=size
    )
    return assets.drop("cohort_details"), cohorts.drop(
        "index", "cohort_details", "typical_length_km"
    )
