"""What the assets have been through.

A *position* is the equivalent usage that an asset's place has seen since its first known unit was
new (for unknown age: since observation began). Positions never reset. A unit's age is the position
less the position at which the unit was `born`.
"""

from dataclasses import replace

from schemas.inputs import DATASETS
from schemas.results.columns import ASSET_TYPE, COHORT, DESIGN, STATION, UNIT
from schemas.table import BOOLEAN, DATE, INTEGER, NUMBER, TEXT, Column, frame, not_above


def _number(name: str, comment: str) -> Column:
    return Column(name, INTEGER, comment, required=True, at_least=0)


def _amount(name: str, comment: str) -> Column:
    return Column(name, NUMBER, comment, required=True, at_least=0)


def _flag(name: str, comment: str) -> Column:
    return Column(name, BOOLEAN, comment, required=True)


def _as_given(dataset: str, *names: str) -> list[Column]:
    given = {column.name: column for column in DATASETS[dataset].columns}
    return [Column(name, given[name].type, given[name].comment) for name in names]


_ASSET_NO = _number("asset_no", "The asset's row in `assets`.")
_COHORT_NO = _number("cohort_no", "The cohort's row in `cohorts`.")
_OF_A_COHORT = (
    *(_COHORT_NO, COHORT, ASSET_TYPE, DESIGN, replace(UNIT, required=True)),
    _flag("is_age_known", "It has an installed_on."),
    _flag("is_assembly", "It has parts. Its own failures are those that the log gives to no part."),
)

ASSETS = frame(
    "assets",
    "Row i is asset_no i, in order of asset_id. Blanks are filled from the parent.",
    ("asset_no",),
    *(_ASSET_NO, STATION, *_OF_A_COHORT),
    *_as_given("assets", "asset_id", "track_id", "km_from", "km_to", "length_km"),
    *_as_given("assets", "installed_on", "base_interval_days"),
    Column("observed_from", DATE, "Empty with no failure log."),
    Column("parent_no", INTEGER, "The parent's asset_no.", at_least=0),
    _number("root_no", "The top of its chain of parents, or itself."),
    _flag("is_active", "In service. A removed asset counts in fits, and gets no forecast."),
    _amount("size", "Units that can fail: a section's rails; km, for a stretch of unknown age."),
    _amount("entry", "Position where observation began."),
    _amount("exit", "Position where it ended."),
    _amount("now", "Position at `as_of`."),
    Column("age", NUMBER, "Of the unit in place. For a rail section or unknown age, `now`."),
    Column("usage", NUMBER, "The same, in gross units."),
    _amount("annual_usage", "Expected a year from here on."),
    _amount("annual_equivalent_usage", "The same, weighed by axle load."),
    Column("estimated_share", NUMBER, "The part of `usage` that no record supports."),
    _flag("is_usage_assumed", "It has no records, so it took the network's typical rate."),
    _flag("is_usage_stale", "Its records ended long before `as_of`."),
    _number("failures", "How many were observed."),
    rules=(not_above("entry", "exit"),),
)

COHORTS = frame(
    "cohorts",
    "Row i is cohort_no i.",
    ("cohort",),
    *_OF_A_COHORT,
    Column("predicted_rate", NUMBER, "A device's part failures per hour by its parts list."),
)

FAILURES = frame(
    "failures",
    "A failure within observation, by asset and day.",
    (),
    _ASSET_NO,
    *_as_given("failures", "failed_on", "defect_code", "found_by", "stage", "restored_on"),
    _amount("position", "The asset's position on that day."),
    _amount("age", "Of the unit that failed."),
    _number("years_back", "Its column in `year_marks`."),
)

LIVES = frame(
    "lives",
    "A spell of like units under observation. An asset of unknown age has one, which never fails.",
    (),
    *(_ASSET_NO, _COHORT_NO),
    Column("born", NUMBER, "Position at which the units were new.", required=True),
    _amount("entry", "Age at which observation began."),
    _amount("exit", "Age at which it ended."),
    _flag("failed", "It ended in failure."),
    _amount("weight", "How many units."),
    rules=(not_above("entry", "exit"),),
)

RECENT_AXLE_MIX = frame(
    "recent_axle_mix",
    "A load in a weighed track's latest year.",
    (),
    Column("track_id", TEXT, "Empty for the network's mix, which an unweighed track takes."),
    Column("axle_load_t", NUMBER, "The load.", above=0),
    _amount("tonnes", "Carried at that load."),
)
