"""The stages by which an asset comes by its interval, and what later steps are told of it."""

from dataclasses import replace

from schemas.quantities import amount, days, flag
from schemas.results.columns import EVIDENCE
from schemas.results.decisions import INTERVAL_RULES
from schemas.table import BOOLEAN, DATE, INTEGER, TEXT, Column, Table, frame


def _stage(name: str, *columns: Column) -> Table:
    return frame(name, "Row i is asset_no i.", (), *columns)


def _rule(name: str, comment: str) -> Column:
    return Column(name, TEXT, comment, required=True, one_of=INTERVAL_RULES)


_IS_ACTIVE = flag("is_active", "It gets advice: it is in service, and no stand-in for a station.")
_IS_ON_TRACK = flag("is_on_track", "Traffic wears it, whether or not there are tonnage records.")
_TRACK_KM = amount("track_km", "Its length, if it is a stretch of track rather than one unit.")
_HAS_RECENT_BREAKS = flag("has_recent_breaks", "It is within an improbable cluster of them.")
_INTERVAL_DAYS = days("interval_days", "The shortest of its own and its parts'.", required=True)
_SERVICE_FAILURES = amount("service_failures", "Expected a year at that interval.")

GROUNDS = _stage(
    "grounds",
    *(_IS_ACTIVE, _IS_ON_TRACK, _TRACK_KM),
    flag("is_usage_sure", "It has fresh records of its own: tonnes, or a machine's km."),
    flag("is_law_sure", "Its cohort's law rests on enough failures of its own."),
    amount("breaking_failures", "Expected a year: for a rail, of the families that can break."),
    amount("breaking_failures_hi", "Upper bound on that expectation."),
    replace(EVIDENCE, comment="What that rests on."),
)

TRAFFIC = _stage(
    "traffic",
    amount("cautious_mt", "Gross Mt a year, without the zeros that end the records."),
    amount("wearing_mt", "The same, weighed by axle load."),
    amount("present_mt", "Gross Mt a year, no less than in the last recorded quarter."),
    amount("before_zeros", "What leaving out those zeros multiplies traffic and defects by."),
    flag("ends_in_zeros", "That is worth a word."),
)

LIFE = _stage(
    "life",
    amount("life_days", "Off the track: its gamma-percent life, or a device's test interval."),
    flag("is_life_known", "That rests on enough data."),
    Column("is_device_target_met", BOOLEAN, "By the device's test interval."),
    Column("device_reason", TEXT, "Why the device has that interval."),
    replace(EVIDENCE, name="device_evidence"),
)

LIMITS = _stage(
    "limits",
    days("base_days", "Its base interval.", required=True),
    days("own_max_days", "The statutory maximum of its type."),
    days("max_days", "That, or its assembly's if shorter."),
    days("current_days", "The base interval within the maximum.", required=True),
    days("heavy_days", "The same, over the factor for heavy axles."),
)

RISK = _stage(
    "risk",
    amount("defects", "A year, that would break if no test found them."),
    amount("defects_hi", "Upper bound on that expectation."),
    amount("delay_mean_mt", "How long they can be found before they break."),
    amount("daily_spacing", "A day's traffic, in mean delays."),
    Column("is_delay_calibrated", BOOLEAN, "The log moved that delay."),
    flag("is_breaks_only", "The log holds only its type's breaks, so `defects` is inferred."),
    flag("is_delay_sure", "The log has enough failures found either way."),
)

RULES = _stage(
    "rules",
    amount("target", "Failures in service to accept a year."),
    flag("is_extended", "inspection.allow_extension lets it pass its base."),
    days("own_risk_days", "The longest interval that meets the target."),
    days("rules_days", "The shortest of its rules.", required=True),
    _rule("shortest_rule", "Which that is."),
    flag("is_own_target_missed", "Even that interval misses the target."),
    _HAS_RECENT_BREAKS,
)

PLAN = _stage(
    "plan",
    days("plan_days", "Its interval in the budget or cost plan. Empty if that leaves it out."),
    flag("may_lengthen", "Its records are sound enough for the plan to overrule the rules."),
)

INTERVALS = _stage(
    "intervals",
    days("policy_days", "That of the policy's plan."),
    days("recent_days", "Half of what it would have without its recent breaks."),
    days("own_days", "The interval that it needs itself.", required=True),
    _rule("own_rule", "What set that."),
    *(_INTERVAL_DAYS, _SERVICE_FAILURES),
    Column("binding_no", INTEGER, "The asset whose interval that is.", required=True),
)

INSPECTION_PLAN = _stage(
    "inspection_plan",
    *(_IS_ACTIVE, _IS_ON_TRACK, _TRACK_KM, _HAS_RECENT_BREAKS, _INTERVAL_DAYS),
    amount("untested_breaks", "A year, if its tests were as far apart as the schedule is long."),
    Column("next_due_on", DATE, "Empty where its type has no inspection on record."),
    days("cost_days", "With prices: its interval under the cost policy."),
    amount("usual_service_failures", "With prices: a year, at the base within its limits."),
    amount("cost_service_failures", "The same, at cost_days."),
    amount("usual_inspection_cost", "With prices: a year, at the base within its limits."),
    amount("cost_inspection_cost", "The same, at cost_days."),
)
