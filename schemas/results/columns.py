"""Columns that several result tables share, so that one quantity has one name."""

from schemas.evidence import LEVELS
from schemas.table import TEXT, Column

ASSET_ID = Column("asset_id", TEXT, "The asset.", required=True)
STATION = Column("station", TEXT, "The station, or (no station).", required=True)
ASSET_TYPE = Column("asset_type", TEXT, "The type of asset.", required=True)
DESIGN = Column("design", TEXT, "Rail type or model.")
COHORT = Column("cohort", TEXT, "The group that is fitted together.", required=True)
UNIT = Column("unit", TEXT, "The unit of usage: Mt, km, hours, or that of the life data.")
EVIDENCE = Column("evidence", TEXT, "What the figures rest on.", one_of=LEVELS)
