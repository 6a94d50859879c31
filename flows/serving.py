"""`railcast serve` and `railcast deploy`: a server, and the workspace's deployments on it."""

import sys
from contextlib import nullcontext

from flows.connection import connected, has_own_server
from flows.cron import misreading
from flows.server import Server
from flows.session import describe, show_progress
from schemas.errors import BadSettings, RailcastError, UsageError
from schemas.settings import Settings
from schemas.settings.loading import load_settings
from tasks.publish.alerts import SERVE_FAILED, Alerts
from warehouse.store import WorkspaceBusy
from warehouse.workspace import Workspace


def serve(directory: str, port: int, dask: str | None, name: str | None) -> None:
    try:
        _serve(Workspace.find(directory), port, dask, name)
    except WorkspaceBusy:
        raise
    except Exception as error:
        # Once for each cause, though a supervisor starts it again every few seconds.
        alerts, cause = Alerts.of(directory, show_progress), describe(error)
        alerts.lasting(SERVE_FAILED, {cause: (f"serve is down, so no night will run. {cause}", 0)})
        alerts.deliver()
        raise
    show_progress("Stopped")


def deploy(workspace: Workspace, pool: str, dask: str | None, name: str | None) -> str:
    """Returns what was deployed, in words."""
    settings = _settings_to_schedule(workspace)
    if has_own_server():
        raise UsageError(
            "Name the Prefect server that has the work pool, in PREFECT_API_URL. "
            "With none, use railcast serve."
        )
    with connected(Server(workspace), None):
        from flows.deployments import Deployments

        deployments = Deployments(workspace, settings, dask, name)
        deployments.send_to_pool(pool)
    return str(deployments)


def _serve(workspace: Workspace, port: int, dask: str | None, name: str | None) -> None:
    settings, server = _settings_to_schedule(workspace), Server(workspace)
    show_progress("Starting Prefect")
    with (
        server.running(port) if has_own_server() else nullcontext(None) as own,
        connected(server, own.url if own else None),
    ):
        from flows.deployments import Deployments, refuse_to_repoint
        from flows.runner import take_runs

        deployments = Deployments(workspace, settings, dask, name)
        if own:
            _show_way_in(server, own.url)
        else:
            refuse_to_repoint(str(workspace.root), deployments.name)
        take_runs(deployments, own)
        if own and own.process.poll() is not None:
            raise RailcastError(f"Prefect's server died: see {server.log_file}. Start serve again.")


def _settings_to_schedule(workspace: Workspace) -> Settings:
    settings = load_settings(workspace.settings_file)
    if problem := misreading(settings.schedule.cron):
        raise BadSettings(f"{workspace.settings_file}: {problem}")
    return settings


def _show_way_in(server: Server, url: str) -> None:
    show_progress(f"Prefect's UI: {url.removesuffix('/api')}")
    show_progress(f"Its password is in {server.password_file}")
    # Not into a service's log, which others may read.
    if sys.stdout.isatty():
        show_progress(f"  {server.password}")
