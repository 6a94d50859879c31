"""What happened, and what the register says, for BI to set beside the forecasts."""

import polars as pl

from schemas.results.columns import ASSET_ID, ASSET_TYPE, STATION
from schemas.table import BOOLEAN, DATE, INTEGER, NUMBER, TEXT, Column, Rule, mart, not_above

FAILURES = mart(
    "failures",
    "A logged failure, as it was placed. Corrected and rejected rows are left out.",
    (),
    Column("failed_on", DATE, "The day that it was found.", required=True),
    *(ASSET_ID, STATION, ASSET_TYPE),
    Column("track_id", TEXT, "The track, from the log or else the register."),
    Column("km", NUMBER, "Position on the track, km, if the log gives it."),
    Column("defect_code", TEXT, "Code in the defect catalogue."),
    Column("family", TEXT, "The family of a rail defect with a code."),
    Column("found_by", TEXT, "How it came to light.", one_of=("inspection", "service")),
    Column("count", INTEGER, "Failures that the row stands for.", required=True, at_least=1),
    Column("is_counted", BOOLEAN, "Whether fits and forecasts count it.", required=True),
    Column(
        "why_not_counted",
        TEXT,
        "logged_again: it repeats an unrepaired defect. not_observed: the log is not taken to "
        "cover that day. after_removal: the asset had been removed.",
        one_of=("logged_again", "not_observed", "after_removal"),
    ),
    rules=(
        Rule(
            "is_counted",
            "contradicts why_not_counted",
            pl.col("is_counted") == pl.col("why_not_counted").is_null(),
        ),
    ),
)

ASSET_ATTRIBUTES = mart(
    "asset_attributes",
    "A cell of one of the register's other columns. A blank has no row.",
    ("asset_id", "name"),
    ASSET_ID,
    Column("name", TEXT, "The column, as the file spells it.", required=True),
    Column("value", TEXT, "The cell, as text.", required=True),
)

LOG_GAPS = mart(
    "log_gaps",
    "A period that the failure log is taken not to cover.",
    (),
    Column("asset_type", TEXT, "The type of asset. Empty for all."),
    Column("station", TEXT, "The station. Empty for all."),
    Column("from_on", DATE, "Its first day.", required=True),
    Column("to_on", DATE, "Its last day.", required=True),
    Column(
        "expected_failures",
        NUMBER,
        "Failures that it would have held at the rate around it. Empty if the settings name it.",
        at_least=0,
    ),
    rules=(not_above("from_on", "to_on"),),
)

TABLES = (FAILURES, ASSET_ATTRIBUTES, LOG_GAPS)
