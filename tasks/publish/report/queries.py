"""Runs the queries in sql/, and cuts their rows to a size that opens quickly."""

from typing import Any

import numpy as np
import polars as pl

from tasks.publish.report.packing import Listing
from warehouse.database import Database, sql_file


def sql(name: str) -> str:
    return sql_file(__file__, name)


def first_rows(database: Database, name: str, most: int, **values: Any) -> Listing:
    rows = database.frame(f"FROM ({sql(name)}) LIMIT {most}", **values)
    if len(rows) < most:
        return Listing(rows, len(rows))
    return Listing(rows, database.value(f"SELECT count(*) FROM ({sql(name)})", **values))


def cut_evenly(rows: pl.DataFrame, by: list[str], each: int, in_all: int) -> pl.DataFrame:
    """Cut each run of rows that agree in `by` at one length, the greatest within both limits.

    The column `total` says how long a run was.
    """
    one_list = rows.select(pl.struct(by).rle_id()).to_series()
    place = rows.select(pl.int_range(pl.len()).over(one_list)).to_series()
    rows_kept = np.bincount(place.to_numpy()).cumsum()
    length = min(max((rows_kept <= in_all).sum(), 1), each)
    return rows.with_columns(total=pl.len().over(one_list)).filter(place < length)
