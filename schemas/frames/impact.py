"""What the observed axle loads do to each asset."""

from dataclasses import replace

from schemas.results.columns import EVIDENCE
from schemas.table import BOOLEAN, NUMBER, Column, frame

IMPACT = frame(
    "impact",
    "Row i is asset_no i.",
    (),
    Column("axle_load_t", NUMBER, "Its traffic's load. Empty with no weighings.", above=0),
    Column("inspection_factor", NUMBER, "Times as often.", required=True, at_least=1),
    Column("is_network_mix", BOOLEAN, "Its own track was not weighed.", required=True),
    Column("is_far_extrapolated", BOOLEAN, "Far above the measured loads.", required=True),
    Column("is_over_stress", BOOLEAN, "On its own weighings, and no part of it is.", required=True),
    replace(EVIDENCE, name="factor_evidence", required=True),
)
