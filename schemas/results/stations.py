"""The table that managers rank stations by."""

from schemas.quantities import amount, tally
from schemas.results.columns import STATION
from schemas.table import INTEGER, Column, mart, not_above

STATION_SUMMARY = mart(
    "station_summary",
    "A station, with the figures to rank it by.",
    ("station",),
    STATION,
    Column("risk_rank", INTEGER, "1 for the station with the most expected failures.", at_least=1),
    Column("break_rank", INTEGER, "1 for that with the most failures in service.", at_least=1),
    tally("assets", "Assets in service, parts included."),
    amount("rail_km", "Length of its rail sections, km."),
    tally("turnouts", "Turnouts in service."),
    tally("failures_last_year", "Failures in the 365 days to as_of."),
    amount("expected_failures", "Expected failures of all its assets in 365 days."),
    amount("failures_lo", "Lower bound on that count."),
    amount("failures_hi", "Upper bound on that count."),
    amount("expected_rail_failures_per_km", "Expected rail failures per km in 365 days."),
    amount(
        "expected_service_failures_per_year",
        "Failures a year that the advised inspections are expected to miss.",
    ),
    tally("shortened_intervals", "Whole assets with an interval below their base."),
    tally(
        "overdue_inspections",
        "Whole assets that are overdue: a turnout counts once. Empty if none is on record.",
    ),
    tally("renewals_due", "Assets due for renewal within 365 days, or already."),
    rules=(not_above("overdue_inspections", "assets"), not_above("renewals_due", "assets")),
)

TABLES = (STATION_SUMMARY,)
