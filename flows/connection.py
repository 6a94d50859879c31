"""Points Prefect at the server that the user named, or else at the workspace's own."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

from flows.server import Server
from flows.session import show_progress
from schemas.errors import RailcastError, UsageError
from warehouse.workspace import Workspace

CONSOLE_LEVEL = "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"
_START_SECONDS = 300


def has_own_server() -> bool:
    return not (os.environ.get("PREFECT_API_URL") or os.environ.get("PREFECT_PROFILE"))


@contextmanager
def prefect_for_one_run(workspace: Workspace) -> Iterator[None]:
    server = Server(workspace)
    with ExitStack() as stack:
        url = None
        if has_own_server() and not (url := server.served_url()):
            show_progress("Starting Prefect (--direct runs without it)")
            url = stack.enter_context(server.running(for_one_run=True)).url
        stack.enter_context(connected(server, url))
        yield


@contextmanager
def connected(server: Server, url: str | None) -> Iterator[None]:
    """`url` is that of `server`, or None to use the one that the user named."""
    with _environment(_variables(server, url)):
        import httpx
        from prefect.context import SettingsContext, get_settings_context
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker
        from prefect.settings import Settings

        # Prefect reads the environment once, and may have been imported before.
        with SettingsContext(
            profile=get_settings_context().profile, settings=Settings()
        ) as context:
            if not context.settings.api.url:
                raise UsageError("The Prefect profile names no server. Unset PREFECT_PROFILE.")
            _check(server if url else None)
            try:
                yield
            except httpx.HTTPError as error:
                raise RailcastError(
                    f"Prefect's server stopped working ({type(error).__name__}). "
                    f"See what was published with: railcast status {server.workspace.root}"
                ) from error
            finally:
                APILogWorker.drain_all(timeout=20)
                EventsWorker.drain_all(timeout=20)


def _variables(server: Server, url: str | None) -> dict[str, str]:
    variables = {
        # Progress and errors are printed plainly. Prefect's own log goes to its UI.
        CONSOLE_LEVEL: os.environ.get(CONSOLE_LEVEL, "CRITICAL"),
        # Keeps the current folder off the import path of each process that Prefect starts.
        "PYTHONSAFEPATH": "1",
    }
    if url or not (os.environ.get("PREFECT_HOME") or os.environ.get("PREFECT_PROFILE")):
        server.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        variables["PREFECT_HOME"] = str(server.home)
    if url:
        variables |= {"PREFECT_API_URL": url, "PREFECT_API_AUTH_STRING": server.password}
        bypassed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
        variables["no_proxy"] = f"{bypassed},127.0.0.1".lstrip(",") if bypassed != "*" else "*"
    return variables


def _check(own: Server | None) -> None:
    import httpx
    from prefect import get_client

    timeout = _START_SECONDS if own else 30
    try:
        with get_client(sync_client=True, httpx_settings={"timeout": timeout}) as client:
            client.api_version()
    except httpx.HTTPError as error:
        if own:
            raise RailcastError(
                f"Prefect's server did not start: see {own.log_file}. Deleting {own.home} resets "
                "it, and loses no data or results. --direct runs without it."
            ) from None
        fault = "does not answer"
        if isinstance(error, httpx.HTTPStatusError):
            fault = f"answers {error.response.status_code}"
        raise RailcastError(
            f"The Prefect server of PREFECT_API_URL {fault}. "
            "Check that address, and PREFECT_API_AUTH_STRING or PREFECT_API_KEY; or unset it."
        ) from None


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)
