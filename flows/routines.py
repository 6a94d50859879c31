"""What each flow does, whether Prefect runs it or not."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from flows import graph
from flows.conclusion import conclude, refusals
from flows.cron import misreading
from flows.job import Engine, Job, reporting_failure
from flows.progress import Progress
from tasks.publish.backfill import days_between, worth_running
from tasks.publish.changes import compare_with_current
from tasks.publish.scenario import Scenario
from tasks.publish.stations import check_stations
from tasks.publish.step import add_to_history, publish, publish_history, publish_scenario
from tasks.publish.summary import Summary, summarise
from tasks.run import Run, Spread
from tasks.wording import count
from warehouse.history import current_day
from warehouse.store import open_store


def perform(
    routine: Callable[[Job], Summary],
    directory: str | Path,
    engine: Engine,
    cluster: Callable[[Path], AbstractContextManager[Spread]] | None = None,
) -> Summary:
    """Carry out one of the routines below, and deliver its alerts."""
    with reporting_failure(directory, engine, kind_of(routine)) as alerts:
        job = Job.open(directory, engine, alerts)
        if warning := misreading(job.settings.schedule.cron):
            engine.say(f"Warning: {warning} Until then, railcast serve refuses to start.")
        with cluster(job.workspace.root) if cluster else nullcontext(engine.spread) as spread:
            progress = Progress(job.workspace, engine.call, engine.say)
            engine = replace(engine, call=progress.call, say=progress.say, spread=spread)
            summary = routine(replace(job, engine=engine))
    alerts.deliver()
    if kind_of(routine) == "nightly" and not summary.exit_status:
        alerts.heartbeat()
    return summary


def kind_of(routine: Callable[[Job], Summary]) -> str:
    """Its name in ops.runs."""
    bound = partial(routine)
    return "stations" if bound.keywords.get("stations") else bound.func.__name__.replace("_", "-")


def nightly(job: Job, as_of: date | None, stations: Sequence[str]) -> Summary:
    call = job.engine.call
    with job.start("stations" if stations else "nightly", as_of) as run:
        graph.load(run, call)
        if stations:
            check_stations(run, stations)
        graph.analyse(run, call)
        call(publish, run, stations)
        return conclude(job, run, summarise(run.workspace.published), is_copied=True)


def load(job: Job) -> Summary:
    with job.start("load") as run:
        graph.load(run, job.engine.call)
        closing = (
            f"The published results change with the next run: railcast run {run.workspace.root}"
        )
        return conclude(job, run, _with_refusals(run, closing))


def backfill(job: Job, start: date, end: date, every_days: int) -> Summary:
    call, say = job.engine.call, job.engine.say
    days = days_between(start, end, every_days, job.settings.schedule.today())
    with job.start("load") as run:
        graph.load(run, call)
        days = worth_running(run, days)
    quiet = replace(job, engine=replace(job.engine, say=lambda _: None))
    for number, day in enumerate(days, start=1):
        with quiet.start("backfill", day) as run:
            graph.analyse(run, call)
            call(add_to_history, run)
        say(f"Computed {day} ({number} of {len(days)})")
    added = f"Added {count(len(days), 'day')} to the history."
    with job.start("backfill", end) as run:
        current = current_day(run.store)
        if not current or not run.workspace.published_file.exists():
            closing = f"{added} Publish it with: railcast run {run.workspace.root}"
            return conclude(job, run, _with_refusals(run, closing))
        call(publish_history, run, current)
        summary = _with_refusals(run, f"{added} The current results stay as of {current}.")
        return conclude(job, run, summary, is_copied=True)


def what_if(
    job: Job, axle_load_t: float | None, traffic_growth: float | None, as_of: date | None
) -> Summary:
    call, scenario = job.engine.call, Scenario(axle_load_t, traffic_growth)
    folder = scenario.folder(job.workspace.root)
    if not as_of:
        # On the day of the current results, the scenario is all that differs from them.
        with open_store(job.workspace, job.wait_seconds) as store:
            as_of = current_day(store)
    job = replace(job, settings=scenario.applied_to(job.settings))
    with job.start("what-if", as_of) as run:
        graph.load(run, call)
        graph.analyse(run, call)
        comparison = compare_with_current(run)
        call(publish_scenario, run, folder, str(scenario))
        summary = summarise(folder)
        text = f"What if: {scenario}\n{comparison}\n\n{summary.text}"
        return conclude(job, run, replace(summary, text=text))


def _with_refusals(run: Run, closing: str) -> Summary:
    refused = refusals(run)
    return Summary("\n".join([*refused, closing]), 1 if refused else 0)
