"""Keeps each day's results in the store: forecasts by day, intervals only as they change."""

from collections.abc import Iterable
from datetime import date

from schemas.checking import checked
from schemas.results.history import FORECAST_HISTORY, INTERVAL_HISTORY
from schemas.settings.operations import PublishSettings
from warehouse.database import Database, sql_file
from warehouse.run_ledger import utc_now


def recorded_days(store: Database) -> set[date]:
    return {row["as_of"] for row in store.rows("SELECT as_of FROM history.days")}


def current_day(store: Database) -> date | None:
    """The day of the results that were published last."""
    return store.value("SELECT arg_max(as_of, published_at) FROM history.days")


def last_published_day(store: Database, through: date) -> date | None:
    return store.value(
        "SELECT max(as_of) FROM history.days WHERE published_at IS NOT NULL AND as_of <= $through",
        through=through,
    )


def record_day(store: Database, day: date) -> None:
    """Keep the draft's results as those of `day`, in place of any that it had."""
    published_at = store.value("SELECT published_at FROM history.days WHERE as_of = $day", day=day)
    with store.transaction():
        _edit(store, "drop_day", day)
        _edit(store, "add_day", day, published_at=published_at)


def mark_published(store: Database, day: date) -> None:
    store.execute(
        "UPDATE history.days SET published_at = $now WHERE as_of = $day", now=utc_now(), day=day
    )


def days_to_keep(days: Iterable[date], settings: PublishSettings) -> set[date]:
    """Days are counted, not aged, so that one mistyped year cannot empty the history."""
    latest_first = sorted(set(days), reverse=True)
    month_ends = {(day.year, day.month): day for day in reversed(latest_first)}
    return {
        *latest_first[: settings.history_days],
        *sorted(month_ends.values(), reverse=True)[: settings.history_months],
    }


def thin_out(store: Database, settings: PublishSettings, spared: Iterable[date | None]) -> None:
    days = recorded_days(store)
    # Latest first: what a dropped day hands on then goes straight to a day that stays.
    for day in sorted(days - days_to_keep(days, settings) - set(spared), reverse=True):
        with store.transaction():
            _edit(store, "drop_day", day)


def copy_to_draft(store: Database, through: date) -> None:
    store.execute(sql_file(__file__, "history/copy_to_draft"), through=through)
    for table in (FORECAST_HISTORY, INTERVAL_HISTORY):
        checked(table, store.frame(f"FROM {table.full_name}"))


def _edit(store: Database, name: str, day: date, **values: object) -> None:
    following = store.value("SELECT min(as_of) FROM history.days WHERE as_of > $day", day=day)
    store.execute(sql_file(__file__, f"history/{name}"), day=day, next=following, **values)
    if following:
        store.execute(sql_file(__file__, "history/join_equal_rows"), day=following)
