"""Axle-load impact, inspection intervals, the budget and renewals."""

from dataclasses import replace

from schemas.results.columns import ASSET_ID, ASSET_TYPE, DESIGN, EVIDENCE, STATION, UNIT
from schemas.table import BOOLEAN, DATE, INTEGER, NUMBER, TEXT, Column, mart

INTERVAL_RULES = (
    "base_interval",
    "statutory_maximum",
    "heavy_axle_load",
    "service_failure_target",
    "gamma_percent_life",
    "device_test",
)
RENEWAL_RULES = ("failures_per_km", "tonnage_norm", "service_life")

INSPECTION_INTERVALS = mart(
    "inspection_intervals",
    "An asset in service, with how often to inspect it and why.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    ASSET_TYPE,
    Column("interval_days", INTEGER, "The advised interval: the shortest rule.", required=True),
    Column("interval_mt", NUMBER, "Gross Mt expected in that time; empty off track."),
    Column("base_interval_days", INTEGER, "The asset's own interval, or its traffic band's."),
    Column("heavy_axle_interval_days", INTEGER, "The usual interval over a heavy-axle factor."),
    Column(
        "risk_based_interval_days",
        INTEGER,
        "The longest interval, up to ten years, that meets the target of service failures; for a "
        "machine its gamma-percent life, for a device its test interval. An assembly's is its "
        "parts' shortest. Empty with no law.",
    ),
    Column("max_interval_days", INTEGER, "Its statutory maximum or its assembly's, if any."),
    Column("binding_rule", TEXT, "The rule that set the interval.", one_of=INTERVAL_RULES),
    Column("binding_asset_id", TEXT, "The asset whose rule that is: this one, or a part of it."),
    Column("reason", TEXT, "Why, in one sentence."),
    replace(
        EVIDENCE,
        comment="What the heavy-axle factor rests on where that binds, and otherwise the "
        "risk-based interval; assumed if the usage is.",
    ),
    Column(
        "expected_service_failures_per_year",
        NUMBER,
        "Failures a year that inspections at this interval miss, for assets on a track. An "
        "assembly's figure leaves out its parts, so the column can be summed.",
    ),
    Column("is_target_missed", BOOLEAN, "Even the shortest interval misses the target."),
    Column("delay_mean_mt", NUMBER, "Mean Mt for which a defect can be found before it breaks."),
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
)

INSPECTION_BUDGET = mart(
    "inspection_budget",
    "A rail section, with its share of the test-km when they are spread to minimise breaks. "
    "Advice beside inspection_intervals: it may pass the base, but never the statutory maximum.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    Column("length_km", NUMBER, "Its length, km."),
    Column("current_interval_days", INTEGER, "The base interval, within the statutory maximum."),
    Column("optimal_interval_days", INTEGER, "The interval in the plan."),
    Column("current_service_failures", NUMBER, "Expected breaks a year at the current interval."),
    Column("optimal_service_failures", NUMBER, "Expected breaks a year in the plan."),
    Column("current_test_km", NUMBER, "Km tested a year at the current interval."),
    Column("optimal_test_km", NUMBER, "Km tested a year in the plan."),
)

RENEWAL_PLAN = mart(
    "renewal_plan",
    "An asset in service that wears out, with when it is due for renewal. Assemblies are renewed "
    "by their parts, and have a row only under a tonnage norm.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    ASSET_TYPE,
    Column("due_on", DATE, "When it is due: as_of if already; empty if over 100 years away."),
    Column("due_on_lo", DATE, "Earlier bound, for the uncertainty of the law and the asset."),
    Column("due_on_hi", DATE, "Later bound; empty if over 100 years away."),
    Column("remaining_usage", NUMBER, "Gross usage left until then; 0 if already due."),
    Column("remaining_usage_lo", NUMBER, "Lower bound on that usage."),
    Column("remaining_usage_hi", NUMBER, "Upper bound on that usage."),
    UNIT,
    Column(
        "failures_per_km",
        NUMBER,
        "A rail section's failures per km since laying: those logged, and those expected before "
        "the log began.",
    ),
    Column("norm_due_on", DATE, "When it reaches the tonnage norm, whether or not that binds."),
    Column("binding_rule", TEXT, "The rule that it reaches first.", one_of=RENEWAL_RULES),
    Column("reason", TEXT, "Why, in one sentence."),
    EVIDENCE,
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
    Column("life_ratio", NUMBER, "Life in gross tonnes over that at the reference; whole mix."),
    Column("reliability", NUMBER, "The share that then outlives the old mean life; 0.5 before."),
    Column("hazard_ratio", NUMBER, "Hazard at the old mean life, over that at the reference."),
    Column(
        "inspection_factor",
        NUMBER,
        "How many times as often to inspect: the hazard ratio at axle_load_t, and for a turnout "
        "and its elements no less than the published factor.",
    ),
    Column("stress_to_limit", NUMBER, "The 0.994 stress over its limit, where it is known."),
    Column(
        "exceeds_stress_limit",
        BOOLEAN,
        "That stress is over the limit. Empty where nothing measured decides it.",
    ),
    Column("is_extrapolated", BOOLEAN, "The load is above any measured: 25 t, as published."),
    Column("is_network_mix", BOOLEAN, "Its track has no weighings, so it took the network's."),
    Column("is_design_assumed", BOOLEAN, "Its design is unknown, so it took the cautious figures."),
    Column("advice", TEXT, "What to do, in words."),
    EVIDENCE,
)

TABLES = (INSPECTION_INTERVALS, INSPECTION_BUDGET, RENEWAL_PLAN, AXLE_LOAD_IMPACT)
