"""What each cohort's law rests on."""

from dataclasses import replace

from schemas.results.columns import EVIDENCE
from schemas.table import BOOLEAN, INTEGER, NUMBER, TEXT, Column, frame

COHORT_LAWS = frame(
    "cohort_laws",
    "Row i is cohort_no i.",
    (),
    replace(EVIDENCE, comment="Assumed, too, with no law.", required=True),
    Column("n_failures", INTEGER, "The cohort's own.", required=True, at_least=0),
    Column("basis", TEXT, "What the law rests on, as a phrase.", required=True),
    Column("oldest_usage", NUMBER, "Where the data behind the law end.", at_least=0),
    Column("is_repaired", BOOLEAN, "A failure leaves the age as it was.", required=True),
    Column("after_failure_basis", TEXT, "What decided that, as a phrase."),
)
