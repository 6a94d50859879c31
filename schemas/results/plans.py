"""Break risk, and the plans that follow from it: policies, costs, test runs and projects."""

from dataclasses import replace

import polars as pl

from schemas.quantities import amount, days, flag, tally
from schemas.results.columns import ASSET_ID, ASSET_TYPE, STATION, UNIT
from schemas.table import DATE, INTEGER, NUMBER, TEXT, Column, Rule, mart, not_above

SCHEDULE_DAYS = 90
ALL_FAMILIES = "(all)"
POLICIES = ("base", "rules", "budget", "cost")

_TRACK = Column("track_id", TEXT, "The track.")
_KM_FROM = Column("km_from", NUMBER, "Where it starts, km.")
_KM_TO = Column("km_to", NUMBER, "Where it ends, km.")
_KM_ORDER = not_above("km_from", "km_to")
_FIRST_STATION = replace(STATION, comment="The station of its first section.")
_CURRENCY = Column("currency", TEXT, "That of the costs.")

BREAK_RISK = mart(
    "break_risk",
    "A family of defects on a type of track asset, with how likely and how soon it breaks.",
    ("asset_type", "family"),
    ASSET_TYPE,
    Column("family", TEXT, "The family, or (all) where defects are not told apart.", required=True),
    tally("found_in_service", "Logged failures that no inspection found in time."),
    tally("found_by_inspection", "Those that one did."),
    amount("break_chance", "The share that would break if no test ever found them.", at_most=1),
    amount("delay_mean_mt", "Mean Mt for which those can be found before they break."),
    flag("is_calibrated", "Both come from found_by; else they are assumed."),
    amount("expected_defects", "On the whole network, in the next 365 days."),
)

RECENT_BREAKS = mart(
    "recent_breaks",
    "An asset within an improbable cluster of recent failures in service. Its interval is at "
    "least halved.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    ASSET_TYPE,
    *(_TRACK, _KM_FROM, _KM_TO),
    Column("cluster_id", TEXT, "The first asset of the cluster.", required=True),
    Column("breaks", INTEGER, "Failures in service in the whole cluster.", True, at_least=2),
    Column("first_break_on", DATE, "The earliest of them.", required=True),
    Column("last_break_on", DATE, "The latest.", required=True),
    amount("expected_breaks", "How many were to be expected there in inspection.recent_days."),
    amount("chance", "That of so many or more by luck alone.", at_most=1),
    days("interval_days", "The asset's interval now."),
    rules=(not_above("first_break_on", "last_break_on"), not_above("last_break_on", "as_of")),
)

POLICY_COMPARISON = mart(
    "policy_comparison",
    "A way to set the intervals, with what it takes and gives in the next 365 days. The cost "
    "policy has a row only with prices.",
    ("policy",),
    Column("policy", TEXT, "base is the base intervals alone.", required=True, one_of=POLICIES),
    flag("is_chosen", "It sets interval_days."),
    amount("test_km", "Km of rail tested."),
    amount("rail_breaks", "Rails expected to break in service."),
    amount("service_failures", "The same, with all other assets on a track."),
    amount("annual_cost", "Inspections and failures of the types with prices; no renewals."),
    _CURRENCY,
)

INSPECTION_SCHEDULE = mart(
    "inspection_schedule",
    "A run of the rail test crews in the next 90 days: a stretch of one track on one day.",
    ("planned_on", "track_id", "km_from"),
    Column("planned_on", DATE, "The day of the run.", required=True),
    *(replace(column, required=True) for column in (_TRACK, _KM_FROM, _KM_TO)),
    amount("length_km", "Its length, km."),
    _FIRST_STATION,
    Column("due_on", DATE, "When its most urgent section is due, if the runs before it are made."),
    tally("days_late", "How long after that it comes; 0 if in time."),
    days("interval_days", "The shortest interval of its sections."),
    Column("reason", TEXT, "Why then, in one sentence.", required=True),
    rules=(
        _KM_ORDER,
        Rule(
            "planned_on",
            f"must be within the {SCHEDULE_DAYS} days after as_of",
            (pl.col("planned_on") - pl.col("as_of")).dt.total_days().is_between(1, SCHEDULE_DAYS),
        ),
    ),
)

RENEWAL_PROJECTS = mart(
    "renewal_projects",
    "Neighbouring rail sections that fall due together within renewal.project_years.",
    ("project_id",),
    Column("project_id", TEXT, "The asset_id of its first section.", required=True),
    Column("project_rank", INTEGER, "1 avoids the most failures.", required=True, at_least=1),
    _FIRST_STATION,
    *(_TRACK, _KM_FROM, _KM_TO),
    amount("length_km", "Of its sections, km."),
    tally("sections", "How many it joins."),
    Column("due_on", DATE, "When the first of them is due.", required=True),
    flag("is_planned", "The renewals dataset already plans it."),
    amount("failures_avoided", "In the five years after due_on. Empty where no law shows wear."),
    amount("cost", "At the price of costs.renewal; empty with none."),
    _CURRENCY,
    rules=(_KM_ORDER, not_above("as_of", "due_on")),
)

COST_PLAN = mart(
    "cost_plan",
    "An asset whose type has prices, with its cheapest interval and renewal age.",
    ("asset_id",),
    ASSET_ID,
    STATION,
    ASSET_TYPE,
    days(
        "interval_days",
        "The cheapest within its limits: what the cost policy sets. Without prices for both an "
        "inspection and a failure in service, the interval in force.",
    ),
    amount("renewal_usage", "The age at which to renew. Empty if no age within the data pays."),
    UNIT,
    Column("renewal_on", DATE, "When it reaches that age: as_of if already, or if over stress."),
    amount(
        "annual_cost_now",
        "Inspections, failures and renewals as an even yearly sum, at its base interval within "
        "its limits, and renewed as in renewal_plan.",
    ),
    amount("annual_cost_planned", "The same, at this interval and renewal age."),
    _CURRENCY,
    rules=(not_above("as_of", "renewal_on"),),
)

TABLES = (
    *(BREAK_RISK, RECENT_BREAKS, POLICY_COMPARISON),
    *(INSPECTION_SCHEDULE, RENEWAL_PROJECTS, COST_PLAN),
)
