"""The datasets that users supply."""

from datetime import date

import polars as pl

from schemas.asset_types import TURNOUT_ELEMENTS
from schemas.table import BOOLEAN, DATE, INTEGER, NUMBER, TEXT, Column, Rule, Table

# In the reason of each rule whose breach suggests that a column is in another unit.
WRONG_UNIT = "set units"


def _not_before(later: str, earlier: str) -> Rule:
    return Rule(later, f"is before {earlier}", pl.col(later) >= pl.col(earlier))


def _plausible_dates(*names: str) -> tuple[Rule, ...]:
    # A slip such as 0224 for 2024 would otherwise stretch the log over centuries.
    first, last = date(1850, 1, 1), date(2200, 1, 1)
    reason = f"is not between {first.year} and {last.year}"
    return tuple(Rule(name, reason, pl.col(name).is_between(first, last)) for name in names)


def _given(name: str) -> pl.Expr:
    return pl.col(name).is_not_null()


_PERIOD_YEARS = ((pl.col("period_end") - pl.col("period_start")).dt.total_days() + 1) / 365
_KM_ORDER = Rule("km_to", "is below km_from", pl.col("km_to") >= pl.col("km_from"))
_KM_START = Rule("km_from", "is empty, but km_to is given", _given("km_from") | ~_given("km_to"))

ASSETS = Table(
    "raw",
    "assets",
    "A rail section, turnout, turnout element, machine or device. Other columns are kept, "
    "and can define cohorts.",
    (
        Column("asset_id", TEXT, "The asset's identifier.", required=True),
        Column(
            "asset_type",
            TEXT,
            f"rail, turnout, a turnout element ({', '.join(TURNOUT_ELEMENTS)}), machine, "
            "device, or any other word.",
            required=True,
        ),
        Column("design", TEXT, "Rail type or model, such as R65. Blank: the parent's."),
        Column("station", TEXT, "The station or depot. Blank: the parent's."),
        Column("parent_id", TEXT, "The turnout or machine that this is a part of."),
        Column("track_id", TEXT, "The track whose traffic it carries. Blank: the parent's."),
        Column("km_from", NUMBER, "Where it starts on the track, km.", at_least=-1e5),
        Column("km_to", NUMBER, "Where it ends on the track, km.", at_most=1e5),
        Column("length_km", NUMBER, "Length, km. Blank: km_to less km_from.", above=0),
        Column(
            "installed_on",
            DATE,
            "When today's unit, or an earlier one in its place, was installed. Blank: age unknown.",
        ),
        Column("prior_mt", NUMBER, "Mt carried before its tonnage records begin.", at_least=0),
        Column("observed_from", DATE, "First day that the failure log covers for it."),
        Column("removed_on", DATE, "Its last day in service."),
        Column(
            "traffic_share",
            NUMBER,
            "Share of the track's traffic that it carries. Blank: the parent's, else 1.",
            above=0,
            at_most=1,
        ),
        Column("base_interval_days", NUMBER, "The railway's own inspection interval.", at_least=1),
    ),
    key=("asset_id",),
    row_rules=(
        _KM_ORDER,
        _KM_START,
        _not_before("removed_on", "installed_on"),
        Rule("parent_id", "is the asset itself", pl.col("parent_id") != pl.col("asset_id")),
        *_plausible_dates("installed_on", "observed_from"),
    ),
)

FAILURES = Table(
    "raw",
    "failures",
    "A defect or failure.",
    (
        Column("failed_on", DATE, "The day that it was found.", required=True),
        Column("asset_id", TEXT, "The asset that failed."),
        Column("track_id", TEXT, "With km, places the failure when asset_id is blank."),
        Column("km", NUMBER, "Position on the track, km."),
        Column("failure_id", TEXT, "Its number in the log. A newer row with it is a correction."),
        Column("defect_code", TEXT, "Code in the defect catalogue, such as 21.2."),
        Column("found_by", TEXT, "How it came to light.", one_of=("inspection", "service")),
        Column(
            "stage",
            INTEGER,
            "How far the defect had grown: its place in its family's chain of states, from 1.",
            at_least=1,
        ),
        Column("restored_on", DATE, "The day that it was repaired or replaced."),
        Column(
            "count",
            INTEGER,
            "Failures that the row stands for. A row with 0 is left out.",
            default=1,
            at_least=1,
            at_most=10_000,
        ),
        Column("station", TEXT, "Places a failure that names no asset and no km."),
        Column("asset_type", TEXT, "The type of what failed, as in assets."),
    ),
    either=(("asset_id",), ("track_id", "km"), ("station",)),
    row_rules=(
        Rule(
            "asset_id",
            "is empty, and so are station and track_id or km",
            _given("asset_id") | (_given("track_id") & _given("km")) | _given("station"),
        ),
        _not_before("restored_on", "failed_on"),
        *_plausible_dates("failed_on"),
    ),
)

TONNAGE = Table(
    "raw",
    "tonnage",
    "Traffic on a track over a period.",
    (
        Column("track_id", TEXT, "The track.", required=True),
        Column("gross_mt", NUMBER, "Million metric gross tonnes.", required=True, at_least=0),
        Column("period_start", DATE, "First day of the period."),
        Column("period_end", DATE, "Last day of the period, inclusive."),
        Column("year", INTEGER, "The period as a calendar year.", is_stored=False),
        Column("month", INTEGER, "With year, the period as a month.", is_stored=False),
        Column("km_from", NUMBER, "Start of the stretch, km. Blank: the whole track."),
        Column("km_to", NUMBER, "End of the stretch, km."),
    ),
    key=("track_id", "period_start", "period_end", "km_from", "km_to"),
    either=(("period_start", "period_end"), ("year",)),
    row_rules=(
        Rule("period_start", "is empty, and so is year", _given("period_start")),
        Rule("period_end", "is empty, and so is year", _given("period_end")),
        _not_before("period_end", "period_start"),
        Rule("km_to", "is not above km_from", pl.col("km_to") > pl.col("km_from")),
        _KM_START,
        Rule("km_to", "is empty, but km_from is given", _given("km_to") | ~_given("km_from")),
        Rule(
            "gross_mt",
            'is over 5,000 Mt a year; if it is in tonnes, set units = { gross_mt = "tonne" }',
            pl.col("gross_mt") <= 5000 * _PERIOD_YEARS.abs(),
        ),
        *_plausible_dates("period_start", "period_end"),
    ),
)

AXLE_LOADS = Table(
    "raw",
    "axle_loads",
    "One weighed axle, or a bin of a histogram.",
    (
        Column("track_id", TEXT, "The track.", required=True),
        Column("measured_on", DATE, "The day of weighing.", required=True),
        Column("axle_load_t", NUMBER, "Load per axle, metric tonnes.", required=True, above=0),
        Column("axles", NUMBER, "Axles with this load.", default=1, at_least=0),
    ),
    row_rules=(
        Rule(
            "axle_load_t",
            'is over 45 t; if it is in kN, set units = { axle_load_t = "kN" }',
            # The heaviest railways run 42 t, and the lightest wagons put over 45 kN on an axle.
            pl.col("axle_load_t") <= 45,
        ),
        *_plausible_dates("measured_on"),
    ),
)

MILEAGE = Table(
    "raw",
    "mileage",
    "An odometer reading.",
    (
        Column("asset_id", TEXT, "The machine.", required=True),
        Column("read_on", DATE, "The day of the reading, taken as its end.", required=True),
        Column("odometer_km", NUMBER, "The reading, km.", required=True, at_least=0),
    ),
    key=("asset_id", "read_on"),
    row_rules=_plausible_dates("read_on"),
)

INSPECTIONS = Table(
    "raw",
    "inspections",
    "An inspection done.",
    (
        Column("inspected_on", DATE, "The day of the inspection.", required=True),
        Column("asset_id", TEXT, "The asset inspected."),
        Column("track_id", TEXT, "The track inspected, when asset_id is blank."),
        Column("km_from", NUMBER, "Start of the stretch, km. Blank: the whole track."),
        Column("km_to", NUMBER, "End of the stretch, km."),
        Column(
            "method",
            TEXT,
            "How it was inspected. Blank: in the way that the asset's interval is for.",
            one_of=("ultrasonic", "visual", "geometry", "other"),
        ),
    ),
    key=("inspected_on", "asset_id", "track_id", "km_from", "km_to", "method"),
    either=(("asset_id",), ("track_id",)),
    row_rules=(
        Rule("asset_id", "is empty, and so is track_id", _given("asset_id") | _given("track_id")),
        _KM_ORDER,
        _KM_START,
        *_plausible_dates("inspected_on"),
    ),
)

RENEWALS = Table(
    "raw",
    "renewals",
    "A unit replaced, or a section relaid, without a failure.",
    (
        Column("asset_id", TEXT, "The asset renewed.", required=True),
        Column("renewed_on", DATE, "The day that it was, or is to be, renewed.", required=True),
        Column(
            "is_planned",
            BOOLEAN,
            "Whether this is a plan, and not a record of work done. Only a plan may lie ahead.",
            default=False,
        ),
    ),
    key=("asset_id", "renewed_on"),
    row_rules=_plausible_dates("renewed_on"),
)

LIFE_DATA = Table(
    "raw",
    "life_data",
    "A ready-made lifetime, or several alike.",
    (
        Column("cohort", TEXT, "The group that is fitted together.", required=True),
        Column("usage", NUMBER, "Usage at failure, or when last seen.", required=True, at_least=0),
        Column("failed", BOOLEAN, "Whether it failed.", required=True),
        Column("usage_to", NUMBER, "With failed: it failed after usage, and by usage_to.", above=0),
        Column("entry", NUMBER, "Usage at which observation began.", at_least=0),
        Column("count", NUMBER, "Units with this history.", default=1, at_least=0),
        Column("unit", TEXT, "The unit of usage."),
    ),
    row_rules=(
        Rule("usage_to", "is below usage", pl.col("usage_to") >= pl.col("usage")),
        Rule(
            "usage_to",
            "is given for a unit that did not fail",
            pl.col("failed") | ~_given("usage_to"),
        ),
        Rule(
            "entry",
            "is after the end of the life",
            pl.when(pl.col("usage_to") > pl.col("usage"))
            .then(pl.col("entry") < pl.col("usage_to"))
            .otherwise(pl.col("entry") <= pl.col("usage")),
        ),
    ),
)

FAILURE_COUNTS = Table(
    "raw",
    "failure_counts",
    "A point of a cumulative curve of rail failures.",
    (
        Column("cohort", TEXT, "The group of rails.", required=True),
        Column("tonnage_mt", NUMBER, "Mt carried.", required=True, at_least=0),
        Column("failures_per_km", NUMBER, "Failures per km so far.", required=True, at_least=0),
        Column("length_km", NUMBER, "Length of track behind the curve, km.", above=0),
    ),
    key=("cohort", "tonnage_mt"),
)

COMPONENTS = Table(
    "raw",
    "components",
    "A line of a device's parts list.",
    (
        Column("design", TEXT, "The device's design, as in assets.", required=True),
        Column("block", TEXT, "The block. A device is its blocks in series.", required=True),
        Column("component", TEXT, "The part.", required=True),
        Column("quantity", NUMBER, "Such parts in one channel.", required=True, at_least=0),
        Column(
            "failure_rate_per_1e6h",
            NUMBER,
            "Failures of one part per million hours.",
            required=True,
            at_least=0,
        ),
        Column("repair_hours", NUMBER, "Mean time to repair the part, hours.", above=0),
        Column(
            "channels", INTEGER, "Active channels in the block.", default=1, at_least=1, at_most=16
        ),
    ),
    key=("design", "block", "component"),
)

DATASETS = {
    table.name: table
    for table in (
        ASSETS,
        FAILURES,
        TONNAGE,
        AXLE_LOADS,
        MILEAGE,
        INSPECTIONS,
        RENEWALS,
        LIFE_DATA,
        FAILURE_COUNTS,
        COMPONENTS,
    )
}
