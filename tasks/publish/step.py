"""Publishes a run: as the current results, as a day of the history, or as a scenario."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from schemas.ops import FILES, REJECTED_ROWS
from schemas.results import MARTS
from schemas.results.decisions import INSPECTION_INTERVALS
from schemas.results.forecasts import FAILURE_FORECAST
from schemas.results.history import FORECAST_HISTORY, INTERVAL_HISTORY
from schemas.results.history import TABLES as OF_THE_PAST
from schemas.stored import PAST_RESULTS
from tasks.declaration import step
from tasks.publish.alerts import Alerts
from tasks.publish.changes import shortened_since, write_changes
from tasks.publish.release import add_ledger, release
from tasks.publish.stations import keep_others
from tasks.run import Run
from warehouse import history
from warehouse.published import amend
from warehouse.publishing import PUBLISHED_TABLES

_RESULTS = [table for table in MARTS if table not in OF_THE_PAST]
_publishing = partial(step, writes=OF_THE_PAST, amends=(*PUBLISHED_TABLES, *PAST_RESULTS))


@_publishing(reads=(*_RESULTS, FILES, REJECTED_ROWS))
def publish(run: Run, stations: Sequence[str] = ()) -> None:
    """Replace the current results, or only these stations', and keep the alerts that they raise."""
    if stations:
        keep_others(run, stations)
    # The table compares days, so a rerun gives it again. An alert is not to be repeated.
    earlier_day = _published_before(run, run.as_of)
    write_changes(run, since=earlier_day)
    last_day = history.last_published_day(run.store, run.as_of)
    shortened = shortened_since(run, last_day)
    alerts = Alerts(run.workspace, run.settings.publish, run.say)
    # The alert is kept just before the history forgets what it compares with, so no kill loses it.
    if last_day == run.as_of:
        alerts.shortened(run, shortened)
    history.record_day(run.store, run.as_of)
    history.thin_out(run.store, run.settings.publish, spared=(run.as_of, earlier_day))
    history.copy_to_draft(run.store, through=run.as_of)
    add_ledger(run)
    release(run, run.workspace.published)
    alerts.findings(run)
    if last_day != run.as_of:
        alerts.shortened(run, shortened)
    history.mark_published(run.store, run.as_of)


@_publishing(reads=publish.reads)
def publish_scenario(run: Run, folder: Path, scenario: str) -> None:
    """Publish to a folder of its own, and leave the history alone."""
    run.flag("what_if", "warning", None, f"These results are a scenario, not advice: {scenario}.")
    write_changes(run, since=history.last_published_day(run.store, run.as_of))
    add_ledger(run)
    release(run, folder)


@step(reads=(FAILURE_FORECAST, INSPECTION_INTERVALS), writes=PAST_RESULTS)
def add_to_history(run: Run) -> None:
    """Keep the results as a day of the history, and publish nothing."""
    history.record_day(run.store, run.as_of)


@_publishing()
def publish_history(run: Run, current_day: date) -> None:
    """Publish the history through the run's day, beside current results that stay as they are."""
    spared = (current_day, _published_before(run, current_day))
    history.thin_out(run.store, run.settings.publish, spared)
    history.copy_to_draft(run.store, through=max(run.as_of, current_day))
    amend(run.workspace.published, run.store, (FORECAST_HISTORY, INTERVAL_HISTORY))


def _published_before(run: Run, day: date) -> date | None:
    return history.last_published_day(run.store, through=day - timedelta(days=1))
