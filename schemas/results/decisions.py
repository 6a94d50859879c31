"""Axle-load impact, inspection intervals, the budget and renewals."""

from dataclasses import replace

from schemas.quantities import amount, days, flag
from schemas.results.columns import ASSET_ID, ASSET_TYPE, DESIGN, EVIDENCE, STATION, UNIT
from schemas.table import BOOLEAN, DATE, NUMBER, TEXT, Column, mart, not_above

INTERVAL_RULES = (
    "base_interval",
    "statutory_maximum",
    "heavy_axle_load",
    "service_failure_target",
    "gamma_percent_life",
    "device_test",
    "recent_breaks",
    "budget_plan",
    "cost_plan",
)
RENEWAL_RULES = (
    "failures_per_km",
    "tonnage_norm",
    "service_life",
    "failure_rate",
    "stress_limit",
    "planned",
)

INSPECTION_INTERVALS = mart(
    "inspection_intervals",
    "An asset in service, with how often to inspect it and why.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    ASSET_TYPE,
    days("interval_days", "The advised interval, by inspection.policy.", required=True),
    amount("interval_mt", "Gross Mt expected in that time; empty off track."),
    days("base_interval_days", "The asset's own interval, or its traffic band's."),
    days("heavy_axle_interval_days", "The usual interval over a heavy-axle factor."),
    days(
        "risk_based_interval_days",
        "The longest interval, up to ten years, that meets the target of service failures; for a "
        "machine its gamma-percent life, for a device its test interval. An assembly's is its "
        "parts' shortest. Empty with no law.",
    ),
    days("recent_breaks_interval_days", "Half of what it would be, after a cluster of breaks."),
    days("policy_interval_days", "That of the budget or cost plan, if inspection.policy names it."),
    days("max_interval_days", "Its statutory maximum or its assembly's, if any."),
    Column("binding_rule", TEXT, "The rule that set it.", required=True, one_of=INTERVAL_RULES),
    Column("binding_asset_id", TEXT, "The asset whose rule that is: this one, or a part of it."),
    Column("reason", TEXT, "Why, in one sentence.", required=True),
    replace(
        EVIDENCE,
        comment="What the heavy-axle factor rests on where that binds, and otherwise the "
        "risk-based interval; assumed if the usage is.",
    ),
    amount(
        "expected_service_failures_per_year",
        "Failures a year that inspections at this interval miss, for assets on a track. An "
        "assembly's figure leaves out its parts, so the column can be summed.",
    ),
    flag("is_target_missed", "Even the shortest interval misses the target."),
    amount("delay_mean_mt", "Mean Mt for which a defect can be found before it breaks."),
    Column("is_delay_calibrated", BOOLEAN, "That figure comes from found_by; else it is assumed."),
    Column("last_inspected_on", DATE, "When all of it was last inspected; empty if not on record."),
    Column(
        "next_due_on",
        DATE,
        "The last inspection plus the interval. If it has had none: installed_on plus the interval "
        "while that is ahead, else as_of. Empty when no asset of its type has one on record.",
    ),
    Column(
        "is_overdue",
        BOOLEAN,
        "The due date is before as_of, or it was never inspected and is not new. Empty with no "
        "due date.",
    ),
    rules=(
        not_above("interval_days", "max_interval_days"),
        not_above("interval_days", "heavy_axle_interval_days"),
        not_above("interval_days", "recent_breaks_interval_days"),
        not_above("last_inspected_on", "next_due_on"),
    ),
)

INSPECTION_BUDGET = mart(
    "inspection_budget",
    "A rail section, with its share of the test-km when they are spread to minimise breaks. "
    "It may pass the base, but never the statutory maximum or the heavy-axle interval.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    amount("length_km", "Its length, km."),
    days("current_interval_days", "The base interval, within the statutory maximum."),
    days("optimal_interval_days", "The interval in the plan."),
    amount("current_service_failures", "Expected breaks a year at the current interval."),
    amount("optimal_service_failures", "Expected breaks a year in the plan."),
    amount("current_test_km", "Km tested a year at the current interval."),
    amount("optimal_test_km", "Km tested a year in the plan."),
)

RENEWAL_PLAN = mart(
    "renewal_plan",
    "An asset in service that wears out, with when it is due for renewal. Assemblies are renewed "
    "by their parts, and have a row only under a tonnage norm, a stress limit or a plan.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    ASSET_TYPE,
    Column("due_on", DATE, "When it is due: as_of if already; empty if too far or not known."),
    Column("due_on_lo", DATE, "Earlier bound, for the uncertainty of the law and the asset."),
    Column("due_on_hi", DATE, "Later bound; empty if over 100 years away."),
    amount("remaining_usage", "Gross usage left until then; 0 if already due."),
    amount("remaining_usage_lo", "Lower bound on that usage."),
    amount("remaining_usage_hi", "Upper bound on that usage."),
    UNIT,
    amount(
        "failures_per_km",
        "A rail section's failures per km since laying, of the families that count towards "
        "renewal: those logged, and those expected where the log was not kept. Over at least a km.",
    ),
    Column("norm_due_on", DATE, "When it reaches the tonnage norm, whether or not that binds."),
    Column("planned_on", DATE, "Its next planned renewal, from the renewals dataset."),
    Column("project_id", TEXT, "The row of renewal_projects that it is in."),
    Column("binding_rule", TEXT, "The rule reached first.", required=True, one_of=RENEWAL_RULES),
    Column("reason", TEXT, "Why, in one sentence.", required=True),
    EVIDENCE,
    rules=(not_above("as_of", "due_on"),),
)

AXLE_LOAD_IMPACT = mart(
    "axle_load_impact",
    "A rail section, turnout or element under one axle load, against the reference load. A "
    "turnout shows the worst of its elements. There are no observed rows without weighings.",
    ("asset_id", "scenario", "axle_load_t"),
    ASSET_ID,
    Column("scenario", TEXT, "Whose load this is.", required=True, one_of=("observed", "planned")),
    Column(
        "axle_load_t",
        NUMBER,
        "The planned load, or the traffic's governing load: the mean of its heaviest part.",
        required=True,
    ),
    STATION,
    ASSET_TYPE,
    DESIGN,
    amount("life_ratio", "Life in gross tonnes over that at the reference; whole mix."),
    amount("reliability", "The share that then outlives the old mean life; 0.5 before.", 1),
    amount("hazard_ratio", "Hazard at the old mean life, over that at the reference."),
    Column(
        "inspection_factor",
        NUMBER,
        "How many times as often to inspect: the hazard ratio at axle_load_t, and for a turnout "
        "and its elements no less than the published factor.",
        at_least=1,
    ),
    amount("stress_to_limit", "The 0.994 stress over its limit, where it is known."),
    Column(
        "exceeds_stress_limit",
        BOOLEAN,
        "That stress is over the limit. Empty where nothing measured decides it.",
    ),
    Column("is_extrapolated", BOOLEAN, "The load is above any measured: 25 t, as published."),
    flag("is_network_mix", "Its track has no weighings, so it took the network's."),
    flag("is_design_assumed", "Its design is unknown, so it took the cautious figures."),
    Column("advice", TEXT, "What to do, in words.", required=True),
    EVIDENCE,
)

TABLES = (INSPECTION_INTERVALS, INSPECTION_BUDGET, RENEWAL_PLAN, AXLE_LOAD_IMPACT)
