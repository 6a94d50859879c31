"""Defects found and rail-Mt watched, by cell of the tonnage grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.defects.grids import between, locate


@dataclass(frozen=True)
class DefectRecord:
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

    def pooled(self) -> "DefectRecord":
        """Two groups: all rails whatever their age, and those whose age is known."""
        coded, uncoded, exposure = (
            np.stack([values.sum(axis=0), values[self.is_age_known].sum(axis=0)])
            for values in (self.coded, self.uncoded, self.exposure)
        )
        return DefectRecord(self.grid, coded, uncoded, exposure, np.array([False, True]))


def count_defects(grid: FloatArray, row: IntArray, position: FloatArray, n_rows: int) -> FloatArray:
    """By row and cell. A defect on a section's last day belongs to the cell that ends there."""
    n_cells = len(grid) - 1
    place = row * n_cells + np.maximum(np.searchsorted(grid, position) - 1, 0)
    return np.bincount(place, minlength=n_rows * n_cells).reshape(n_rows, -1).astype(np.float64)


def exposure_by_cell(
    grid: FloatArray, group: IntArray, size: FloatArray, span: FloatArray, n_groups: int
) -> FloatArray:
    """Rail-Mt by group and cell, of sections watched from `span[0]` to `span[1]`."""

    def rails_past(position: FloatArray) -> FloatArray:
        cell, across = locate(grid, position)
        within, partly = np.zeros((2, n_groups, len(grid) - 1))
        np.add.at(within, (group, cell), size)
        np.add.at(partly, (group, cell), size * across)
        return within.sum(axis=1, keepdims=True) - within.cumsum(axis=1) + partly

    crossed = rails_past(span[1]) - rails_past(span[0])
    return np.where(crossed > 1e-6, crossed * np.diff(grid), 0.0)
