"""The families of defects, and each rail section's mix of them."""

from schemas.table import BOOLEAN, INTEGER, NUMBER, TEXT, Column, frame

DEFECT_FAMILIES = frame(
    "defect_families",
    "A column of the mix.",
    ("defect_family",),
    Column("defect_family", TEXT, "Its name, or (no code).", required=True),
    Column("can_break", BOOLEAN, "Its defects can break a rail.", required=True),
    Column("counts_for_renewal", BOOLEAN, "They count towards the limit per km.", required=True),
)

SECTION_DEFECTS = frame(
    "section_defects",
    "A row of the mix, summed up.",
    ("asset_no",),
    Column("asset_no", INTEGER, "The rail section.", required=True, at_least=0),
    Column("least_share", NUMBER, "Of any family.", required=True, at_least=0),
    Column("total_share", NUMBER, "Of all.", required=True, at_least=0.999999, at_most=1.000001),
    Column("breaking_defects", NUMBER, "Expected in 365 days, that can break.", at_least=0),
    Column("harmless_defects", NUMBER, "Expected in 365 days, that cannot.", at_least=0),
)
