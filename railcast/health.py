"""Whether a workspace's results can be relied on today, and if not, why."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from itertools import islice
from typing import Any

import polars as pl

from flows.cron import as_in_ledger, times_due
from schemas.errors import BadSettings, RailcastError
from schemas.settings.loading import load_settings
from schemas.settings.operations import ScheduleSettings
from tasks.publish.alerts import STALE_FEED
from tasks.wording import count
from warehouse import source_ledger
from warehouse.outbox import Outbox
from warehouse.published import open_published
from warehouse.run_ledger import latest_runs
from warehouse.store import StoreHeldOpen, WorkspaceBusy, peek_store
from warehouse.workspace import Workspace

RunRow = dict[str, Any]


@dataclass
class Health:
    """The fields are those of `railcast status --json`. A run is its row of ops.runs."""

    workspace: str
    problems: list[str] = field(default_factory=list)
    published_as_of: date | None = None
    is_running: bool = False
    last_night: RunRow | None = None
    last_run: RunRow | None = None
    stale_feeds: list[str] = field(default_factory=list)
    sources: list[dict[str, Any]] = field(default_factory=list)
    undelivered_alerts: int = 0


def examine(workspace: Workspace, now: datetime | None = None) -> Health:
    health, now = Health(str(workspace.root)), now or datetime.now(UTC)
    try:
        schedule = load_settings(workspace.settings_file).schedule
    except BadSettings as error:
        schedule = ScheduleSettings()
        health.problems.append(str(error))
    with suppress(OSError):
        cause = workspace.locked_out_file.read_text(encoding="utf-8")
        health.problems.append(f"The last night could not start: {cause}")
    for look in (_look_at_runs, _look_at_results):
        try:
            look(health, workspace, schedule, now)
        except RailcastError as error:
            health.problems.append(str(error))
    health.undelivered_alerts = len(Outbox(workspace).waiting())
    if n_waiting := health.undelivered_alerts:
        health.problems.append(
            f"{count(n_waiting, 'alert')} in {Outbox(workspace).folder} could not be delivered "
            "yet. Check the webhook's address."
        )
    return health


def describe_run(run: RunRow) -> str:
    opening = f"{run['kind']}, started {run['started_at']:%Y-%m-%d %H:%M} UTC,"
    if run["status"] == "succeeded":
        n_refused = run["files_refused"]
        refused = f", but REFUSED {count(n_refused, 'file')}" if n_refused else ""
        return f"{opening} succeeded in {run['seconds']:.0f} s{refused}."
    if run["status"] == "failed":
        return f"{opening} FAILED: {run['message']}"
    return f"{opening} was INTERRUPTED. Nothing is lost; the next run completes its work."


def _look_at_runs(
    health: Health, workspace: Workspace, schedule: ScheduleSettings, now: datetime
) -> None:
    allowed, runs = timedelta(minutes=schedule.timeout_minutes), []
    try:
        # Whoever holds the store and left no such file is no run, and will soon be done.
        with peek_store(workspace, 0 if workspace.latest_runs_file.exists() else 2) as store:
            if store:
                runs, health.sources = latest_runs(store).to_dicts(), source_ledger.overview(store)
    except StoreHeldOpen:
        raise
    except WorkspaceBusy:
        health.is_running = True
        with suppress(OSError, pl.exceptions.PolarsError):
            current, *runs = pl.read_ipc(workspace.latest_runs_file.read_bytes()).to_dicts()
            if as_in_ledger(now) - current["started_at"] > allowed:
                health.problems.append("The run in progress is past its deadline. End its process.")
    runs = [run | {"status": "interrupted"} if run["status"] == "running" else run for run in runs]
    health.last_run = next(iter(runs), None)
    health.last_night = night = next((run for run in runs if run["kind"] == "nightly"), None)
    # Only another night makes up for a bad one. A load that fails foretells the next.
    loads = [run for run in runs[:1] if run["kind"] == "load"]
    for run in filter(None, [night, *loads]):
        if run["status"] != "succeeded" or run["files_refused"]:
            refusals = run["message"] if run["status"] == "succeeded" else None
            health.problems.append(f"The last {describe_run(run)} {refusals or ''}".strip())
    if night and _is_overdue(night["started_at"], schedule, now - allowed):
        health.problems.append(
            f"No night has run since {night['started_at']:%Y-%m-%d %H:%M} UTC, though one was "
            "due. Check that railcast serve, or your scheduler, is running."
        )


def _is_overdue(started_at: datetime, schedule: ScheduleSettings, by: datetime) -> bool:
    """A whole period must have passed too, since another scheduler may keep other hours."""
    due, due_before = map(as_in_ledger, islice(times_due(schedule, before=by), 2))
    return started_at < min(due, as_in_ledger(by) - (due - due_before))


def _look_at_results(
    health: Health, workspace: Workspace, schedule: ScheduleSettings, now: datetime
) -> None:
    if not workspace.published_file.exists():
        raise RailcastError(f"Nothing is published yet. Run: railcast run {workspace.root}")
    with open_published(workspace.published) as published:
        as_of = published.value("SELECT arg_max(as_of, started_at) FROM ops.runs")
        stale = published.rows(
            "FROM ops.data_quality WHERE check_name = $name ORDER BY subject", name=STALE_FEED
        )
    health.published_as_of = as_of
    health.stale_feeds = [feed["subject"] for feed in stale]
    health.problems += [feed["message"] for feed in stale if feed["severity"] == "serious"]
    due = next(times_due(schedule, before=now - timedelta(minutes=schedule.timeout_minutes)))
    if (due.date() - as_of).days > 1:
        age = (now.astimezone(due.tzinfo).date() - as_of).days
        health.problems.append(f"The published results are as of {age:,} days ago.")
