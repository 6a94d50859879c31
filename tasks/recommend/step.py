"""The decisions: when to inspect, where to spend the tests, and when to renew."""

import polars as pl

from railmath.inspection import DelayTime
from schemas.checking import checked
from schemas.frames.advice import DELAY, GROUNDS, LIFE, LIMITS, RULES, TESTED, TRAFFIC
from schemas.results import plans
from schemas.results.decisions import INSPECTION_BUDGET, INSPECTION_INTERVALS, RENEWAL_PLAN
from schemas.stored import core
from tasks.cohort_laws import CohortLaws
from tasks.declaration import step
from tasks.device_tests import DeviceTests
from tasks.history import DAYS_PER_YEAR, History
from tasks.impact import Impact
from tasks.outlook import Outlook
from tasks.recommend import findings
from tasks.recommend.budget import budget_plan
from tasks.recommend.delay import calibrate, delay_of
from tasks.recommend.facts import beside, grounds_of
from tasks.recommend.limits import limits_of
from tasks.recommend.off_track import life_of
from tasks.recommend.policy import rules_of
from tasks.recommend.reasons import interval_reasons
from tasks.recommend.renewal import renewal_plan
from tasks.recommend.schedule import due_dates, tests_of
from tasks.recommend.traffic import traffic_of
from tasks.run import Run
from tasks.wording import count


@step(
    reads=(History, CohortLaws, Outlook, Impact, DeviceTests, *core("tonnage", "inspections")),
    writes=(INSPECTION_INTERVALS, INSPECTION_BUDGET, RENEWAL_PLAN, *plans.TABLES),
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
    delay = DelayTime(settings.delay_shape, settings.detection_probability)
    assets = history.assets.with_columns(**vars(outlook), **vars(impact))
    assets = beside(assets, checked(GROUNDS, grounds_of(assets, history, laws, run.settings)))
    traffic = checked(TRAFFIC, traffic_of(assets, run.store, run.as_of, settings))
    life = checked(LIFE, life_of(assets, laws, device_tests.rows, settings))
    limits = checked(LIMITS, limits_of(beside(assets, traffic, life), settings))
    tested = checked(TESTED, tests_of(beside(assets, limits), run.store, run.as_of))
    calibrations = calibrate(beside(assets, traffic, tested), history, delay, settings)
    delays = checked(DELAY, delay_of(beside(assets, traffic), calibrations, settings.delay_mean_mt))
    rules = checked(RULES, rules_of(beside(assets, traffic, life, limits, delays), delay, settings))

    intervals = _intervals(beside(assets, traffic, life, limits, tested, delays, rules), run)
    run.write(INSPECTION_INTERVALS, intervals)
    budget = budget_plan(beside(assets, traffic, limits, delays), delay, settings)
    run.write(INSPECTION_BUDGET, budget)
    assets = assets.with_columns(evidence=rules["risk_evidence"])
    run.write(RENEWAL_PLAN, renewal_plan(assets, laws, run.settings, run.as_of))

    findings.flag_settings(run, assets)
    findings.flag_zeros(run, beside(assets, traffic))
    findings.flag_calibrations(run, calibrations)
    findings.flag_intervals(run, intervals)
    findings.flag_extension(run, beside(assets, rules))
    findings.flag_budget(run, budget)
    shortened = int((intervals["interval_days"] < intervals["base_interval_days"]).sum())
    total = count(len(intervals), "inspection interval")
    run.say(f"Set {total}, {shortened:,} below the base (parts included)")


def _intervals(facts: pl.DataFrame, run: Run) -> pl.DataFrame:
    annual_mt = pl.when("is_on_track", unit="Mt").then("annual_usage")
    is_guessed = pl.col("is_usage_assumed") | (pl.col("is_on_track") & (pl.col("unit") != "Mt"))
    rule = pl.col("own_rule").gather("binding_no")
    rows = facts.select(
        *("asset_id", "station", "asset_type", "is_active", "interval_days", "is_target_missed"),
        *("delay_mean_mt", "is_delay_calibrated", "last_inspected_on"),
        **due_dates(run.as_of),
        interval_mt=annual_mt * pl.col("interval_days") / DAYS_PER_YEAR,
        base_interval_days="base_days",
        heavy_axle_interval_days="heavy_days",
        risk_based_interval_days="risk_days",
        max_interval_days="max_days",
        binding_rule=rule,
        binding_asset_id=pl.col("asset_id").gather("binding_no"),
        reason=interval_reasons(facts, run.settings),
        evidence=pl.when(is_guessed)
        .then(pl.lit("assumed"))
        .when(rule == "heavy_axle_load")
        .then(pl.col("factor_evidence").gather("binding_no"))
        .otherwise("risk_evidence"),
        expected_service_failures_per_year="service_failures",
    )
    return rows.filter("is_active").drop("is_active")
