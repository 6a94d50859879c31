"""What the inspection intervals tell the steps that plan tests and renewals."""

from dataclasses import dataclass

import polars as pl

from schemas.frames.advice import INSPECTION_PLAN
from schemas.table import Table


@dataclass(frozen=True)
class InspectionPlan:
    """Empty where no asset gets advice."""

    rows: pl.DataFrame

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        return [(INSPECTION_PLAN, self.rows)]
