"""What the assets have been through.

An *installation* lasts from one laying to the next: installed_on, or a renewal. A *position* is the
equivalent usage that an asset's place has seen since today's installation was new (for unknown age:
since its observation began), so earlier installations have negative positions. A failure does not
reset it. An age is the position less the position at which the unit was `born`.
"""

from dataclasses import replace

from schemas.inputs import DATASETS
from schemas.results.columns import ASSET_TYPE, COHORT, DESIGN, STATION, UNIT
from schemas.table import BOOLEAN, DATE, INTEGER, NUMBER, TEXT, Column, frame, not_above


def _number(name: str, comment: str) -> Column:
    return Column(name, INTEGER, comment, required=True, at_least=0)


def _amount(name: str, comment: str) -> Column:
    return Column(name, NUMBER, comment, required=True, at_least=0)


def _position(name: str, comment: str) -> Column:
    return Column(name, NUMBER, comment, required=True)


def _flag(name: str, comment: str) -> Column:
    return Column(name, BOOLEAN, comment, required=True)


def _as_given(dataset: str, *names: str) -> list[Column]:
    given = {column.name: column for column in DATASETS[dataset].columns}
    return [Column(name, given[name].type, given[name].comment) for name in names]


_ASSET_NO = _number("asset_no", "The asset's row in `assets`.")
_COHORT_NO = _number("cohort_no", "The cohort's row in `cohorts`.")
_OF_A_COHORT = (
    *(_COHORT_NO, COHORT, ASSET_TYPE, DESIGN, replace(UNIT, required=True)),
    _flag("is_age_known", "It has an installed_on, or a renewal."),
    _flag("is_stand_in", "It stands for all of its type at a place, which the log does not name."),
    _flag("is_assembly", "It has parts. Its own failures are those that the log gives to no part."),
)

ASSETS = frame(
    "assets",
    "Row i is asset_no i, with today's installation. Blanks are filled from the parent.",
    ("asset_no",),
    *(_ASSET_NO, STATION, *_OF_A_COHORT),
    *_as_given("assets", "asset_id", "track_id", "km_from", "km_to", "length_km"),
    *_as_given("assets", "base_interval_days"),
    Column("installed_on", DATE, "The later of the register's date and the last renewal."),
    Column("planned_renewal_on", DATE, "The next renewal that is planned."),
    Column("observed_from", DATE, "Of any installation. Empty with no failure log."),
    _flag("is_observed_today", "Its log has not fallen silent before `as_of`."),
    _flag("is_implied", "Only the log knows of it."),
    Column("parent_no", INTEGER, "The parent's asset_no.", at_least=0),
    _number("root_no", "The top of its chain of parents, or itself."),
    _flag("is_active", "In service. A removed asset counts in fits, and gets no forecast."),
    _amount("size", "Units that can fail: a section's rails; km, for any other stretch; or 1."),
    _amount("entry", "Position where observation began."),
    _amount("exit", "Position where it ended."),
    _amount("exposure", "The usage between those that was observed."),
    Column("born", NUMBER, "0, or empty where the installation's age is not known."),
    _amount("now", "Position at `as_of`."),
    Column("age", NUMBER, "Of the unit in place. For a rail section or unknown age, `now`."),
    Column("usage", NUMBER, "The same, in gross units."),
    Column("usage_since_laid", NUMBER, "Gross usage of the installation, whatever its failures."),
    _amount("annual_usage", "Expected a year from here on."),
    _amount("annual_equivalent_usage", "The same, weighed by axle load."),
    Column("estimated_share", NUMBER, "The part of `usage` that no record supports."),
    _flag("is_usage_assumed", "It has no records, so it took the network's typical rate."),
    _flag("is_usage_stale", "Its records ended long before `as_of`."),
    _flag("has_traffic_step", "`annual_usage` is a new level, not the last year's mean."),
    _number("failures", "How many were observed."),
    _number("all_failures", "The same, with those of earlier installations."),
    rules=(not_above("entry", "exit"),),
)

COHORTS = frame(
    "cohorts",
    "Row i is cohort_no i.",
    ("cohort",),
    *_OF_A_COHORT,
    Column("predicted_rate", NUMBER, "A device's part failures per hour by its parts list."),
)

_IS_PRESENT = _flag("is_present", "It is of today's installation.")

SPELLS = frame(
    "spells",
    "An installation's time under observation without a break, by asset and day.",
    (),
    *(_ASSET_NO, _IS_PRESENT),
    Column("starts_on", DATE, "Its first day.", required=True),
    Column("ends_on", DATE, "The day after its last.", required=True),
    _position("entry", "Position at its start."),
    _position("exit", "Position at its end."),
    Column("born", NUMBER, "Position at which the installation was new, if that is known."),
    rules=(not_above("entry", "exit"), not_above("born", "entry")),
)

FAILURES = frame(
    "failures",
    "A failure that counts, by asset and day.",
    (),
    *(_ASSET_NO, _IS_PRESENT),
    _number("spell_no", "Its row in `spells`."),
    *_as_given("failures", "failed_on", "km", "defect_code", "found_by", "stage", "restored_on"),
    _position("position", "The asset's position on that day."),
    _number("years_back", "Its column in `year_marks`."),
)

PLANNED_RENEWALS = frame(
    "planned_renewals",
    "A renewal that lies ahead, by asset and day. A backtest has none.",
    ("asset_no", "renewed_on"),
    _ASSET_NO,
    *_as_given("renewals", "renewed_on"),
)

ATTRIBUTES = frame(
    "attributes",
    "An asset's value of a column that forecast.risk_factors names. A blank has no row.",
    (),
    _ASSET_NO,
    Column("name", TEXT, "The column, as the setting spells it.", required=True),
    Column("value", TEXT, "The cell.", required=True),
)

RECENT_AXLE_MIX = frame(
    "recent_axle_mix",
    "A load in a weighed track's latest year.",
    (),
    Column("track_id", TEXT, "Empty for the network's mix, which an unweighed track takes."),
    Column("axle_load_t", NUMBER, "The load.", above=0),
    _amount("tonnes", "Carried at that load."),
)

FRAMES = (ASSETS, COHORTS, SPELLS, FAILURES, PLANNED_RENEWALS, ATTRIBUTES, RECENT_AXLE_MIX)
