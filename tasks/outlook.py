"""What the forecast tells the steps that give advice."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from railmath.arrays import FloatArray
from schemas.frames.outlook import OUTLOOK
from schemas.table import Table


@dataclass(frozen=True)
class Outlook:
    """The columns of `OUTLOOK`, by asset_no."""

    multiplier: FloatArray
    multiplier_lo: FloatArray
    multiplier_hi: FloatArray
    annual_failures: FloatArray
    annual_failures_hi: FloatArray
    evidence: NDArray[np.str_]

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        return [(OUTLOOK, pl.DataFrame(vars(self)))]
