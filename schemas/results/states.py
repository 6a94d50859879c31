"""Defect families, rail states and device reliability."""

from dataclasses import replace
from typing import get_args

import polars as pl

from schemas.results.columns import ASSET_ID, COHORT, EVIDENCE, STATION
from schemas.settings.states import EntryLaw, Repair
from schemas.table import BOOLEAN, INTEGER, NUMBER, TEXT, Column, Rule, mart, not_above


def _amount(name: str, comment: str) -> Column:
    return Column(name, NUMBER, comment, at_least=0)


def _share(name: str, comment: str) -> Column:
    return Column(name, NUMBER, comment, at_least=0, at_most=1 + _ROUNDING)


def _count(name: str, comment: str) -> Column:
    return Column(name, INTEGER, comment, required=True, at_least=0)


def _rank(name: str, comment: str) -> Column:
    return Column(name, INTEGER, comment, at_least=1)


def _bounded(column: Column) -> tuple[Column, ...]:
    sides = {"lo": "Lower", "hi": "Upper"}.items()
    bounds = ((f"{column.name}_{side}", f"{word} bound on {column.name}.") for side, word in sides)
    return column, *(replace(column, name=name, comment=comment) for name, comment in bounds)


def _within_bounds(*names: str) -> tuple[Rule, ...]:
    return tuple(r for n in names for r in (not_above(f"{n}_lo", n), not_above(n, f"{n}_hi")))


_ROUNDING = 1e-6
_TOTAL = pl.col("sound_probability") + pl.col("degraded_probability") + pl.col("limit_probability")
_OVER_STATES = pl.col("probability").sum().over("cohort", "tonnage_mt")
_SUMS_TO_ONE = Rule(
    "sound_probability", "must make 1 with the other two", (_TOTAL - 1).abs() < 1e-3
)

_FAMILY = Column("defect_family", TEXT, "The family of defects, as in the rail graph.")
_RAIL_KM = _amount("rail_km", "Length of the station's rail sections in service, km.")
_LIMIT_ENTRIES = _amount(
    "limit_entries_per_km_year", "Rails that reach a limit state, per km and year."
)
_DEFECTS = _amount("defects_per_km_year", "New defects per km and year, by the forecast.")
_OUTLOOK = (
    _count(
        "horizon_days",
        "Days after as_of; 0 is now. Probabilities are for that day, and yearly rates are "
        "averages from now until then.",
    ),
    _RAIL_KM,
    _share("sound_probability", "That one rail, picked at random, has no defect."),
    *_bounded(_share("degraded_probability", "That it has a defect under which traffic runs.")),
    *_bounded(_share("limit_probability", "That it is in a limit state, which stops traffic.")),
    *_bounded(_DEFECTS),
    *_bounded(_LIMIT_ENTRIES),
    _amount("grinding_per_km_year", "Rails ground to remove a defect, per km and year."),
    _amount("weld_repairs_per_km_year", "Weld repairs per km and year."),
    _amount("replacements_per_km_year", "Single rails replaced, per km and year."),
    _amount("other_repairs_per_km_year", "Fishplates and lubrication, per km and year."),
    EVIDENCE,
)

_OUTLOOK_RULES = (
    _SUMS_TO_ONE,
    *_within_bounds("degraded_probability", "limit_probability"),
    *_within_bounds(_DEFECTS.name, _LIMIT_ENTRIES.name),
)
_CAN_BREAK = Column("can_break", BOOLEAN, "Whether the family can break a rail.", required=True)

DEFECT_MIX = mart(
    "defect_mix",
    "A family's part in the defects of a rail section in service. Empty if no defect has a code.",
    ("asset_id", "defect_family"),
    ASSET_ID,
    _FAMILY,
    STATION,
    _CAN_BREAK,
    _count("n_defects", "Logged on the section, or on earlier rails in its place."),
    *_bounded(_share("share", "Of its defects in the next 365 days. The families' sum to 1.")),
    _amount("expected_defects", "That share of the section's forecast for 365 days."),
    EVIDENCE,
    rules=_within_bounds("share"),
)

RAIL_STATES = mart(
    "rail_states",
    "The probability that one rail of a cohort is in a state, at a tonnage since laying.",
    ("cohort", "tonnage_mt", "state"),
    COHORT,
    _amount("tonnage_mt", "Equivalent Mt that the section has carried."),
    _count("state", "The state in the rail graph: 0 is sound, 1 to 35 are defects."),
    _FAMILY,
    _share("probability", "For one rail. It sums to 1 over the states."),
    Column("is_limit_state", BOOLEAN, "Whether the state stops traffic.", required=True),
    _amount("annual_mt", "The cohort's mean traffic, which turns repair times into Mt."),
    Column(
        "is_extrapolated",
        BOOLEAN,
        "Whether the log saw none of its sections this old.",
        required=True,
    ),
    EVIDENCE,
    rules=(Rule("probability", "must sum to 1", (_OVER_STATES - 1).abs() < _ROUNDING),),
)

RAIL_INTENSITIES = mart(
    "rail_intensities",
    "An edge of the rail graph, as calibrated for a cohort.",
    ("cohort", "from_state", "to_state"),
    COHORT,
    _count("from_state", "The state that a rail leaves."),
    _count("to_state", "The state that it enters."),
    Column("kind", TEXT, "What the edge is.", one_of=("entry", "progression", "repair")),
    _FAMILY,
    Column("repair", TEXT, "For a repair, the work done.", one_of=get_args(Repair)),
    Column(
        "law",
        TEXT,
        "How it varies with tonnage: exponential, normal or weibull.",
        one_of=get_args(EntryLaw),
    ),
    _amount("tonnage_mt", "For an entry, the tonnage at which the intensity is quoted."),
    _amount("intensity", "Transitions of one rail per unit."),
    _amount("intensity_lo", "Lower bound, where it rests on the cohort's own data."),
    _amount("intensity_hi", "Upper bound, where it rests on the cohort's own data."),
    Column(
        "unit", TEXT, "Mt for an entry or a progression, day for a repair.", one_of=("Mt", "day")
    ),
    _count("n_defects", "The cohort's logged defects that bear on this edge."),
    EVIDENCE,
    rules=_within_bounds("intensity"),
)

STATION_RAIL_STATES = mart(
    "station_rail_states",
    "The state of a station's rails and the repairs that they need, under present maintenance.",
    ("station", "horizon_days"),
    STATION,
    *_OUTLOOK,
    rules=_OUTLOOK_RULES,
)

RAIL_SCENARIOS = mart(
    "rail_scenarios",
    "The state of a station's rails under a maintenance scenario, or under the baseline.",
    ("station", "scenario", "horizon_days"),
    STATION,
    Column("scenario", TEXT, "baseline, or the name of a scenario in the settings.", required=True),
    *_OUTLOOK,
    rules=_OUTLOOK_RULES,
)

RAIL_DEFECT_RISKS = mart(
    "rail_defect_risks",
    "What a family of defects adds to a station's risk in the next 365 days.",
    ("station", "defect_family"),
    STATION,
    _FAMILY,
    _CAN_BREAK,
    _RAIL_KM,
    _count("n_defects", "Logged on those sections, or on earlier rails in their place."),
    *_bounded(_DEFECTS),
    _LIMIT_ENTRIES,
    _share("risk_share", "Its share of the station's rails that reach a limit state."),
    _rank("risk_rank", "1 for the family with the largest share."),
    EVIDENCE,
    rules=_within_bounds("defects_per_km_year"),
)

_DESIGN = Column("design", TEXT, "The device's design.", required=True)
_BLOCK = Column("block", TEXT, "The block, or (system) for the whole device.", required=True)

SYSTEM_RELIABILITY = mart(
    "system_reliability",
    "A block of a device, or the whole device, by its parts list.",
    ("design", "block"),
    _DESIGN,
    _BLOCK,
    _rank("channels", "Active channels, of which one is enough. NULL for (system)."),
    _amount(
        "channel_failure_rate_per_1e6h",
        "Failures of one channel per million hours. For (system), of one channel of each block.",
    ),
    _amount("mttr_hours", "Mean time to repair, weighted by the parts' failure rates."),
    _amount("mttf_hours", "Mean life with no repair."),
    _amount("mttf_repaired_hours", "Mean life with repair, by Khidirov's graph."),
    _share("unavailability", "Long-run share of time failed, by Khidirov's graph."),
    _amount("mttf_independent_hours", "Mean life with repair, for independent channels."),
    _share("unavailability_independent", "Share of time failed, for independent channels."),
    EVIDENCE,
)

DEVICE_CURVES = mart(
    "device_curves",
    "A point of the reliability curve of a block or a device, with no repair.",
    ("design", "block", "hours"),
    _DESIGN,
    _BLOCK,
    _amount("hours", "Hours in service."),
    _share("reliability", "R(t): the probability that it still works."),
)

DEVICE_PARTS = mart(
    "device_parts",
    "A line of a parts list, and how much it matters to the device's life.",
    ("design", "block", "component"),
    _DESIGN,
    Column("block", TEXT, "The block.", required=True),
    Column("component", TEXT, "The part.", required=True),
    _share("channel_share", "Its share of the channel's failure rate."),
    _share(
        "importance",
        "Per cent of mean life, with no repair, gained for each per cent off its failure rate. "
        "It sums to 1 over the design.",
    ),
    _rank("importance_rank", "1 for the part that matters most in the design."),
)

DEVICE_FAILURES = mart(
    "device_failures",
    "The logged failures of a design's devices at a station, against its parts list.",
    ("design", "station"),
    Column("design", TEXT, "The devices' design, or (no design).", required=True),
    Column("station", TEXT, "The station, or (network) for all of the design.", required=True),
    _count("devices", "Devices in service."),
    _amount("observed_hours", "Device-hours that the failure log covers."),
    _count("failures", "Failures logged in those hours."),
    _amount("predicted_failures", "Part failures, in any channel, by the parts list."),
    _amount("failure_ratio", "Logged over predicted failures."),
    _amount("failure_ratio_lo", "Lower bound on that ratio."),
    _amount("failure_ratio_hi", "Upper bound on that ratio."),
    Column(
        "verdict",
        TEXT,
        "Where the bounds put the log against the parts list.",
        one_of=("more_failures", "as_predicted", "fewer_failures"),
    ),
    _amount("predicted_failures_per_year", "Part failures that it predicts a year from now."),
    _amount("test_interval_days", "Longest interval that meets the target unavailability."),
    rules=(not_above("failure_ratio", "failure_ratio_hi"),),
)

TABLES = (
    DEFECT_MIX,
    STATION_RAIL_STATES,
    RAIL_SCENARIOS,
    RAIL_DEFECT_RISKS,
    RAIL_STATES,
    RAIL_INTENSITIES,
    SYSTEM_RELIABILITY,
    DEVICE_CURVES,
    DEVICE_PARTS,
    DEVICE_FAILURES,
)
