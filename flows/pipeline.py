"""The Prefect flows. Their docstrings describe them and their parameters in Prefect's UI."""

import logging
import os
import re
from collections.abc import Callable
from datetime import date
from functools import partial

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.runtime import deployment, flow_run

from flows import routines
from flows.cluster import prefect_cluster
from flows.conclusion import Troubled
from flows.connection import CONSOLE_LEVEL
from flows.crashes import close_flow_runs, report_crash
from flows.job import Engine, Job
from flows.prefect_tasks import StepsAsTasks
from flows.session import show_progress
from schemas.errors import RailcastError
from tasks.publish.summary import Summary

__all__ = ["backfill", "load", "nightly", "what_if"]


class RunHadProblems(RailcastError):
    """Fails a flow run that published, but refused a file or could not reach PostgreSQL."""

    summary: Summary


@flow(persist_result=False, on_crashed=[report_crash])
def nightly(
    directory: str,
    as_of: date | None = None,
    stations: list[str] | None = None,
    dask: str | None = None,
) -> Summary:
    """Load the inbox, fit, forecast, recommend and publish.

    Args:
        directory: The workspace.
        as_of: Use nothing dated later. Empty: today.
        stations: Replace only these stations' results. Empty: all.
        dask: The address of a Dask scheduler for the heavy steps.
    """
    routine = partial(routines.nightly, as_of=as_of, stations=stations or ())
    return _perform(routine, directory, dask)


@flow(persist_result=False, on_crashed=[report_crash])
def load(directory: str, dask: str | None = None) -> Summary:
    """Load the inbox, and compute nothing.

    Args:
        directory: The workspace.
        dask: The address of a Dask scheduler for reading files.
    """
    return _perform(routines.load, directory, dask)


@flow(persist_result=False, on_crashed=[report_crash])
def backfill(
    directory: str, start: date, end: date, every_days: int = 1, dask: str | None = None
) -> Summary:
    """Add past days to the history, and leave the current results as they are.

    Args:
        directory: The workspace.
        start: The first day.
        end: The last day.
        every_days: The step from one day to the next.
        dask: The address of a Dask scheduler for the heavy steps.
    """
    routine = partial(routines.backfill, start=start, end=end, every_days=every_days)
    return _perform(routine, directory, dask)


@flow(persist_result=False, on_crashed=[report_crash])
def what_if(
    directory: str,
    axle_load_t: float | None = None,
    traffic_growth: float | None = None,
    as_of: date | None = None,
    dask: str | None = None,
) -> Summary:
    """Try heavier axles or more traffic, and publish to a folder of its own.

    Args:
        directory: The workspace.
        axle_load_t: The axle load of all future traffic, tonnes.
        traffic_growth: 0.1 is 10% more tonnage.
        as_of: Use nothing dated later. Empty: the day of the current results.
        dask: The address of a Dask scheduler for the heavy steps.
    """
    routine = partial(
        routines.what_if, axle_load_t=axle_load_t, traffic_growth=traffic_growth, as_of=as_of
    )
    return _perform(routine, directory, dask)


def _perform(routine: Callable[[Job], Summary], directory: str, dask: str | None) -> Summary:
    for name in ("prefect.flow_runs", "prefect.task_runs"):
        logging.getLogger(name).addFilter(_without_needless_traceback)
    engine = Engine(
        StepsAsTasks(),
        _say,
        is_unattended=deployment.id is not None,
        flow_run_id=flow_run.id,
        close_flow_runs=close_flow_runs,
    )
    cluster = partial(prefect_cluster, dask) if dask else None
    try:
        summary = routines.perform(routine, directory, engine, cluster)
    except Exception as error:
        _conclude(f"The run failed: {error}", engine)
        raise
    _conclude(summary.text, engine)
    if isinstance(summary, Troubled):
        problems = RunHadProblems(summary.causes)
        problems.summary = summary
        raise problems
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


def _without_needless_traceback(record: logging.LogRecord) -> bool:
    if record.exc_info and isinstance(record.exc_info[1], RailcastError):
        record.exc_info = None
    return True
