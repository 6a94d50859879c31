"""Serves the flows: the nightly one on its schedule, the others on request, one run at a time."""

import asyncio
import re
import signal
import threading
from dataclasses import dataclass
from datetime import UTC, datetime
from uuid import UUID
from zoneinfo import ZoneInfo

from cronsim import CronSim
from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import State
from prefect.types.entrypoint import EntrypointType

from flows import pipeline
from flows.job import Engine, webhook_of
from flows.server import Running
from flows.session import show_progress
from schemas.settings.operations import ScheduleSettings
from warehouse.store import WorkspaceBusy, peek_store
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class Deployments:
    workspace: Workspace
    schedule: ScheduleSettings
    dask: str | None

    def serve(self, own: Running | None) -> None:
        """Returns after SIGINT or SIGTERM, or when the workspace's `own` server dies."""
        # A team's server goes on without us, and would pile up runs that nobody takes.
        runner = Runner(name="railcast", limit=1, query_seconds=3, pause_on_shutdown=not own)
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, runner.handle_sigterm)
        if own:
            threading.Thread(target=_stop_with, args=(own, runner), daemon=True).start()
        asyncio.run(self._serve(runner))

    async def _serve(self, runner: Runner) -> None:
        name = re.sub(r"\W+", "-", self.workspace.root.name).strip("-") or "railcast"
        cron = Cron(self.schedule.cron, timezone=self.schedule.timezone)
        for flow in (pipeline.nightly, pipeline.load, pipeline.backfill, pipeline.what_if):
            deployment_id = await runner.aadd_flow(
                flow.with_options(on_crashed=[_report_crash]),
                name=name,
                schedule=cron if flow is pipeline.nightly else None,
                parameters={"directory": str(self.workspace.root), "dask": self.dask},
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
            if flow is pipeline.nightly:
                await self.catch_up(deployment_id)
        show_progress(
            f'Serving nightly/{name} at "{self.schedule.cron}" {self.schedule.timezone}, and on '
            f"request load/{name}, backfill/{name} and what-if/{name}. Ctrl-C stops."
        )
        await runner.start()

    async def catch_up(self, deployment_id: UUID) -> None:
        """However many nights were missed, one run makes up for them."""
        now = datetime.now(UTC)
        is_late = {
            "deployment_id": {"any_": [deployment_id]},
            "state": {"type": {"any_": [StateType.SCHEDULED]}},
            "expected_start_time": {"before_": now},
        }
        async with get_client() as client:
            waiting = await client.read_flow_runs(
                flow_run_filter=FlowRunFilter.model_validate(is_late)
            )
            for late in waiting:
                if late.auto_scheduled or "catch-up" in late.tags:
                    await client.delete_flow_run(late.id)
            if has_missed_a_run(self.workspace, self.schedule, now):
                show_progress("Nothing has run since the schedule was last due, so one run starts")
                await client.create_flow_run_from_deployment(deployment_id, tags=["catch-up"])


def has_missed_a_run(workspace: Workspace, schedule: ScheduleSettings, now: datetime) -> bool:
    local_now = now.astimezone(ZoneInfo(schedule.timezone))
    due = next(CronSim(schedule.cron, local_now, reverse=True))
    try:
        with peek_store(workspace) as store:
            return not store or not store.value(
                "SELECT count(*) FROM ops.runs WHERE kind = 'nightly' AND status = 'succeeded' "
                "AND started_at >= $due AND as_of >= $day",
                due=due.astimezone(UTC).replace(tzinfo=None),
                day=due.date(),
            )
    except WorkspaceBusy:
        # A run too many does no harm, and waits its turn.
        return True


def _stop_with(server: Running, runner: Runner) -> None:
    """Else the runner would go on polling in silence, and no supervisor would restart it."""
    server.process.wait()
    if runner.started:
        runner.handle_sigterm()


def _report_crash(flow: object, flow_run: FlowRun, state: State) -> None:
    """A run that was killed, for want of memory perhaps, cannot report that itself."""
    message = f"Its process died: {state.message}"
    show_progress(f"The run failed. {message}")
    webhook_of(flow_run.parameters["directory"], Engine()).report_failure(message)
