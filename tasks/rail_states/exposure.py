"""Defects found and rail-Mt watched, by cell of the tonnage grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, FloatArray
from tasks.rail_states.grids import between, locate
from tasks.rail_states.rails import Rails


@dataclass(frozen=True)
class Watched:
    """`coded` is shaped (groups, families, cells); `uncoded` and `exposure` (groups, cells)."""

    grid: FloatArray
    coded: FloatArray
    uncoded: FloatArray
    exposure: FloatArray
    is_age_known: BoolArray

    @cached_property
    def oldest(self) -> FloatArray:
        """The end of the last cell in which each group was watched."""
        return (self.grid[1:] * (self.exposure > 0)).max(axis=1)

    @cached_property
    def middle(self) -> FloatArray:
        """The mean tonnage of each group's defects, where its intensities are known best."""
        defects = self.coded.sum(axis=1) + self.uncoded
        return defects @ between(self.grid) / np.maximum(defects.sum(axis=1), 1)

    def expected(self, hazard: FloatArray) -> FloatArray:
        """Defects of each group and family under hazards that are given at the grid's points."""
        return np.einsum("gfc,gc->gf", between(hazard), self.exposure)

    def pooled(self) -> "Watched":
        """Two groups: all rails whatever their age, and those whose age is known."""
        coded, uncoded, exposure = (
            np.stack([values.sum(axis=0), values[self.is_age_known].sum(axis=0)])
            for values in (self.coded, self.uncoded, self.exposure)
        )
        return Watched(self.grid, coded, uncoded, exposure, np.array([False, True]))


def watch(rails: Rails, n_families: int) -> Watched:
    """Each cohort's record. Counting only from a section's entry allows for the late entry."""
    shape = (len(rails.cohorts), n_families + 1, len(rails.grid) - 1)
    defects = rails.defects
    family = defects["family"].fill_null(n_families).to_numpy()
    # A defect on the last day belongs to the cell that ends there.
    cell = np.maximum(np.searchsorted(rails.grid, defects["position"].to_numpy()) - 1, 0)
    place = np.ravel_multi_index((defects["cohort"].to_numpy(), family, cell), shape)
    counts = np.bincount(place, minlength=np.prod(shape)).reshape(shape).astype(np.float64)
    seen = rails.sections.filter(pl.col("exit") > pl.col("entry"))
    cells_passed = _cells_passed(rails, seen, "exit") - _cells_passed(rails, seen, "entry")
    exposure = np.where(cells_passed > 1e-6, cells_passed * np.diff(rails.grid), 0.0)
    is_age_known = rails.cohorts["is_age_known"].to_numpy()
    return Watched(rails.grid, counts[:, :-1], counts[:, -1], exposure, is_age_known)


def _cells_passed(rails: Rails, sections: pl.DataFrame, until: str) -> FloatArray:
    """How many of a cohort's rails had crossed each cell by then, part crossings included."""
    cell, across = locate(rails.grid, sections[until].to_numpy())
    place, size = (sections["cohort"].to_numpy(), cell), sections["size"].to_numpy()
    within, partly = np.zeros((2, len(rails.cohorts), len(rails.grid) - 1))
    np.add.at(within, place, size)
    np.add.at(partly, place, size * across)
    return within.sum(axis=1, keepdims=True) - within.cumsum(axis=1) + partly
