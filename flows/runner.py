"""Takes the deployments' runs, one at a time, and first makes up for what was missed."""

import asyncio
import signal
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import StateType
from prefect.runner import Runner

from flows.crashes import close_flow_runs
from flows.cron import as_in_ledger, times_due
from flows.deployments import FLOWS, Deployments
from flows.server import Running
from flows.session import close_dead_runs, show_progress
from schemas.settings.operations import ScheduleSettings
from tasks.publish.alerts import SERVE_FAILED, Alerts
from warehouse.run_ledger import lately_broken_flow_runs
from warehouse.store import WorkspaceBusy, open_store, peek_store
from warehouse.workspace import Workspace

_REDELIVERY_SECONDS = 300


def take_runs(deployments: Deployments, own: Running | None) -> None:
    """Returns after SIGINT or SIGTERM, or when the workspace's `own` server dies."""
    close_what_died(deployments.workspace)
    # A team's server goes on without us, and would pile up runs that nobody takes.
    runner = Runner(name="railcast", limit=1, query_seconds=3, pause_on_shutdown=not own)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, runner.handle_sigterm)
    if own:
        threading.Thread(target=_stop_with, args=(own, runner), daemon=True).start()
    asyncio.run(_take_runs(deployments, runner))


async def _take_runs(deployments: Deployments, runner: Runner) -> None:
    workspace = deployments.workspace
    nightly, *_ = [await runner.aadd_flow(flow, **deployments.options(flow)) for flow in FLOWS]
    await catch_up(nightly, workspace, deployments.settings.schedule)
    Alerts.of(workspace.root, show_progress).lasting(SERVE_FAILED, {})
    threading.Thread(target=_keep_delivering, args=(workspace,), daemon=True).start()
    show_progress(f"Serving {deployments}. Ctrl-C stops.")
    await runner.start()


def close_what_died(workspace: Workspace) -> None:
    """Close and report the runs that died with this machine."""
    if workspace.store_file.exists():
        alerts = Alerts.of(workspace.root, show_progress)
        # A run that holds the store has done so itself.
        with suppress(WorkspaceBusy), open_store(workspace, 0) as store:
            close_dead_runs(store, lambda error: alerts.failure(str(error)))
            close_flow_runs(lately_broken_flow_runs(store))


async def catch_up(nightly: UUID, workspace: Workspace, schedule: ScheduleSettings) -> None:
    """However many nights were missed, one run makes up for them."""
    now = datetime.now(UTC)
    is_late = {
        "deployment_id": {"any_": [nightly]},
        "state": {"type": {"any_": [StateType.SCHEDULED]}},
        "expected_start_time": {"before_": now},
    }
    async with get_client() as client:
        waiting = await client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(is_late))
        for late in waiting:
            if late.auto_scheduled or "catch-up" in late.tags:
                await client.delete_flow_run(late.id)
        if has_missed_a_run(workspace, schedule, now):
            show_progress("There was no good night since the schedule was last due, so one starts")
            await client.create_flow_run_from_deployment(nightly, tags=["catch-up"])


def has_missed_a_run(workspace: Workspace, schedule: ScheduleSettings, now: datetime) -> bool:
    due = next(times_due(schedule, before=now))
    try:
        with peek_store(workspace) as store:
            return not store or not store.value(
                "SELECT count(*) FROM ops.runs WHERE kind = 'nightly' AND status = 'succeeded' "
                "AND files_refused = 0 AND started_at >= $due AND as_of >= $day",
                due=as_in_ledger(due),
                day=due.date(),
            )
    except WorkspaceBusy:
        # A run too many does no harm, and waits its turn.
        return True


def _keep_delivering(workspace: Workspace) -> None:
    while True:
        Alerts.of(workspace.root, show_progress).deliver(is_patient=False)
        time.sleep(_REDELIVERY_SECONDS)


def _stop_with(server: Running, runner: Runner) -> None:
    """Else the runner would go on polling in silence, and no supervisor would restart it."""
    server.process.wait()
    if runner.started:
        runner.handle_sigterm()
