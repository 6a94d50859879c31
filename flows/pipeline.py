"""The Prefect flows. Their docstrings describe them and their parameters in Prefect's UI."""

from datetime import date
from functools import partial

from prefect import flow

from flows import routines
from flows.prefect_engine import perform_in_flow
from tasks.summary import Summary

__all__ = ["backfill", "load", "nightly", "what_if"]


@flow(persist_result=False)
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
    return perform_in_flow(routine, directory, dask)


@flow(persist_result=False)
def load(directory: str, dask: str | None = None) -> Summary:
    """Load the inbox, and compute nothing.

    Args:
        directory: The workspace.
        dask: The address of a Dask scheduler for reading files.
    """
    return perform_in_flow(routines.load, directory, dask)


@flow(persist_result=False)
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
    return perform_in_flow(routine, directory, dask)


@flow(persist_result=False)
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
    return perform_in_flow(routine, directory, dask)
