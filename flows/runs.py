"""Starts a run, through Prefect or directly."""

from collections.abc import Sequence
from datetime import date
from operator import call
from pathlib import Path

from flows import steps
from flows.session import start_run
from tasks.publish import publish
from tasks.summary import Summary, summarise


def run_nightly(
    directory: str | Path,
    as_of: date | None = None,
    stations: Sequence[str] = (),
    direct: bool = False,
    dask: str | None = None,
) -> Summary:
    with start_run(directory, as_of=as_of) as run:
        steps.load(run, call)
        steps.analyse(run, call)
        call(publish, run)
        return summarise(run.workspace.published)
