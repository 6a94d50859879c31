"""A workspace's four deployments, which never take the place of another workspace's."""

import re
import secrets
import socket
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prefect import Flow, get_client
from prefect.client.schemas.responses import DeploymentResponse
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.runner.storage import LocalStorage
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from flows import NO_TELEMETRY, pipeline
from schemas.errors import RailcastError, UsageError
from schemas.settings import Settings
from warehouse.workspace import Workspace

FLOWS = (pipeline.nightly, pipeline.load, pipeline.backfill, pipeline.what_if)
_OWNER = "railcast:"


@dataclass(frozen=True)
class Deployments:
    workspace: Workspace
    settings: Settings
    dask: str | None = None
    given_name: str | None = None

    @property
    def name(self) -> str:
        chosen = self.given_name or self.workspace.root.name
        return re.sub(r"\W+", "-", chosen).strip("-") or "railcast"

    def options(self, flow: Flow) -> dict[str, Any]:
        cron = Cron(self.settings.schedule.cron, timezone=self.settings.schedule.timezone)
        return {
            "name": self.name,
            "schedule": cron if flow is pipeline.nightly else None,
            "parameters": {"directory": str(self.workspace.root), "dask": self.dask},
            "entrypoint_type": EntrypointType.MODULE_PATH,
            "version": " ".join(_marks(self.workspace)),
        }

    def send_to_pool(self, pool: str) -> None:
        with get_client(sync_client=True) as client:
            try:
                client.read_work_pool(pool)
            except ObjectNotFound:
                raise UsageError(
                    f'There is no work pool "{pool}". Create it with: '
                    f"prefect work-pool create {pool} --type process"
                ) from None
        refuse_to_repoint(str(self.workspace.root), self.name)
        # The first keeps a folder of the worker's off the import path.
        variables = {"PYTHONSAFEPATH": "1", **NO_TELEMETRY}
        if threads := self.settings.resources.threads:
            variables["POLARS_MAX_THREADS"] = str(threads)
        in_pool: dict[str, Any] = {"work_pool_name": pool, "job_variables": {"env": variables}}
        for flow in FLOWS:
            options = self.options(flow) | in_pool
            deployment = RunnerDeployment.from_flow(flow, concurrency_limit=1, **options)
            # railcast is installed there. With no storage named, the worker would copy a folder.
            deployment.storage = LocalStorage("/")
            deployment.apply()

    def __str__(self) -> str:
        schedule, name = self.settings.schedule, self.name
        return (
            f'nightly/{name} at "{schedule.cron}" {schedule.timezone}, and on request '
            f"load/{name}, backfill/{name} and what-if/{name}"
        )


def refuse_to_repoint(directory: str, name: str) -> dict[str, str]:
    """Also a build step of prefect.yaml, which is why it returns a dictionary."""
    with get_client(sync_client=True) as client:
        for flow in FLOWS:
            try:
                found = client.read_deployment_by_name(f"{flow.name}/{name}")
            except ObjectNotFound:
                continue
            if owner := _other_owner(found, Path(directory)):
                raise RailcastError(
                    f"The deployment {flow.name}/{name} belongs to another workspace, {owner}. "
                    "Give this one its own name, with --name in railcast deploy or railcast serve. "
                    f"If the workspace has moved, delete the four deployments called {name}."
                )
    return {}


def _other_owner(deployment: DeploymentResponse, root: Path) -> str | None:
    directory = str(deployment.parameters.get("directory", "which is not one of railcast's"))
    if Path(directory).resolve() != root.resolve():
        return directory
    # Two machines may each have a workspace at this path. A container changes its host's name
    # and keeps its store; a workspace that is built anew does the reverse.
    marks = str(deployment.version).split()
    if (
        len(marks) == 2
        and marks[1].startswith(_OWNER)
        and set(marks).isdisjoint(_marks(Workspace(root)))
    ):
        return f"{directory} on {marks[0]}"
    return None


def _marks(workspace: Workspace) -> tuple[str, str]:
    """This machine's name, and a random one that stays with the workspace's store."""
    file = workspace.store / "name"
    if not file.exists():
        workspace.store.mkdir(exist_ok=True)
        file.write_text(secrets.token_hex(6), encoding="utf-8")
    return socket.gethostname(), _OWNER + file.read_text(encoding="utf-8").strip()
