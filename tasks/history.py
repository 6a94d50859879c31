"""What the assets have been through, in the form that the models read."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from railmath.arrays import FloatArray
from schemas.frames.history import ASSETS, COHORTS, FAILURES, LIVES, RECENT_AXLE_MIX
from schemas.table import Table

DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class History:
    """Everything known at the end of `as_of`, and nothing later.

    `schemas.frames.history` declares the frames, and says what a position is.

    `year_marks[i, k]` is asset i's position k years before `log_end`, held within its entry and
    exit. Year k runs from mark k + 1 to mark k, and the last mark is always the entry.

    `log_end` is `as_of`, unless the log fell silent for implausibly long. None: there is no log.
    """

    as_of: date
    log_end: date | None
    assets: pl.DataFrame
    cohorts: pl.DataFrame
    failures: pl.DataFrame
    lives: pl.DataFrame
    year_marks: FloatArray
    recent_axle_mix: pl.DataFrame

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        tables = (ASSETS, COHORTS, FAILURES, LIVES, RECENT_AXLE_MIX)
        return [(table, getattr(self, table.name)) for table in tables]
