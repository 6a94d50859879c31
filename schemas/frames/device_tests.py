"""How often the parts lists say to test each device."""

from schemas.results.columns import EVIDENCE
from schemas.table import BOOLEAN, INTEGER, TEXT, Column, frame

DEVICE_TESTS = frame(
    "device_tests",
    "A device in service that has a parts list.",
    ("asset_no",),
    Column("asset_no", INTEGER, "The device.", required=True, at_least=0),
    Column("test_interval_days", INTEGER, "Days between tests.", required=True, at_least=1),
    Column("is_target_met", BOOLEAN, "That interval keeps unavailability on target."),
    EVIDENCE,
    Column("reason", TEXT, "Why, as a sentence.", required=True),
)
