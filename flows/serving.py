"""`railcast serve`: the server, and the deployments on it."""

import sys
from contextlib import nullcontext

from flows.connection import connected, has_own_server
from flows.server import Server
from flows.session import show_progress
from schemas.errors import RailcastError
from schemas.settings.loading import load_settings
from warehouse.workspace import Workspace


def serve(workspace: Workspace, port: int, dask: str | None) -> None:
    schedule, server = load_settings(workspace.settings_file).schedule, Server(workspace)
    show_progress("Starting Prefect")
    with (
        server.running(port) if has_own_server() else nullcontext(None) as own,
        connected(server, own.url if own else None),
    ):
        from flows.deployments import Deployments

        if own:
            _show_way_in(server, own.url)
        Deployments(workspace, schedule, dask).serve(own)
        if own and own.process.poll() is not None:
            raise RailcastError(f"Prefect's server died: see {server.log_file}. Start serve again.")
    show_progress("Stopped")


def _show_way_in(server: Server, url: str) -> None:
    show_progress(f"Prefect's UI: {url.removesuffix('/api')}")
    show_progress(f"Its password is in {server.password_file}")
    # Not into a service's log, which others may read.
    if sys.stdout.isatty():
        show_progress(f"  {server.password}")
