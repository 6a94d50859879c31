"""Chooses the days of a backfill."""

from datetime import date, timedelta

from schemas.errors import UsageError
from tasks.run import Run
from tasks.wording import count
from warehouse import history


def days_between(start: date, end: date, every_days: int, today: date) -> list[date]:
    if start > end:
        raise UsageError(f"The range starts on {start}, after its end on {end}. Swap the two.")
    if end > today:
        raise UsageError(f"{end} has not come yet. End the range today or earlier.")
    if every_days < 1:
        raise UsageError(f"The step is {every_days} days. Give 1 or more.")
    return [start + timedelta(days=n) for n in range(0, (end - start).days + 1, every_days)]


def worth_running(run: Run, days: list[date]) -> list[date]:
    """Leave out the day of the current results, and days that the history would not keep."""
    kept = history.days_to_keep({*days, *history.recorded_days(run.store)}, run.settings.publish)
    if n_dropped := len(set(days) - kept):
        run.say(
            f"Skipped {count(n_dropped, 'day')} that the history would not keep. "
            "Raise publish.history_days or publish.history_months to have them."
        )
    current = history.current_day(run.store)
    if current in days:
        run.say(f"Skipped {current}: it is the day of the current results")
    return [day for day in days if day in kept and day != current]
