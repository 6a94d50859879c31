"""Carries out a routine within a Prefect flow: steps as tasks, the summary as an artifact."""

import logging
import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from prefect import get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.runtime import deployment, flow_run
from prefect.states import State

from flows.cluster import prefect_cluster
from flows.connection import CONSOLE_LEVEL
from flows.engine import Engine
from flows.job import Job, perform
from flows.session import show_progress
from schemas.errors import RailcastError, TransientError
from tasks.summary import Summary

_RETRY_DELAYS_SECONDS = [3.0, 15.0]


class RunHadProblems(RailcastError):
    """Fails a flow run that published, but refused a file or could not reach PostgreSQL."""


class _BoundStep(partial):
    """Hides a step's arguments from Prefect, which would walk through every array in them, and
    send them along, open store and all, with each batch that the step gives to Dask."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return object, ()


class StepsAsTasks:
    """Runs each step as a task, linked to the step before it."""

    def __init__(self) -> None:
        self._previous: list[State] = []

    def __call__(self, step: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        bound = _BoundStep(step, *args, **kwargs)

        @task(
            name=step.__name__,
            description=step.__doc__,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(_RETRY_DELAYS_SECONDS),
            retry_delay_seconds=_RETRY_DELAYS_SECONDS,
            retry_condition_fn=_may_pass,
        )
        def run_step() -> Any:
            return bound()

        state = run_step(return_state=True, wait_for=self._previous)
        result = state.result()
        self._previous = [state]
        return result


def perform_in_flow(routine: Callable[[Job], Summary], directory: str, dask: str | None) -> Summary:
    for name in ("prefect.flow_runs", "prefect.task_runs"):
        logging.getLogger(name).addFilter(_without_needless_traceback)
    engine = Engine(StepsAsTasks(), _say, is_unattended=deployment.id is not None)
    cluster = partial(prefect_cluster, dask) if dask else None
    try:
        summary = perform(routine, directory, engine, cluster)
    except Exception as error:
        _conclude(f"The run failed: {error}", engine)
        raise
    _conclude(summary.text, engine)
    if summary.exit_status:
        raise RunHadProblems(summary.text)
    return summary


def as_code_block(text: str) -> str:
    """Markdown that shows the text as it is, whatever a station is called."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}\n{text}\n{fence}"


def _conclude(text: str, engine: Engine) -> None:
    key = re.sub("[^a-z0-9]+", "-", f"railcast-{flow_run.flow_name}".lower())
    create_markdown_artifact(as_code_block(text), key=key, description="Summary of the run")
    if engine.is_unattended:
        _say(text)


def _say(line: str) -> None:
    get_run_logger().info("%s", line)
    if os.environ.get(CONSOLE_LEVEL) == "CRITICAL":
        show_progress(line)


def _may_pass(task: object, task_run: object, state: State) -> bool:
    return isinstance(state.data, TransientError)


def _without_needless_traceback(record: logging.LogRecord) -> bool:
    if record.exc_info and isinstance(record.exc_info[1], RailcastError):
        record.exc_info = None
    return True
