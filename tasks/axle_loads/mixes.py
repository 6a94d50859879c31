"""Mixes of axle loads, and the one load that governs each."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import FloatArray
from railmath.fatigue import governing_load
from schemas.settings.decisions import AxleLoadSettings

# The step on which tasks.usage holds weighings.
_GRID_T = 0.25


@dataclass(frozen=True)
class Mixes:
    """Row i of `shares` spreads mix i's tonnage over `loads_t`."""

    loads_t: FloatArray
    shares: sparse.csr_array
    governing_t: FloatArray

    @classmethod
    def pure(cls, load_t: float) -> Self:
        return cls(np.array([load_t]), sparse.csr_array([[1.0]]), np.array([load_t]))

    @classmethod
    def weighed(cls, bins: pl.DataFrame, settings: AxleLoadSettings) -> Self:
        """From rows of mix_no (0, 1, 2 and so on), axle_load_t and tonnes."""
        bins = bins.sort("mix_no", "axle_load_t", descending=[False, True])
        mix, load = bins["mix_no"].to_numpy(), bins["axle_load_t"].to_numpy()
        share = bins["tonnes"].to_numpy() / np.bincount(mix, bins["tonnes"].to_numpy())[mix]
        governing = governing_load(mix, load, share, settings.stray_share, settings.heaviest_share)
        # The grid alone must not lift traffic at the reference load above it.
        is_usual = governing <= _GRID_T * np.ceil(settings.reference_t / _GRID_T) + 1e-9
        governing = np.minimum(governing.round(1), np.where(is_usual, settings.reference_t, np.inf))
        loads, column = np.unique(load, return_inverse=True)
        return cls(loads, sparse.csr_array((share, (mix, column))), governing)
