"""Reads the assets with their gross usage, and groups them into cohorts."""

import numpy as np
import polars as pl

from railmath.arrays import IntArray
from schemas.asset_types import SINGLE_UNITS
from warehouse.database import Database, sql_file

_KIND = ("asset_type", "design", "cohort_details", "unit", "is_age_known", "is_assembly")


def read_assets(store: Database) -> tuple[pl.DataFrame, pl.Series]:
    """The assets, numbered from 0, and the new number of each of the store's own.

    They differ where an asset is installed after the day that is measured.
    """
    assets = pl.concat(
        [
            store.frame(sql_file(__file__, "register")).sort("asset_no"),
            store.frame("FROM usage.assets").sort("asset_no").drop("asset_no"),
        ],
        how="horizontal",
    )
    size = store.value("SELECT coalesce(max(asset_no), 0) + 1 FROM core.assets")
    new_no = pl.Series([None], dtype=pl.Int64).new_from_index(0, size)
    new_no = new_no.scatter(assets["asset_no"], np.arange(len(assets)))
    assets = assets.with_columns(
        new_no.gather(assets[name]).alias(name) for name in ("asset_no", "parent_no", "root_no")
    )
    assets = assets.with_columns(
        pl.col("root_no").fill_null(pl.col("asset_no")),
        is_assembly=pl.col("asset_no").is_in(pl.col("parent_no").drop_nulls().implode()),
        is_age_known=pl.col("installed_on").is_not_null(),
    )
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
        pl.when(asset_type == "rail")
        .then((rails_per_km * length_km.fill_null(1)).round(mode="half_away_from_zero").clip(1))
        .when(pl.col("is_age_known") | asset_type.is_in(SINGLE_UNITS))
        .then(1)
        .otherwise(pl.coalesce(length_km, cohorts["typical_length_km"].gather(cohort_no), 1))
    )
    assets = assets.with_columns(
        cohort_no=cohort_no, cohort=cohorts["cohort"].gather(cohort_no), size=size
    )
    return assets.drop("cohort_details"), cohorts.drop(
        "index", "cohort_details", "typical_length_km"
    )
