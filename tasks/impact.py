"""What the observed axle loads tell the steps that give advice."""

from dataclasses import dataclass

import polars as pl

from railmath.arrays import BoolArray, FloatArray
from schemas.frames.impact import IMPACT
from schemas.table import Table


@dataclass(frozen=True)
class Impact:
    """The columns of `IMPACT`, by asset_no."""

    axle_load_t: FloatArray
    inspection_factor: FloatArray
    is_network_mix: BoolArray
    is_far_extrapolated: BoolArray
    is_over_stress: BoolArray
    factor_evidence: pl.Series

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        return [(IMPACT, pl.DataFrame(vars(self)))]
