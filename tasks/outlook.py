"""What the forecast tells the steps that give advice."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from schemas.frames.outlook import OUTLOOK
from schemas.results.forecasts import HORIZONS_DAYS
from schemas.table import Table


@dataclass(frozen=True)
class Outlook:
    """The columns of `OUTLOOK`, by asset_no, and the failures `expected` by `HORIZONS_DAYS`."""

    multiplier: FloatArray
    multiplier_lo: FloatArray
    multiplier_hi: FloatArray
    annual_failures: FloatArray
    annual_failures_hi: FloatArray
    evidence: pl.Series
    age: FloatArray = field(default_factory=lambda: np.zeros(0))
    station_variation: FloatArray = field(default_factory=lambda: np.zeros(0))
    expected: FloatArray = field(default_factory=lambda: np.zeros((0, len(HORIZONS_DAYS))))

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        return [(OUTLOOK, pl.DataFrame({name: getattr(self, name) for name in OUTLOOK.names}))]
