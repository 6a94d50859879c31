"""Each type's seasons, from its failures and its time under observation, month by month."""

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, FloatArray
from railmath.forecasting.bursts import burst_size
from railmath.forecasting.pooling import sum_by
from railmath.forecasting.seasons import FLAT, Seasons, fit_seasons
from railmath.lifetimes.bounds import normal_bounds
from schemas.results.fits import SEASONS
from tasks.history import History

# With more of the failures on one day of the year, the dates only name a year or a quarter.
_MOST_ON_ONE_DAY = 0.2


def seasons_of(history: History, is_counted: BoolArray) -> dict[str, Seasons]:
    """By asset type, for those with failures."""
    spells, failures = history.spells, history.failures
    size, cohort_no = (history.assets[name].to_numpy() for name in ("size", "cohort_no"))
    owner, failed = spells["asset_no"].to_numpy(), failures["asset_no"].to_numpy()
    start, end = (spells[name].to_physical().to_numpy() for name in ("starts_on", "ends_on"))
    usage = (size * is_counted)[owner] * (spells["exit"] - spells["entry"]).to_numpy()
    n = len(history.cohorts)
    rate = sum_by(cohort_no[failed], is_counted[failed], n)
    rate /= np.maximum(sum_by(cohort_no[owner], usage, n), 1e-300)
    daily = rate[cohort_no[owner]] * usage / np.maximum(end - start, 1)
    day = failures["failed_on"].to_physical().to_numpy()

    seasons = {}
    for name in history.cohorts["asset_type"].unique().sort():
        is_of_type = (history.cohorts["asset_type"] == name).to_numpy()[cohort_no] & is_counted
        rows, own = np.flatnonzero(is_of_type[owner]), np.flatnonzero(is_of_type[failed])
        if len(own):
            seasons[name] = _fit(failed[own], day[own], start[rows], end[rows], daily[rows])
    return seasons


def _fit(
    asset_no: np.ndarray, day: np.ndarray, start: np.ndarray, end: np.ndarray, daily: FloatArray
) -> Seasons:
    first, last = min(start.min(), day.min()), max(end.max(), day.max() + 1)
    days = pl.Series(np.arange(first, last, dtype=np.int32)).cast(pl.Date)
    counts = np.bincount(day - first, minlength=len(days))
    in_year = (days.dt.month().cast(pl.Int32) * 32 + days.dt.day()).to_numpy()
    if sum_by(in_year, counts).max() > _MOST_ON_ONE_DAY * len(day):
        return FLAT
    n = len(days) + 1
    exposure = np.cumsum(sum_by(start - first, daily, n) - sum_by(end - first, daily, n))[:-1]
    exposure[exposure < 1e-9 * exposure.max()] = 0
    month = (days.dt.year() * 12 + days.dt.month()).to_numpy()
    month = month - month[0]
    burst = burst_size(asset_no, day)
    return fit_seasons(sum_by(month, counts), sum_by(month, exposure), days[0].month, burst)


def season_rows(seasons: dict[str, Seasons], confidence: float) -> pl.DataFrame:
    rows: list[tuple[object, ...]] = []
    for name, own in seasons.items():
        if own is not FLAT:
            error = np.sqrt(np.maximum(np.diag(own.covariance), 0)) / own.factor
            low, high = np.exp(normal_bounds(np.log(own.factor), error, confidence))
            rows += zip([name] * 12, range(1, 13), own.factor, low, high, strict=True)
    return pl.DataFrame(rows, SEASONS.names[:5], orient="row")
