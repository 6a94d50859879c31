"""Decides how often to inspect each asset, in stages that `schemas.frames.advice` declares."""

import numpy as np
import polars as pl

from railmath.inspection.delay import DelayTime
from schemas.checking import checked
from schemas.frames import advice as stages
from schemas.results.decisions import INSPECTION_BUDGET, INSPECTION_INTERVALS
from schemas.results.plans import BREAK_RISK, POLICY_COMPARISON, RECENT_BREAKS, SCHEDULE_DAYS
from schemas.stored import core
from tasks.by_asset import beside, columns_of
from tasks.cohort_laws import CohortLaws
from tasks.declaration import step
from tasks.defect_mix import DefectMix
from tasks.device_tests import DeviceTests
from tasks.history import History
from tasks.impact import Impact
from tasks.inspection_plan import InspectionPlan
from tasks.outlook import Outlook
from tasks.recommend import findings, policy, tables
from tasks.recommend.calibration import calibrate
from tasks.recommend.grounds import grounds_of
from tasks.recommend.inspections import Inspections, due_dates
from tasks.recommend.limits import limits_of
from tasks.recommend.off_track import life_of
from tasks.recommend.plans import budget_plan, cost_plan
from tasks.recommend.recent import find_clusters
from tasks.recommend.risk import break_risk_rows, risk_of
from tasks.recommend.rules import rules_of
from tasks.recommend.traffic import traffic_of
from tasks.run import Run
from tasks.wording import count


@step(
    reads=(
        *(History, CohortLaws, Outlook, DefectMix, Impact, DeviceTests),
        *core("tonnage", "inspections"),
    ),
    writes=(
        *(InspectionPlan, INSPECTION_INTERVALS, INSPECTION_BUDGET),
        *(BREAK_RISK, RECENT_BREAKS, POLICY_COMPARISON),
    ),
)
def recommend(
    run: Run,
    history: History,
    laws: CohortLaws,
    outlook: Outlook,
    mix: DefectMix,
    impact: Impact,
    device_tests: DeviceTests,
) -> InspectionPlan:
    """Weigh each asset's risk of a break, and set its interval by the chosen policy."""
    if history.assets.filter("is_active", ~pl.col("is_stand_in")).is_empty():
        run.say("Skipped inspection intervals: no single asset is known to be in service")
        return InspectionPlan(pl.DataFrame())
    settings = run.settings.inspection
    delay = DelayTime(settings.delay_shape, settings.detection_probability)

    assets = beside(history.assets, columns_of(outlook), columns_of(impact))
    grounds = grounds_of(assets, laws, outlook, mix.breaking, run.settings)
    assets = beside(assets, checked(stages.GROUNDS, grounds))
    traffic = checked(stages.TRAFFIC, traffic_of(assets, run.store, run.as_of, settings))
    life = checked(stages.LIFE, life_of(assets, laws, device_tests.rows, settings))
    limits = checked(stages.LIMITS, limits_of(beside(assets, traffic, life), settings))

    inspections = Inspections(run.store, assets, run.as_of, settings)
    calibrations = calibrate(
        beside(assets, traffic, limits), history, mix, inspections, delay, settings
    )
    risk = checked(stages.RISK, risk_of(beside(assets, traffic, limits), mix, calibrations, delay))
    clusters = find_clusters(beside(assets, limits, risk), history, mix, delay, settings)
    rules = rules_of(beside(assets, life, limits, risk), clusters, delay, settings)
    rules = checked(stages.RULES, rules)

    by_policy = _weigh_policies(run, beside(assets, limits, risk, rules), delay)
    chosen = beside(assets, traffic, life, limits, risk, rules, by_policy[settings.policy])
    chosen = chosen.with_columns(last_inspected_on=inspections.last_days())
    chosen = chosen.with_columns(**due_dates(run.as_of))
    intervals, recent = (
        tables.interval_rows(chosen, run.settings),
        tables.cluster_rows(chosen, clusters),
    )
    run.write(INSPECTION_INTERVALS, intervals)
    run.write(RECENT_BREAKS, recent)
    run.write(BREAK_RISK, break_risk_rows(assets, mix, calibrations))

    findings.flag_clusters(run, recent)
    findings.flag_settings(run, assets)
    findings.flag_records(run, chosen, inspections)
    findings.flag_calibrations(run, calibrations)
    findings.flag_intervals(run, intervals)
    shortened = int((intervals["interval_days"] < intervals["base_interval_days"]).sum())
    total = count(len(intervals), "inspection interval")
    run.say(f"Set {total}, {shortened:,} below the base (parts included)")
    return _handed_on(run, chosen, by_policy.get("cost"), delay)


def _weigh_policies(run: Run, facts: pl.DataFrame, delay: DelayTime) -> dict[str, pl.DataFrame]:
    """The intervals under each policy. That of cost needs prices."""
    plans = {"budget": checked(stages.PLAN, budget_plan(facts, delay, run.settings.inspection))}
    if run.settings.costs.inspection and run.settings.costs.service_failure:
        plans["cost"] = checked(stages.PLAN, cost_plan(facts, delay, run.settings))
    by_policy = {
        name: policy.intervals_under(name, plans.get(name), facts, delay)
        for name in ("rules", *plans)
    }
    chosen = run.settings.inspection.policy
    by_policy[chosen] = checked(stages.INTERVALS, by_policy[chosen])
    days = {name: rows["interval_days"].to_numpy() for name, rows in by_policy.items()}
    days = {"base": facts["current_days"].to_numpy(), **days}
    run.write(POLICY_COMPARISON, policy.compare(facts, days, delay, run.settings))
    budget = tables.budget_rows(beside(facts, plans["budget"]), delay)
    run.write(INSPECTION_BUDGET, budget)
    findings.flag_budget(run, budget)
    return by_policy


def _handed_on(
    run: Run, chosen: pl.DataFrame, cheapest: pl.DataFrame | None, delay: DelayTime
) -> InspectionPlan:
    costs = run.settings.costs
    rows = chosen.select(name for name in stages.INSPECTION_PLAN.names if name in chosen.columns)
    untested = policy.service_failures(chosen, np.array(SCHEDULE_DAYS), delay)
    rows = rows.with_columns(untested_breaks=untested)
    if costs.priced_types:
        usual = policy.usual_days(chosen)
        days = (chosen if cheapest is None else cheapest)["interval_days"].to_numpy()
        rows = rows.with_columns(
            cost_days=days,
            usual_service_failures=policy.service_failures(chosen, usual, delay),
            cost_service_failures=policy.service_failures(chosen, days, delay),
            usual_inspection_cost=policy.inspection_cost(chosen, usual, costs),
            cost_inspection_cost=policy.inspection_cost(chosen, days, costs),
        )
    return InspectionPlan(rows)
