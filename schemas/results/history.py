"""Earlier results, and what changed since the last run."""

import polars as pl

from schemas.results.columns import ASSET_ID, EVIDENCE, STATION
from schemas.table import DATE, INTEGER, NUMBER, TEXT, Column, Rule, mart, not_above

_ENTITY_ID = Column("entity_id", TEXT, "The station, or (network).", required=True)

CHANGES = mart(
    "changes",
    "An interval or a station's forecast that differs from the last earlier day published. "
    "In a what-if, one that differs from the current results.",
    ("change", "entity_id"),
    Column(
        "change",
        TEXT,
        "What happened. A forecast is listed when it moved by 10% and by 0.1 failures.",
        required=True,
        one_of=(
            "interval_shortened",
            "interval_lengthened",
            "asset_added",
            "asset_removed",
            "forecast_rose",
            "forecast_fell",
        ),
    ),
    Column("entity_id", TEXT, "The asset, or for a forecast the station.", required=True),
    STATION,
    Column("previous_interval_days", INTEGER, "The asset's interval before, days.", at_least=1),
    Column("interval_days", INTEGER, "Its interval now, days.", at_least=1),
    Column(
        "previous_expected_failures", NUMBER, "The station's 365-day forecast before.", at_least=0
    ),
    Column("expected_failures", NUMBER, "Its 365-day forecast now.", at_least=0),
    Column("reason", TEXT, "Why the asset has its present interval."),
    Column("previous_as_of", DATE, "The day compared with.", required=True),
    rules=(not_above("previous_as_of", "as_of"),),
)

FORECAST_HISTORY = mart(
    "forecast_history",
    "A forecast as it stood on as_of: all of the network's, and each station's 365-day total.",
    ("as_of", "level", "entity_id", "asset_type", "horizon_days"),
    Column("level", TEXT, "What is forecast.", required=True, one_of=("station", "network")),
    _ENTITY_ID,
    Column("asset_type", TEXT, "The type of asset, or (all) for the total.", required=True),
    Column("horizon_days", INTEGER, "Days ahead of as_of.", required=True, at_least=1),
    Column("expected_failures", NUMBER, "Expected failures within the horizon.", at_least=0),
    Column("failures_lo", NUMBER, "Lower bound on that count.", at_least=0),
    Column("failures_hi", NUMBER, "Upper bound on that count.", at_least=0),
)

INTERVAL_HISTORY = mart(
    "interval_history",
    "An asset's inspection interval, from as_of until the day on which it was replaced.",
    ("asset_id", "as_of"),
    ASSET_ID,
    STATION,
    Column("interval_days", INTEGER, "The advised interval, days.", at_least=1),
    Column("binding_rule", TEXT, "The rule that set it."),
    EVIDENCE,
    Column("replaced_on", DATE, "The first day on which it no longer held. NULL while it holds."),
    rules=(Rule("replaced_on", "must be after as_of", pl.col("replaced_on") > pl.col("as_of")),),
)

TABLES = (CHANGES, FORECAST_HISTORY, INTERVAL_HISTORY)
