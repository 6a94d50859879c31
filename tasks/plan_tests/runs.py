"""The runs that the crews repeat, and the days on which they make them."""

import zlib
from datetime import date
from typing import get_args

import numpy as np
import polars as pl

from railmath.inspection.runs import firsts
from railmath.inspection.schedule import Runs, day_parts
from schemas.results.plans import SCHEDULE_DAYS
from schemas.settings.decisions import InspectionSettings, Weekday
from tasks.by_asset import numbers
from tasks.track_lines import along_tracks, lines_of

# Tests due after the last day shown may need its room, so the plan looks twice as far.
_PLANNED_DAYS = 2 * SCHEDULE_DAYS


def cut_runs(sections: pl.DataFrame, settings: InspectionSettings, first_day: date) -> pl.DataFrame:
    """Each as urgent as its most urgent section, and cut for the fewest test-km."""
    rows = along_tracks(sections, settings.min_run_km)
    lines, interval = lines_of(rows), rows["interval_days"].to_numpy()
    run = lines.runs(settings.min_run_km, interval.astype(float), np.zeros(len(rows)))
    first, (start, end) = firsts(run), lines.spans(run)
    due = (rows["next_due_on"] - first_day).dt.total_days().to_numpy()
    breaks = np.add.reduceat(np.nan_to_num(rows["untested_breaks"].to_numpy()), first)
    runs = rows[first].select(
        *("track_id", "station"),
        interval_days=np.minimum.reduceat(interval, first),
        due=pl.Series(np.fmin.reduceat(due.astype(float), first), nan_to_null=True),
        risk=breaks / np.maximum(end - start, 1e-6),
        has_recent_breaks=np.logical_or.reduceat(rows["has_recent_breaks"].to_numpy(), first),
    )
    whole, start, end = day_parts(start, end, settings.min_run_km, settings.km_per_day or np.inf)
    runs = runs[whole].with_columns(km_from=start.round(6), km_to=end.round(6))
    if runs["due"].has_nulls():
        runs = runs.with_columns(pl.col("due").fill_null(_by_the_calendar(runs, first_day)))
    return runs.with_columns(pl.col("due").cast(pl.Int64), is_due_known=~np.isnan(due).all())


def book(runs: pl.DataFrame, settings: InspectionSettings, first_day: date) -> pl.DataFrame:
    """A row for each test, with its `day` and `due` counted from the first day.

    The backlog is due before the first working day. A test that is overdue already, or due only by
    the calendar, is in time on that day.
    """
    weekdays = np.array(get_args(Weekday))[(first_day.weekday() + np.arange(_PLANNED_DAYS)) % 7]
    room = np.where(np.isin(weekdays, settings.rest_days), -1, settings.km_per_day or np.inf)
    start, end, due, interval, risk, is_urgent = numbers(
        runs, "km_from", "km_to", "due", "interval_days", "risk", "has_recent_breaks"
    )
    found = Runs(end - start, due, interval, risk + is_urgent * (1 + risk.max())).book(room)
    tests = runs[found.run].with_columns(day=found.day, due=found.due)
    day, due_day, first_working = pl.col("day"), pl.col("due"), int(np.argmax(room > 0))
    is_excused = (day == first_working) & ((due_day < 0) | ~pl.col("is_due_known"))
    return tests.with_columns(
        is_late=(day > due_day) & ~is_excused, is_backlog=due_day < first_working
    )


def on_day(day: pl.Expr, first_day: date) -> pl.Expr:
    return (day.cast(pl.Int32) + pl.lit(first_day).cast(pl.Int32)).cast(pl.Date)


def _by_the_calendar(runs: pl.DataFrame, first_day: date) -> pl.Expr:
    """With no test on record, each track has its own days, which stay put as the nights pass."""
    phases = {track: zlib.crc32(track.encode()) for track in runs["track_id"].unique()}
    phase = pl.col("track_id").replace_strict(phases, return_dtype=pl.Int64)
    return (phase - first_day.toordinal()) % pl.col("interval_days")
