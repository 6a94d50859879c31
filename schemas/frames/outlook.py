"""What the forecast expects of each asset."""

from dataclasses import replace
from functools import partial

from schemas.results.columns import EVIDENCE
from schemas.table import NUMBER, Column, frame, not_above

_amount = partial(Column, type=NUMBER, at_least=0)

OUTLOOK = frame(
    "outlook",
    "Row i is asset_no i.",
    (),
    Column(
        "multiplier", NUMBER, "On the cohort's hazard, with risk factors.", required=True, above=0
    ),
    _amount("multiplier_lo", comment="Leaves out the uncertainty of the law."),
    _amount("multiplier_hi", comment="Leaves out the uncertainty of the law."),
    _amount(
        "annual_failures",
        comment="Expected in 365 days, without its parts'. Empty with no law, or once removed.",
    ),
    _amount(
        "annual_failures_hi",
        comment="Bounds that expectation, not the count, for both the multiplier and the law.",
    ),
    replace(EVIDENCE, comment="What the cohort's law rests on; assumed with none.", required=True),
    Column("age", NUMBER, "Of the unit in place. A repair leaves it as it was."),
    _amount(
        "station_variation",
        comment="Variance over the squared mean of annual_failures, for its type at its station.",
    ),
    rules=(not_above("annual_failures", "annual_failures_hi"),),
)
