"""Reads `schedule.cron`, and finds where Prefect would read it in another way."""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, time, timedelta
from functools import cache
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any
from zoneinfo import ZoneInfo

from cronsim import CronSim

from schemas.settings.operations import ScheduleSettings

_PLAIN = re.compile(r"((\d+|\*) ){2}\* \* \*")
_RUNS_COMPARED = 400


def times_due(schedule: ScheduleSettings, before: datetime) -> Iterator[datetime]:
    """The latest first, in the schedule's time zone."""
    return CronSim(schedule.cron, before.astimezone(ZoneInfo(schedule.timezone)), reverse=True)


def as_in_ledger(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(tzinfo=None)


def misreading(cron: str) -> str | None:
    """Why Prefect would not run this schedule at the times that railcast expects it."""
    if _PLAIN.fullmatch(cron):
        return None
    opening = f'schedule.cron = "{cron}":'
    remedy = 'Write five plain fields, minute hour day month weekday, such as "0 2 * * *".'
    croniter = _prefects_reader()
    if not croniter.is_valid(cron):
        return f"{opening} Prefect cannot read it. {remedy}"
    readers: list[Callable[[datetime], datetime]] = [
        lambda after: next(CronSim(cron, after)),
        lambda after: croniter(cron, after).get_next(datetime),
    ]
    # From run to run, and then from day to day, which the first may never leave.
    for skips_the_day in (False, True):
        after = datetime.combine(datetime.now(UTC).date(), time.min)
        for _ in range(_RUNS_COMPARED):
            ours, theirs = (_next_run(reader, after) for reader in readers)
            if ours != theirs:
                return (
                    f"{opening} where railcast expects the next run {_in_words(ours)}, "
                    f"Prefect would start it {_in_words(theirs)}. {remedy}"
                )
            if ours is None:
                break
            midnight = datetime.combine(ours.date() + timedelta(days=1), time.min)
            after = midnight - timedelta(seconds=1) if skips_the_day else ours
    return None


@cache
def _prefects_reader() -> Any:
    """From its file alone, since a direct run does not import Prefect."""
    prefect = find_spec("prefect")
    file = Path(str(prefect and prefect.origin)).parent / "_vendor/croniter/croniter.py"
    if not file.exists():
        # Where Prefect does not carry its own copy, it depends on the original.
        return import_module("croniter").croniter
    module = ModuleType("croniter")
    SourceFileLoader(module.__name__, str(file)).exec_module(module)
    return module.croniter


def _next_run(reader: Callable[[datetime], datetime], after: datetime) -> datetime | None:
    try:
        return reader(after)
    except (StopIteration, ValueError):
        return None


def _in_words(moment: datetime | None) -> str:
    return f"on {moment:%Y-%m-%d at %H:%M:%S}" if moment else "at no time"
