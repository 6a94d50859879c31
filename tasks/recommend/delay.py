"""Calibrates how long a defect stays findable, from the share that the log found in service."""

from dataclasses import dataclass

import polars as pl

from railmath.inspection import DelayTime
from schemas.settings.decisions import InspectionSettings
from tasks.history import DAYS_PER_YEAR, History
from tasks.recommend.limits import by_type

_PLAUSIBLE_MEAN_MT = (0.1, 1000.0)


@dataclass(frozen=True)
class Calibration:
    asset_type: str
    mean_mt: float
    in_service: int
    by_inspection: int
    is_thin: bool


def calibrate(
    facts: pl.DataFrame, history: History, delay: DelayTime, settings: InspectionSettings
) -> list[Calibration]:
    """One for each asset type whose log moves the assumed mean."""
    found = []
    failures = _labelled_failures(facts, history)
    for (asset_type,), rows in sorted(failures.partition_by("asset_type", as_dict=True).items()):
        in_service = int((rows["found_by"] == "service").sum())
        by_inspection = len(rows) - in_service
        is_thin = min(in_service, by_inspection) < settings.min_service_failures
        # In a thin log, one break is put down to chance.
        if (breaks := in_service - is_thin) <= 0:
            continue
        mean_mt = delay.calibrated_mean(rows["between_mt"].to_numpy(), breaks, _PLAUSIBLE_MEAN_MT)
        if not is_thin or mean_mt < settings.delay_mean_mt:
            found.append(Calibration(asset_type, mean_mt, in_service, by_inspection, is_thin))
    return found


def _labelled_failures(facts: pl.DataFrame, history: History) -> pl.DataFrame:
    """Each with the tonnage between tests in its own year, which no what-if can change."""
    failures = history.failures.select("asset_no", "years_back", "found_by").drop_nulls()
    columns = ("asset_type", "is_on_track", "unit", "observed_from", "wearing_mt", "tested_days")
    failures = failures.hstack(facts.select(columns)[failures["asset_no"]]).filter("is_on_track")
    owner, year = failures["asset_no"].to_numpy(), failures["years_back"].to_numpy()
    marks = history.year_marks
    observed = (pl.lit(history.log_end or history.as_of) - pl.col("observed_from")).dt.total_days()
    days = observed + 1 - DAYS_PER_YEAR * pl.col("years_back")
    is_oldest = pl.col("years_back") == marks.shape[1] - 2
    days = pl.when(is_oldest).then(days).otherwise(days.clip(upper_bound=DAYS_PER_YEAR)).clip(1)
    carried = pl.Series(marks[owner, year] - marks[owner, year + 1], dtype=pl.Float64)
    daily_mt = (
        pl.when(pl.col("unit") == "Mt")
        .then(pl.lit(carried) / days)
        .otherwise(pl.col("wearing_mt") / DAYS_PER_YEAR)
    )
    return failures.select(
        "asset_type", "found_by", between_mt=daily_mt * pl.col("tested_days")
    ).filter(pl.col("between_mt") > 0)


def delay_of(
    facts: pl.DataFrame, calibrations: list[Calibration], assumed_mean_mt: float
) -> pl.DataFrame:
    mean_mt = by_type({found.asset_type: found.mean_mt for found in calibrations})
    is_calibrated = mean_mt.is_not_null()
    thin = pl.Series([found.asset_type for found in calibrations if found.is_thin], dtype=pl.String)
    on_track = pl.when("is_on_track")
    return facts.select(
        delay_mean_mt=on_track.then(mean_mt.fill_null(assumed_mean_mt)),
        is_delay_calibrated=on_track.then(is_calibrated),
        is_delay_sure=is_calibrated & ~pl.col("asset_type").is_in(thin.implode()),
    ).with_columns(daily_spacing=facts["wearing_mt"] / DAYS_PER_YEAR / pl.col("delay_mean_mt"))
