"""The decisions: when to inspect, where to spend the tests, and when to renew."""

import polars as pl

from railmath.inspection import DelayTime
from schemas.results.decisions import INSPECTION_BUDGET, INSPECTION_INTERVALS, RENEWAL_PLAN
from schemas.settings import Settings
from schemas.stored import core
from tasks.cohort_laws import CohortLaws
from tasks.declaration import step
from tasks.device_tests import DeviceTests
from tasks.history import DAYS_PER_YEAR, History
from tasks.impact import Impact
from tasks.outlook import Outlook
from tasks.recommend import findings
from tasks.recommend.budget import budget_plan
from tasks.recommend.delay import calibrate, with_delay
from tasks.recommend.facts import gather_facts
from tasks.recommend.limits import with_limits
from tasks.recommend.off_track import with_life_days
from tasks.recommend.policy import with_intervals
from tasks.recommend.reasons import interval_reasons
from tasks.recommend.renewal import renewal_plan
from tasks.recommend.schedule import with_due_dates, with_inspections
from tasks.recommend.traffic import with_traffic
from tasks.run import Run
from tasks.wording import count


@step(
    reads=(History, CohortLaws, Outlook, Impact, DeviceTests, *core("tonnage", "inspections")),
    writes=(INSPECTION_INTERVALS, INSPECTION_BUDGET, RENEWAL_PLAN),
)
def recommend(
    run: Run,
    history: History,
    laws: CohortLaws,
    outlook: Outlook,
    impact: Impact,
    device_tests: DeviceTests,
) -> None:
    """Set the inspection intervals, spread the test budget, and plan the renewals."""
    if not history.assets["is_active"].any():
        run.say("Skipped inspection intervals: no assets in service")
        return
    settings = run.settings.inspection
    race = DelayTime(settings.delay_shape, settings.detection_probability)
    facts = gather_facts(run.settings, history, laws, outlook, impact)
    facts = with_traffic(facts, run.store, run.as_of, settings)
    facts = with_life_days(facts, laws, device_tests.rows, settings)
    facts = with_limits(facts, settings)
    facts = with_inspections(facts, run.store, run.as_of)
    calibrations = calibrate(facts, history, race, settings)
    facts = with_delay(facts, calibrations, settings.delay_mean_mt)
    facts = with_due_dates(with_intervals(facts, race, settings), run.as_of)

    intervals = _intervals(facts, run.settings)
    run.write(INSPECTION_INTERVALS, intervals)
    budget = budget_plan(facts, race, settings)
    run.write(INSPECTION_BUDGET, budget)
    run.write(RENEWAL_PLAN, renewal_plan(facts, laws, run.settings, run.as_of))

    findings.flag_settings(run, facts)
    findings.flag_zeros(run, facts)
    findings.flag_calibrations(run, calibrations)
    findings.flag_intervals(run, intervals)
    findings.flag_extension(run, facts)
    findings.flag_budget(run, budget)
    shortened = int((intervals["interval_days"] < intervals["base_interval_days"]).sum())
    total = count(len(intervals), "inspection interval")
    run.say(f"Set {total}, {shortened:,} below the base (parts included)")


def _intervals(facts: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    annual_mt = pl.when("is_on_track", unit="Mt").then("annual_usage")
    is_guessed = pl.col("is_usage_assumed") | (pl.col("is_on_track") & (pl.col("unit") != "Mt"))
    rule = pl.col("own_rule").gather("binding_no")
    rows = facts.select(
        *("asset_id", "station", "asset_type", "is_active", "interval_days", "is_target_missed"),
        *("delay_mean_mt", "is_delay_calibrated", "last_inspected_on", "next_due_on", "is_overdue"),
        interval_mt=annual_mt * pl.col("interval_days") / DAYS_PER_YEAR,
        base_interval_days="base_days",
        heavy_axle_interval_days="heavy_days",
        risk_based_interval_days="risk_days",
        max_interval_days="max_days",
        binding_rule=rule,
        binding_asset_id=pl.col("asset_id").gather("binding_no"),
        reason=interval_reasons(facts, settings),
        evidence=pl.when(is_guessed)
        .then(pl.lit("assumed"))
        .when(rule == "heavy_axle_load")
        .then(pl.col("factor_evidence").gather("binding_no"))
        .otherwise("evidence"),
        expected_service_failures_per_year="service_failures",
    )
    return rows.filter("is_active").drop("is_active")
