"""Rail states and device reliability."""

from schemas.results.columns import COHORT, EVIDENCE, STATION
from schemas.table import BOOLEAN, INTEGER, NUMBER, TEXT, Column, mart

_FAMILY = Column("defect_family", TEXT, "The family of defects, as in the rail graph.")
_RAIL_KM = Column("rail_km", NUMBER, "Length of the station's rail sections in service, km.")
_LIMIT_ENTRIES = Column(
    "limit_entries_per_km_year", NUMBER, "Rails that reach a limit state, per km and year."
)
_DEFECTS = Column("defects_per_km_year", NUMBER, "New defects per km and year.")
_OUTLOOK = (
    Column(
        "horizon_days",
        INTEGER,
        "Days after as_of; 0 is now. Probabilities are for that day, and yearly rates are "
        "averages from now until then.",
    ),
    _RAIL_KM,
    Column("sound_probability", NUMBER, "That one rail, picked at random, has no defect."),
    Column("degraded_probability", NUMBER, "That it has a defect under which traffic runs."),
    Column("limit_probability", NUMBER, "That it is in a limit state, which stops traffic."),
    _DEFECTS,
    _LIMIT_ENTRIES,
    Column("grinding_per_km_year", NUMBER, "Rails ground to remove a defect, per km and year."),
    Column("weld_repairs_per_km_year", NUMBER, "Weld repairs per km and year."),
    Column("replacements_per_km_year", NUMBER, "Single rails replaced, per km and year."),
    Column("other_repairs_per_km_year", NUMBER, "Fishplates and lubrication, per km and year."),
    EVIDENCE,
)

RAIL_STATES = mart(
    "rail_states",
    "The probability that one rail of a cohort is in a state, at a tonnage since laying.",
    ("cohort", "tonnage_mt", "state"),
    COHORT,
    Column("tonnage_mt", NUMBER, "Equivalent Mt that the section has carried."),
    Column("state", INTEGER, "The state in the rail graph: 0 is sound, 1 to 35 are defects."),
    _FAMILY,
    Column("probability", NUMBER, "For one rail. It sums to 1 over the states."),
    Column("is_limit_state", BOOLEAN, "Whether the state stops traffic."),
    Column("annual_mt", NUMBER, "The cohort's mean traffic, which turns repair times into Mt."),
    Column("is_extrapolated", BOOLEAN, "Whether the log saw none of its sections this old."),
    EVIDENCE,
)

RAIL_INTENSITIES = mart(
    "rail_intensities",
    "An edge of the rail graph, as calibrated for a cohort.",
    ("cohort", "from_state", "to_state"),
    COHORT,
    Column("from_state", INTEGER, "The state that a rail leaves."),
    Column("to_state", INTEGER, "The state that it enters."),
    Column("kind", TEXT, "What the edge is.", one_of=("entry", "progression", "repair")),
    _FAMILY,
    Column("repair", TEXT, "For a repair, the work done."),
    Column("law", TEXT, "How it varies with tonnage: exponential, normal or weibull."),
    Column("tonnage_mt", NUMBER, "For an entry, the tonnage at which the intensity is quoted."),
    Column("intensity", NUMBER, "Transitions of one rail per unit."),
    Column("intensity_lo", NUMBER, "Lower bound, where it rests on the cohort's own data."),
    Column("intensity_hi", NUMBER, "Upper bound, where it rests on the cohort's own data."),
    Column("unit", TEXT, "Mt for an entry or a progression, day for a repair."),
    Column("n_defects", INTEGER, "The cohort's logged defects that bear on this edge."),
    EVIDENCE,
)

STATION_RAIL_STATES = mart(
    "station_rail_states",
    "The state of a station's rails and the repairs that they need, under present maintenance.",
    ("station", "horizon_days"),
    STATION,
    *_OUTLOOK,
)

RAIL_SCENARIOS = mart(
    "rail_scenarios",
    "The state of a station's rails under a maintenance scenario, or under the baseline.",
    ("station", "scenario", "horizon_days"),
    STATION,
    Column("scenario", TEXT, "baseline, or the name of a scenario in the settings."),
    *_OUTLOOK,
)

RAIL_DEFECT_RISKS = mart(
    "rail_defect_risks",
    "What a family of defects adds to a station's risk in the next 365 days.",
    ("station", "defect_family"),
    STATION,
    _FAMILY,
    _RAIL_KM,
    _DEFECTS,
    _LIMIT_ENTRIES,
    Column("risk_share", NUMBER, "Its share of the station's rails that reach a limit state."),
    Column("risk_rank", INTEGER, "1 for the family with the largest share."),
    EVIDENCE,
)

_DESIGN = Column("design", TEXT, "The device's design.", required=True)
_BLOCK = Column("block", TEXT, "The block, or (system) for the whole device.", required=True)

SYSTEM_RELIABILITY = mart(
    "system_reliability",
    "A block of a device, or the whole device, by its parts list.",
    ("design", "block"),
    _DESIGN,
    _BLOCK,
    Column("channels", INTEGER, "Active channels, of which one is enough. NULL for (system)."),
    Column(
        "channel_failure_rate_per_1e6h",
        NUMBER,
        "Failures of one channel per million hours. For (system), of one channel of each block.",
    ),
    Column("mttr_hours", NUMBER, "Mean time to repair, weighted by the parts' failure rates."),
    Column("mttf_hours", NUMBER, "Mean life with no repair."),
    Column("mttf_repaired_hours", NUMBER, "Mean life with repair, by Khidirov's graph."),
    Column("unavailability", NUMBER, "Long-run share of time failed, by Khidirov's graph."),
    Column("mttf_independent_hours", NUMBER, "Mean life with repair, for independent channels."),
    Column("unavailability_independent", NUMBER, "Share of time failed, for independent channels."),
    EVIDENCE,
)

DEVICE_CURVES = mart(
    "device_curves",
    "A point of the reliability curve of a block or a device, with no repair.",
    ("design", "block", "hours"),
    _DESIGN,
    _BLOCK,
    Column("hours", NUMBER, "Hours in service."),
    Column("reliability", NUMBER, "R(t): the probability that it still works."),
)

DEVICE_PARTS = mart(
    "device_parts",
    "A line of a parts list, and how much it matters to the device's life.",
    ("design", "block", "component"),
    _DESIGN,
    Column("block", TEXT, "The block.", required=True),
    Column("component", TEXT, "The part.", required=True),
    Column("channel_share", NUMBER, "Its share of the channel's failure rate."),
    Column(
        "importance",
        NUMBER,
        "Per cent of mean life, with no repair, gained for each per cent off its failure rate. "
        "It sums to 1 over the design.",
    ),
    Column("importance_rank", INTEGER, "1 for the part that matters most in the design."),
)

DEVICE_FAILURES = mart(
    "device_failures",
    "The logged failures of a design's devices at a station, against its parts list.",
    ("design", "station"),
    Column("design", TEXT, "The devices' design, or (no design).", required=True),
    Column("station", TEXT, "The station, or (network) for all of the design.", required=True),
    Column("devices", INTEGER, "Devices in service."),
    Column("observed_hours", NUMBER, "Device-hours that the failure log covers."),
    Column("failures", INTEGER, "Failures logged in those hours."),
    Column("predicted_failures", NUMBER, "Part failures, in any channel, by the parts list."),
    Column("failure_ratio", NUMBER, "Logged over predicted failures."),
    Column("failure_ratio_lo", NUMBER, "Lower bound on that ratio."),
    Column("failure_ratio_hi", NUMBER, "Upper bound on that ratio."),
    Column(
        "verdict",
        TEXT,
        "Where the bounds put the log against the parts list.",
        one_of=("more_failures", "as_predicted", "fewer_failures"),
    ),
    Column(
        "predicted_failures_per_year", NUMBER, "Part failures that it predicts a year from now."
    ),
    Column("test_interval_days", NUMBER, "Longest interval that meets the target unavailability."),
)

TABLES = (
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
