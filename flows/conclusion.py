"""Ends a run that got through its steps: the copy to PostgreSQL, and what went wrong on the way."""

from dataclasses import dataclass

from flows.job import Job
from schemas.errors import RailcastError
from schemas.ops import RUNS
from tasks.publish.postgres import copy_to_postgres
from tasks.publish.summary import Summary
from tasks.run import Run
from warehouse.published import amend, open_published
from warehouse.run_ledger import record_end


@dataclass(frozen=True)
class Troubled(Summary):
    """The summary of a run with exit status 1. `causes` says why, without the rest."""

    causes: str = ""


def conclude(job: Job, run: Run, summary: Summary, is_copied: bool = False) -> Summary:
    """`is_copied` is for a run that changed the published results."""
    not_copied = _copy(job, run) if is_copied and run.settings.publish.postgres_url else []
    if not (problems := [*not_copied, *refusals(run)]):
        return summary
    causes = "\n".join(problems)
    job.alerts.failure(causes, summary.text)
    record_end(run.store, run.run_id, "failed" if not_copied else "succeeded", causes)
    if not_copied and run.run_id in _published_runs(run):
        amend(run.workspace.published, run.store, (RUNS,))
    return Troubled("\n\n".join([summary.text, *not_copied]), 1, causes=causes)


def refusals(run: Run) -> list[str]:
    refused = run.store.rows("SELECT message FROM ops.files WHERE status = 'refused' ORDER BY file")
    return [f"Refused: {file['message']}" for file in refused]


def _copy(job: Job, run: Run) -> list[str]:
    try:
        job.engine.call(copy_to_postgres, run)
    except RailcastError as error:
        return [f"PostgreSQL was not updated: {error} The local results are published."]
    return []


def _published_runs(run: Run) -> list[str]:
    """A backfill is not among them, and must not pass for the run behind the results."""
    with open_published(run.workspace.published) as published:
        return published.frame("SELECT run_id FROM ops.runs")["run_id"].to_list()
