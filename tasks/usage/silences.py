"""The periods that the failure log does not cover: for all assets, for a type or for a station."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl

from railmath.arrays import IntArray
from railmath.silences import (
    LEAST_DAYS,
    EventLog,
    Silence,
    find_silences,
    yearly_dispersion,
)
from schemas.settings import Settings
from schemas.settings.usage import LogPeriod

SCHEMA = pl.Schema(
    {
        "asset_type": pl.String(),
        "station": pl.String(),
        "from_on": pl.Date(),
        "to_on": pl.Date(),
        "expected_failures": pl.Float64(),
        "is_late_start": pl.Boolean(),
    }
)
# When one or two assets fall silent, they have more likely been mended.
_LEAST_ASSETS = 3
_ARRAYS = ("days", "start", "stop", "n")
_EPOCH = date(1970, 1, 1)
Row = dict[str, Any]


def silences_of(
    failures: pl.DataFrame, service: pl.DataFrame, settings: Settings, as_of: date
) -> pl.DataFrame:
    """Those found, less and plus what the settings state. The SQL beside it gives the frames."""
    found: list[Row] = []
    if settings.usage.find_silences and not failures.is_empty():
        failures = failures.with_columns(day=pl.col("failed_on").cast(pl.Int64), is_sound=True)
        service = service.cast({"start": pl.Int64, "stop": pl.Int64})
        for scope in (None, "asset_type", "station"):
            if scope is None or service[scope].n_unique() > 1:
                whole = [row for row in found if not row["asset_type"]]
                found += _in_scope(scope, failures, service, _Clock(whole))
            # A type's silence is not also that of the stations where the type is common.
            silent = [row["asset_type"] for row in found if row["asset_type"]]
            failures = failures.with_columns(is_sound=~pl.col("asset_type").is_in(silent))
    periods = settings.usage.log_periods
    kept = [row for row in found if not _is_overruled(row, settings, as_of)]
    stated = [
        period.model_dump() | {"to_on": min(period.to_on, as_of), "is_late_start": False}
        for period in periods
        if not period.is_covered and period.from_on <= as_of
    ]
    return pl.DataFrame([*kept, *stated], SCHEMA).sort(SCHEMA.names())


class _Clock:
    """Counts days, and stands still during the silences of the whole log."""

    def __init__(self, silences: list[Row]) -> None:
        self._starts = np.array([(row["from_on"] - _EPOCH).days for row in silences], np.int64)
        self._stops = np.array([(row["to_on"] - _EPOCH).days + 1 for row in silences], np.int64)

    def time(self, day: pl.Series) -> IntArray:
        time = day.to_numpy().copy()
        for start, stop in zip(self._starts, self._stops, strict=True):
            time -= np.clip(day.to_numpy() - start, 0, stop - start)
        return time

    def day(self, time: int) -> date:
        for start, stop in zip(self._starts, self._stops, strict=True):
            time += int(stop - start) * bool(time >= start)
        return _EPOCH + timedelta(days=time)


def _in_scope(
    scope: str | None, failures: pl.DataFrame, service: pl.DataFrame, clock: _Clock
) -> Iterator[Row]:
    group = pl.col(scope) if scope else pl.lit("")
    failures = failures.with_columns(group=group, time=clock.time(failures["day"]))
    if scope:
        # The whole log's first and last failure bound it, however wide the settings draw it.
        first = max(failures["time"].to_numpy().min(), clock.time(service["start"]).min())
        failures = failures.filter(pl.col("time") >= first)
    service = service.with_columns(
        group=group, start=clock.time(service["start"]), stop=clock.time(service["stop"])
    )
    logs = failures.group_by("group").agg(
        days=pl.col("time").filter("is_sound").unique().sort(),
        n_failures=pl.col("count").filter("is_sound").sum(),
        is_many=(pl.col("asset_no").n_unique() >= _LEAST_ASSETS) | pl.col("is_stand_in").any(),
    )
    logs = logs.filter(pl.col("is_many") | (scope is None), pl.col("days").list.len() > 1)
    start = pl.col("start")
    spans = service.group_by("group").agg(
        "start",
        "stop",
        "n",
        pl.col("is_start_stated").all(),
        # The whole log's start is only a guess, which needs less to overturn it.
        may_start_new=(scope is not None)
        & (2 * pl.col("n_old").sum() < pl.col("n").filter(start == start.min()).sum()),
    )
    logs = logs.join(spans, on="group").sort("group")
    dispersion = _dispersion(logs) if scope == "station" else 0.0
    others = failures.filter(~pl.col("is_sound"))
    for i in _with_long_pauses(logs):
        row = logs.row(i, named=True)
        days, first_day, last_day, weight = (np.array(row[n]) for n in _ARRAYS)
        log = EventLog(days, first_day, last_day, weight, row["may_start_new"])
        for silence in find_silences(log, len(logs), dispersion):
            is_first = silence.start == log.first.min()
            inside = pl.col("time").is_between(silence.start, silence.stop - 1)
            if is_first and (
                row["is_start_stated"] or (scope and silence.stop - first < LEAST_DAYS)
            ):
                continue
            if others.filter(inside, group=row["group"]).is_empty():
                rate = silence.rate * row["n_failures"] / len(log.days)
                yield {
                    **{name: row["group"] if name == scope else None for name in SCHEMA.names()},
                    **_dates(silence, log, clock),
                    "expected_failures": rate * (silence.stop - silence.start),
                    "is_late_start": bool(is_first),
                }


def _with_long_pauses(logs: pl.DataFrame) -> list[int]:
    """Spares the test to the thousands of stations whose longest pause is an ordinary one."""
    days, start, stop = pl.col("days").list, pl.col("start").list.min(), pl.col("stop").list.max()
    longest = pl.max_horizontal(days.diff().list.max(), days.first() - start, stop - days.last())
    expected = days.len() * longest / (stop - start - longest).clip(1)
    is_long = expected > (days.len() * pl.len()).log()
    return logs.select(is_long.arg_true()).to_series().to_list()


def _dispersion(logs: pl.DataFrame) -> float:
    if logs.is_empty():
        return 0.0
    days = logs["days"].explode().to_numpy()
    counts = np.zeros((len(logs), np.ptp(days) // 365 + 1))
    owner = np.repeat(np.arange(len(logs)), logs["days"].list.len())
    np.add.at(counts, (owner, (days.max() - days) // 365), 1)
    return yearly_dispersion(counts)


def _dates(silence: Silence, log: EventLog, clock: _Clock) -> Row:
    """Exports are cut at the turn of a year, so an edge just short of one is moved to it."""
    start, stop = clock.day(silence.start), clock.day(silence.stop - 1) + timedelta(days=1)
    slack = timedelta(days=min(3 / silence.rate, (silence.stop - silence.start) / 4))
    if silence.stop < log.last.max():
        if silence.start > log.first.min() and (start + slack).year > start.year:
            start = date(start.year + 1, 1, 1)
        if (stop - slack).year < stop.year:
            stop = date(stop.year, 1, 1)
    return {"from_on": start, "to_on": stop - timedelta(days=1)}


def _is_overruled(row: Row, settings: Settings, as_of: date) -> bool:
    is_whole = row["asset_type"] is None and row["station"] is None
    days = (row["to_on"] - row["from_on"]).days + 1
    middle = row["from_on"] + timedelta(days=days // 2)

    def names_it(period: LogPeriod) -> bool:
        return (
            period.from_on <= middle <= period.to_on
            and period.asset_type in (None, row["asset_type"])
            and period.station in (None, row["station"])
            and period.is_covered
        )

    return (
        any(map(names_it, settings.usage.log_periods))
        or (is_whole and row["is_late_start"] and settings.usage.log_start is not None)
        # The latest records are often just late.
        or (row["to_on"] == as_of and days <= settings.quality.stale_after_days)
    )
