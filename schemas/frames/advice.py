"""The stages of the advice. In each, row i is asset_no i."""

from schemas.quantities import amount, days, flag
from schemas.results.columns import EVIDENCE
from schemas.table import BOOLEAN, DATE, INTEGER, TEXT, Column, Table, frame, not_above


def _stage(name: str, *columns: Column) -> Table:
    names = {column.name for column in columns}
    limits = [("current_days", "max_days"), ("interval_days", "own_days")]
    rules = tuple(not_above(*pair) for pair in limits if names.issuperset(pair))
    return frame(name, "Row i is asset_no i.", (), *columns, rules=rules)


GROUNDS = _stage(
    "grounds",
    flag("is_on_track", "Traffic wears it, whether or not there are tonnage records."),
    flag("is_usage_sure", "It has fresh records of its own: tonnes, or a machine's km."),
    flag("is_law_sure", "Its cohort's law rests on enough failures of its own."),
    flag("is_log_live", "The failure log has not fallen silent."),
    amount("track_km", "Its length, if it is a stretch of track rather than one unit."),
)

TRAFFIC = _stage(
    "traffic",
    amount("cautious_mt", "Gross Mt a year, without the zeros that end the records."),
    amount("wearing_mt", "The same, weighed by axle load."),
    amount("present_mt", "Gross Mt a year, no less than in the last recorded quarter."),
    flag("ends_in_zeros", "Its tonnage records do."),
    amount("defects", "Expected a year at that traffic."),
    amount("defects_hi", "Upper bound on that expectation."),
)

LIFE = _stage(
    "life",
    amount("life_days", "Off the track: its gamma-percent life, or a device's test interval."),
    flag("is_life_known", "That rests on enough data."),
    Column("is_device_target_met", BOOLEAN, "By the device's test interval."),
    Column("device_reason", TEXT, "Why the device has that interval."),
    Column("device_evidence", TEXT, "What it rests on.", one_of=EVIDENCE.one_of),
)

LIMITS = _stage(
    "limits",
    days("base_days", "Its base interval."),
    days("own_max_days", "The statutory maximum of its type."),
    days("max_days", "That, or its assembly's if shorter."),
    days("current_days", "The base interval within the maximum."),
)

TESTED = _stage(
    "tested",
    Column("last_inspected_on", DATE, "When all of it was last inspected."),
    amount("tested_days", "The interval that it was tested at in the past."),
)

DELAY = _stage(
    "delay",
    amount("delay_mean_mt", "How long a defect can be found before it breaks."),
    Column("is_delay_calibrated", BOOLEAN, "The log moved that figure."),
    flag("is_delay_sure", "The log has enough failures found either way."),
    amount("daily_spacing", "A day's traffic, in mean delays."),
)

RULES = _stage(
    "rules",
    amount("target", "Failures in service to accept a year."),
    flag("is_extended", "It may pass its base."),
    days("heavy_days", "The interval for its axle loads."),
    days("risk_days", "The longest that meets the target, with its parts."),
    days("own_days", "The shortest of its own rules."),
    Column("own_rule", TEXT, "Which that is.", required=True),
    flag("is_own_target_missed", "Even that interval misses the target."),
    days("interval_days", "The shortest of its own and its parts'."),
    Column("binding_no", INTEGER, "The asset whose interval that is.", required=True),
    flag("is_target_missed", "By it or by a part."),
    Column("risk_evidence", TEXT, "What risk_days rests on.", one_of=EVIDENCE.one_of),
    amount("service_failures", "Expected a year at that interval."),
)
