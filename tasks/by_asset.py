"""Frames whose row i is asset_no i."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from schemas.evidence import OWN_DATA
from tasks.cohort_laws import CohortLaws
from tasks.declaration import Handover


def beside(*frames: pl.DataFrame) -> pl.DataFrame:
    """As one, without a copy. Of columns with one name, the last stands."""
    return pl.DataFrame({column.name: column for frame in frames for column in frame})


def columns_of(handover: Handover) -> pl.DataFrame:
    return beside(*(rows for _, rows in handover.frames()))


def numbers(rows: pl.DataFrame, *names: str) -> tuple[np.ndarray, ...]:
    """Columns as arrays, with NaN for a missing number."""
    return tuple(rows[name].to_numpy() for name in names)


def by_type(values: Mapping[str, float]) -> pl.Expr:
    """A setting that is keyed by asset type; null for the types that it leaves out."""
    floats = {asset_type: float(value) for asset_type, value in values.items()}
    return pl.col("asset_type").replace_strict(floats, default=None, return_dtype=pl.Float64)


def is_law_sure(rows: pl.DataFrame, laws: CohortLaws, min_failures: int) -> np.ndarray:
    """Whether each one's cohort has a law from enough failures of its own."""
    are_sure = [law.evidence == OWN_DATA and law.n_failures >= min_failures for law in laws]
    return np.array(are_sure, bool)[rows["cohort_no"]]
