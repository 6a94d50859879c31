"""What the assets have been through, in the form that the models read."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from railmath.arrays import FloatArray
from schemas.frames.history import FRAMES
from schemas.table import Table

DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class History:
    """Everything known at the end of `as_of`, and nothing later but planned renewals.

    `schemas.frames.history` declares the frames, and says what a position is.

    `year_marks[i, k]` is asset i's position at `year_ends[k]`, k years before the end of `log_end`,
    held within its first spell's entry and its last one's exit. Year k runs from mark k + 1 to
    mark k, and the last mark is always that entry.

    `log_end` is `as_of`, unless the log fell silent for implausibly long. None: there is no log.
    """

    as_of: date
    log_end: date | None
    assets: pl.DataFrame
    cohorts: pl.DataFrame
    failures: pl.DataFrame
    year_marks: FloatArray
    recent_axle_mix: pl.DataFrame
    spells: pl.DataFrame
    planned_renewals: pl.DataFrame
    attributes: pl.DataFrame
    year_ends: list[date]

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        return [(table, getattr(self, table.name)) for table in FRAMES]
