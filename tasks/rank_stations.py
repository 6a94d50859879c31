"""Gathers each station's results into the one row that a manager ranks it by."""

from datetime import timedelta

import numpy as np
import polars as pl

from schemas.results.stations import STATION_SUMMARY
from tasks.run import Run
from tasks.usage.history import History
from warehouse.database import sql_file


def rank_stations(run: Run, history: History) -> None:
    recent = history.failures.filter(pl.col("failed_on") > run.as_of - timedelta(days=365))
    register = history.assets.select(
        "asset_id",
        "parent_no",
        "station",
        "asset_type",
        "is_active",
        "length_km",
        failures_last_year=np.bincount(recent["asset_no"], minlength=len(history.assets)),
    )
    run.write(
        STATION_SUMMARY,
        sql_file("summary/station_summary"),
        register=register,
        has_log=history.log_end is not None,
    )
