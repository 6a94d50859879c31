"""Runs the SQL that accumulates gross usage, in a catalog that lasts as long as it is needed."""

import calendar
import difflib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, timedelta

import duckdb
import polars as pl

from schemas.asset_types import TRACKWORK
from schemas.errors import UsageError
from schemas.inputs import ASSETS
from schemas.settings import Settings
from schemas.table import literal
from warehouse.database import Database, sql_file

_STEPS = (
    *("1_register", "2_pieces", "3_overlaps", "4_odometers", "5_gaps"),
    *("6_sites", "7_meters", "8_readings", "9_assets"),
)
_ROOT_EXTRA = (
    "(SELECT extra FROM warehouse.core.assets AS root WHERE root.asset_no = asset.root_no)"
)
# Older years are discounted to nothing, so they are kept as one.
_MOST_YEARS = 12


@dataclass(frozen=True)
class Log:
    """The days that the failure log covers. `year_ends` are instants, the latest first."""

    start: date | None
    end: date | None
    year_ends: list[date]


@contextmanager
def accumulated(
    store: Database, settings: Settings, as_of: date, weighed_months: pl.DataFrame
) -> Iterator[Log]:
    """Within the block, the tables `usage.*` hold what was known at the end of `as_of`."""
    log = _log(store, settings, as_of)
    values = {
        "as_of": as_of,
        "log_start": log.start,
        "log_end": log.end,
        "year_ends": pl.DataFrame({"day": log.year_ends}),
        "weighed_months": weighed_months,
        "track_types": list(TRACKWORK),
        "traffic_growth": settings.usage.traffic_growth,
        "stale_after_days": settings.quality.stale_after_days,
    }
    details = _cohort_details(store, settings.usage.cohort_columns)
    store.execute("ATTACH ':memory:' AS usage")
    try:
        for step in _STEPS:
            # A view cannot take parameters.
            sql = sql_file(__file__, step).format(as_of=as_of, cohort_details=details)
            store.execute(sql, **values)
        yield log
    finally:
        with suppress(duckdb.Error):
            store.execute("DETACH usage")


def _log(store: Database, settings: Settings, as_of: date) -> Log:
    (span,) = store.rows(
        sql_file(__file__, "log_span"),
        as_of=as_of,
        log_start=settings.usage.log_start,
        stale_after_days=settings.quality.stale_after_days,
    )
    start, end = span["log_start"], span["log_end"]
    first = min(day for day in (start, span["first_stated"], as_of) if day)
    latest = (end or as_of) + timedelta(days=1)
    earlier = (_years_before(latest, years) for years in range(1, _MOST_YEARS))
    return Log(start, end, [latest, *(day for day in earlier if day > first)])


def _years_before(day: date, years: int) -> date:
    last_of_month = calendar.monthrange(day.year - years, day.month)[1]
    return date(day.year - years, day.month, min(day.day, last_of_month))


def _cohort_details(store: Database, columns: tuple[str, ...]) -> str:
    """SQL for the words that the settings add to a cohort's name."""
    if not columns or not store.value("SELECT count(*) FROM core.assets"):
        return "''"
    extras = store.frame("SELECT DISTINCT unnest(json_keys(extra)) AS name FROM core.assets")
    values = {name: [f"asset.{name}::TEXT"] for name in ASSETS.names}
    for name in sorted(extras["name"]):
        # Files may spell one column in several ways, and a part takes its parent's value.
        pointer = literal("/" + name.replace("~", "~0").replace("/", "~1"))
        values.setdefault(_folded(name), []).extend(
            f"json_extract_string({extra}, {pointer})" for extra in ("asset.extra", _ROOT_EXTRA)
        )
    details = []
    for column in columns:
        if _folded(column) not in values:
            near = difflib.get_close_matches(_folded(column), values, n=1, cutoff=0)[0]
            raise UsageError(
                f'usage.cohort_columns: no file of assets has a column "{column}". '
                f'Did you mean "{near}"?'
            )
        details.append(f"{literal(column + '=')} || coalesce({', '.join(values[_folded(column)])})")
    return f"concat_ws(' ', {', '.join(details)})"


def _folded(name: str) -> str:
    return "_".join(name.casefold().split())
