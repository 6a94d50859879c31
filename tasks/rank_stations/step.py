"""Gathers each station's results into the one row that a manager ranks it by."""

from datetime import timedelta

import numpy as np
import polars as pl

from schemas.results.decisions import INSPECTION_INTERVALS, RENEWAL_PLAN
from schemas.results.forecasts import FAILURE_FORECAST
from schemas.results.stations import STATION_SUMMARY
from tasks.declaration import step
from tasks.history import History
from tasks.run import Run
from warehouse.database import sql_file


@step(
    reads=(History, FAILURE_FORECAST, INSPECTION_INTERVALS, RENEWAL_PLAN), writes=(STATION_SUMMARY,)
)
def rank_stations(run: Run, history: History) -> None:
    """Sum up and rank the stations."""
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
    sql, has_log = sql_file(__file__, "station_summary"), history.log_end is not None
    run.write(
        STATION_SUMMARY, run.store.frame(sql, register=register, has_log=has_log, as_of=run.as_of)
    )
