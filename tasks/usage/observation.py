"""Works out when each asset was in service and observed, and which failures count."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from schemas.settings import Settings
from schemas.table import literal
from tasks.usage.silences import silences_of
from warehouse.database import Database, sql_file

# Older years are discounted to nothing, so they are kept as one.
_MOST_YEARS = 12


@dataclass(frozen=True)
class Log:
    """The days that the failure log covers. `year_ends` are instants, the latest first."""

    start: date | None
    end: date | None
    year_ends: list[date]
    silences: pl.DataFrame


def observe(store: Database, settings: Settings, as_of: date) -> Log:
    """Fill the tables `usage.register`, `installations`, `spells` and `logged`."""
    (span,) = store.rows(_sql("log_span"), as_of=as_of, log_start=settings.usage.log_start)
    start = span["log_start"] if span["has_file"] else None
    first = min(day for day in (start, span["first_stated"], as_of + timedelta(days=1)) if day)
    has_log = span["has_file"] and first <= as_of
    for name in ("predecessors", "installations"):
        # A view cannot take parameters.
        sql = _sql(name).format(as_of=as_of, log_start=literal(start) if start else "NULL")
        store.execute(sql, as_of=as_of)
    failures, service = (store.frame(_sql(name)) for name in ("failure_days", "in_service"))
    silences = silences_of(failures, service, settings, as_of)
    store.execute(_sql("spells"), silences=silences, has_log=has_log)
    store.execute(_sql("logged"), as_of=as_of, repeat_within_days=settings.usage.repeat_within_days)

    end = as_of if has_log else None
    of_all = silences.filter(pl.col("asset_type").is_null(), pl.col("station").is_null())
    for gap in of_all.sort("to_on", descending=True).iter_rows(named=True):
        if gap["is_late_start"]:
            start = gap["to_on"] + timedelta(days=1)
            first = min(start, span["first_stated"] or start)
        elif end and gap["from_on"] <= end <= gap["to_on"]:
            end = gap["from_on"] - timedelta(days=1)
    latest = (end or as_of) + timedelta(days=1)
    earlier = (_years_before(latest, years) for years in range(1, _MOST_YEARS))
    return Log(start, end, [latest, *(day for day in earlier if day > first)], silences)


def _sql(name: str) -> str:
    return sql_file(__file__, f"observation/{name}")


def _years_before(day: date, years: int) -> date:
    last_of_month = calendar.monthrange(day.year - years, day.month)[1]
    return date(day.year - years, day.month, min(day.day, last_of_month))
