"""The rail sections and their logged defects, in the terms of the rail graph."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.defects.grids import tonnage_grid
from schemas.results.forecasts import HORIZONS_DAYS
from schemas.settings import Settings
from schemas.settings.states import OTHER
from tasks.defect_codes import families_of
from tasks.history import DAYS_PER_YEAR, History

# A defect that grew did so under some traffic, whatever the records say.
_LEAST_ANNUAL_MT = 0.1


@dataclass(frozen=True)
class Rails:
    """Rails alone, with `cohort` and `station` as row numbers of `cohorts` and `stations`.

    `sections`: cohort, station, size, km, entry, exit, now, annual_mt, failures, is_active.
    `defects`: cohort, position, defect_code, family (null with no code), is_code_unknown, stage,
    is_mended, days (until its repair, or else until now) and mt_per_day.
    """

    cohorts: pl.DataFrame
    stations: pl.Series
    sections: pl.DataFrame
    defects: pl.DataFrame
    grid: FloatArray


def gather_rails(history: History, settings: Settings) -> Rails | None:
    """None if no rail section in service has a tonnage."""
    assets = history.assets.filter(asset_type="rail", unit="Mt")
    if not assets["is_active"].any():
        return None
    sections = assets.select(
        *("asset_no", "size", "entry", "now", "failures", "is_active"),
        cohort=pl.col("cohort_no").rank("dense").cast(pl.Int64) - 1,
        station=pl.col("station").rank("dense").cast(pl.Int64) - 1,
        km=pl.col("length_km").fill_null(pl.col("size") / settings.usage.rails_per_km),
        # With no log, failures are unknown rather than absent.
        exit="entry" if history.log_end is None else "exit",
        annual_mt="annual_equivalent_usage",
        mt_per_day=_past_traffic(history),
    )
    last = pl.col("now") + pl.col("annual_mt") * (max(HORIZONS_DAYS) / DAYS_PER_YEAR)
    return Rails(
        history.cohorts[assets["cohort_no"].unique().sort()],
        assets["station"].unique().sort(),
        sections,
        _defects(history, sections, settings),
        tonnage_grid(sections.select(last.max()).item()),
    )


def _past_traffic(history: History) -> pl.Expr:
    """Mt a day while it was watched, which no assumption about the future may move."""
    days = (pl.lit(history.log_end or history.as_of) - pl.col("observed_from")).dt.total_days() + 1
    traffic = (
        pl.when(pl.col("is_active") & (days > 0))
        .then((pl.col("exit") - pl.col("entry")) / days)
        .otherwise(pl.col("annual_equivalent_usage") / DAYS_PER_YEAR)
    )
    return traffic.clip(lower_bound=_LEAST_ANNUAL_MT / DAYS_PER_YEAR)


def _defects(history: History, sections: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    row_of = np.full(len(history.assets), -1)
    row_of[sections["asset_no"].to_numpy()] = np.arange(len(sections))
    row = row_of[history.failures["asset_no"].to_numpy()]
    failures, row = history.failures.filter(row >= 0), row[row >= 0]

    names = families_of(failures["defect_code"], settings.states, unknown="")
    number = {family.name: k for k, family in enumerate(settings.states.all_families())}
    last_day = pl.col("restored_on").fill_null(history.as_of)
    return failures.select(
        *("position", "defect_code", "stage"),
        cohort=sections["cohort"].gather(row),
        mt_per_day=sections["mt_per_day"].gather(row),
        family=names.replace_strict(number | {"": number[OTHER]}, default=None).cast(pl.Int64),
        is_code_unknown=names.eq_missing(""),
        is_mended=pl.col("restored_on").is_not_null(),
        days=(last_day - pl.col("failed_on")).dt.total_days(),
    )
