"""Starts a flow from the command line: through Prefect, or directly and without importing it."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import UTC, date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from flows import routines
from flows.cluster import plain_cluster
from flows.connection import prefect_for_one_run
from flows.job import Engine, Job, reporting_failure
from tasks.publish.backfill import days_between
from tasks.publish.scenario import Scenario
from tasks.publish.summary import Summary


def run_nightly(
    directory: str | Path,
    as_of: date | None = None,
    stations: Sequence[str] = (),
    direct: bool = False,
    dask: str | None = None,
) -> Summary:
    return _start(routines.nightly, directory, direct, dask, as_of=as_of, stations=list(stations))


def run_load(directory: str | Path, direct: bool = False, dask: str | None = None) -> Summary:
    return _start(routines.load, directory, direct, dask)


def run_backfill(
    directory: str | Path,
    start: date,
    end: date,
    every_days: int = 1,
    direct: bool = False,
    dask: str | None = None,
) -> Summary:
    # Refuses a wrong range at once. No time zone is more than a day ahead of UTC.
    days_between(start, end, every_days, datetime.now(UTC).date() + timedelta(days=1))
    return _start(
        routines.backfill, directory, direct, dask, start=start, end=end, every_days=every_days
    )


def run_what_if(
    directory: str | Path,
    scenario: Scenario,
    as_of: date | None = None,
    direct: bool = False,
    dask: str | None = None,
) -> Summary:
    return _start(routines.what_if, directory, direct, dask, as_of=as_of, **vars(scenario))


def _start(
    routine: Callable[..., Summary],
    directory: str | Path,
    direct: bool,
    dask: str | None,
    **arguments: Any,
) -> Summary:
    """Each routine has a Prefect flow of the same name and arguments."""
    engine, bound = Engine(), partial(routine, **arguments)
    if direct:
        cluster = partial(plain_cluster, dask) if dask else None
        return routines.perform(bound, directory, engine, cluster)
    with ExitStack() as stack:
        with reporting_failure(directory, engine, routines.kind_of(bound)) as alerts:
            workspace = Job.open(directory, engine, alerts).workspace
            stack.enter_context(prefect_for_one_run(workspace))
        from flows import pipeline

        try:
            flow = getattr(pipeline, routine.__name__)
            return flow(str(workspace.root), dask=dask, **arguments)
        except pipeline.RunHadProblems as problems:
            return problems.summary
