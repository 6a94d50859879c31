"""Schedules the rail tests of the next 90 days."""

from datetime import date, timedelta

import polars as pl

from schemas.asset_types import RAIL
from schemas.results.plans import INSPECTION_SCHEDULE, SCHEDULE_DAYS
from tasks.by_asset import beside
from tasks.declaration import step
from tasks.history import History
from tasks.inspection_plan import InspectionPlan
from tasks.plan_tests.runs import book, cut_runs, on_day
from tasks.run import Run
from tasks.sentences import clause, every, listed
from tasks.track_lines import IS_PLACED, TOUCHING_KM
from tasks.wording import count, some

_LENGTH = pl.col("km_to") - pl.col("km_from")


@step(reads=(History, InspectionPlan), writes=(INSPECTION_SCHEDULE,))
def plan_tests(run: Run, history: History, plan: InspectionPlan) -> None:
    """Cut the tracks into runs, and put each on the last day with room before it is due."""
    settings, first_day = run.settings.inspection, run.as_of + timedelta(days=1)
    rails = _rails(history, plan)
    has_crews = settings.km_per_day or settings.min_run_km
    if rails.is_empty() or not (has_crews or rails["next_due_on"].count()):
        run.say("Skipped the schedule: it takes rails, and their tests or inspection.km_per_day")
        return
    if len(unplaced := rails.filter(~IS_PLACED)["asset_id"]):
        message = f"The schedule leaves out {listed(unplaced, 'rail section')} with no track or km."
        run.flag("not_scheduled", "warning", "assets", message, len(unplaced))
    if len(unplaced) == len(rails):
        run.say("Skipped the schedule: no rail section has a track and km")
        return
    runs = cut_runs(rails.filter(IS_PLACED), settings, first_day)
    tests = book(runs, settings, first_day)
    rows = _schedule_rows(tests.filter(pl.col("day") < SCHEDULE_DAYS), first_day)
    run.write(INSPECTION_SCHEDULE, rows)
    _flag_shortfall(run, runs, tests.filter("is_late", pl.col("due") < SCHEDULE_DAYS))
    km = rows["length_km"].sum()
    run.say(f"Scheduled {count(len(rows), 'test run')} of {km:,.0f} km in {SCHEDULE_DAYS} days")


def _rails(history: History, plan: InspectionPlan) -> pl.DataFrame:
    if plan.rows.is_empty():
        return plan.rows
    places = history.assets.select(
        "asset_id", "asset_type", "station", "track_id", "km_from", "km_to"
    )
    return beside(places, plan.rows).filter("is_active", asset_type=RAIL)


def _schedule_rows(tests: pl.DataFrame, first_day: date) -> pl.DataFrame:
    """Runs that meet on one day are one trip."""
    tests = tests.sort("day", "track_id", "km_from", "km_to")
    goes_on = pl.all_horizontal(
        pl.col("day") == pl.col("day").shift(),
        pl.col("track_id") == pl.col("track_id").shift(),
        pl.col("km_from") <= pl.col("km_to").shift() + TOUCHING_KM / 1000,
    )
    trips = tests.group_by(trip=(~goes_on.fill_null(False)).cum_sum(), maintain_order=True).agg(
        pl.first("day", "track_id", "km_from", "station", "is_due_known"),
        pl.max("km_to", "has_recent_breaks"),
        pl.min("due", "interval_days"),
    )
    late, due_on = (pl.col("day") - pl.col("due")).clip(0), on_day(pl.col("due"), first_day)
    when = (
        pl.when(pl.col("due") < 0)
        .then(pl.format("Overdue since {}", due_on))
        .when(late > 0)
        .then(pl.format("Late for want of capacity: due by {}", due_on))
        .otherwise(pl.format("Due by {}", due_on))
    )
    return trips.select(
        *("track_id", "km_from", "km_to", "station", "interval_days"),
        planned_on=on_day(pl.col("day"), first_day),
        length_km=_LENGTH.round(6),
        due_on=due_on,
        days_late=late,
        reason=pl.format(
            "{}; tested every {}{}{}.",
            when,
            every(pl.col("interval_days")),
            clause(pl.col("has_recent_breaks"), " after recent breaks"),
            clause(~pl.col("is_due_known"), ", though no earlier test is on record"),
        ),
    )


def _flag_shortfall(run: Run, runs: pl.DataFrame, late: pl.DataFrame) -> None:
    """A backlog of overdue tests is a warning, and a test that the plan makes late is serious."""
    if late.is_empty():
        return
    settings, is_left_out = run.settings.inspection, pl.col("day") >= SCHEDULE_DAYS
    worst = late.sort(pl.col("due") - pl.col("day"), "track_id", "km_from")
    worst = worst.unique(["track_id", "km_from"], keep="first", maintain_order=True)
    left_out = late.filter(is_left_out).unique(["track_id", "km_from"])
    late_km, left_out_km = (rows.select(_LENGTH.sum()).item() for rows in (worst, left_out))
    names = [
        f"{r['track_id']} km {r['km_from']:g} to {r['km_to']:g}" for r in worst.head(3).to_dicts()
    ]
    working_share = 1 - len(set(settings.rest_days)) / 7
    needed = runs.select((_LENGTH / pl.col("interval_days")).sum()).item() / working_share
    message = f"{late_km:,.1f} km of rail cannot be tested in time"
    if left_out_km:
        message += f", and {left_out_km:,.1f} km of it must wait over {SCHEDULE_DAYS} days"
    message += f": {some(names, len(worst))}. The riskiest go first."
    if settings.km_per_day:
        message += (
            f" The intervals take {needed:,.1f} km a working day on average, and "
            f"inspection.km_per_day is {settings.km_per_day:g}."
        )
    is_backlog = late["is_backlog"].all() and not left_out_km
    run.flag(
        "schedule_shortfall",
        "warning" if is_backlog else "serious",
        "inspection_schedule",
        message,
        len(late),
    )
