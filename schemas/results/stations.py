"""The table that managers rank stations by."""

from schemas.results.columns import STATION
from schemas.table import INTEGER, NUMBER, Column, mart

STATION_SUMMARY = mart(
    "station_summary",
    "A station, with the figures to rank it by.",
    ("station",),
    STATION,
    Column("risk_rank", INTEGER, "1 for the station with the most expected failures."),
    Column("assets", INTEGER, "Assets in service, parts included."),
    Column("rail_km", NUMBER, "Length of its rail sections, km."),
    Column("turnouts", INTEGER, "Turnouts in service."),
    Column("failures_last_year", INTEGER, "Failures in the 365 days to as_of."),
    Column("expected_failures", NUMBER, "Expected failures of all its assets in 365 days."),
    Column("failures_lo", NUMBER, "Lower bound on that count."),
    Column("failures_hi", NUMBER, "Upper bound on that count."),
    Column("expected_rail_failures_per_km", NUMBER, "Expected rail failures per km in 365 days."),
    Column(
        "expected_service_failures_per_year",
        NUMBER,
        "Failures a year that the advised inspections are expected to miss.",
    ),
    Column("shortened_intervals", INTEGER, "Whole assets with an interval below their base."),
    Column(
        "overdue_inspections",
        INTEGER,
        "Whole assets that are overdue: a turnout counts once. Empty if none is on record.",
    ),
    Column("renewals_due", INTEGER, "Assets due for renewal within 365 days, or already."),
)

TABLES = (STATION_SUMMARY,)
