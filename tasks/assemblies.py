"""Passes figures between assemblies, such as turnouts and machines, and their parts."""

from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from railmath.arrays import BoolArray, IntArray

Value = TypeVar("Value", bound=np.generic)


@dataclass(frozen=True)
class Assemblies:
    """Asset `part[i]` lies within asset `whole[i]`, at any depth."""

    part: IntArray
    whole: IntArray

    @classmethod
    def of(cls, assets: pl.DataFrame) -> Self:
        """Among the assets in service."""
        parent = assets["parent_no"].cast(pl.Int64).fill_null(-1).to_numpy()
        is_active = assets["is_active"].to_numpy()
        part = np.flatnonzero(is_active & (parent >= 0))
        parts, wholes = [part], [parent[part]]
        while (goes_on := parent[wholes[-1]] >= 0).any():
            parts.append(parts[-1][goes_on])
            wholes.append(parent[wholes[-1][goes_on]])
        return cls(np.concatenate(parts), np.concatenate(wholes))

    def where(self, is_kept: BoolArray) -> Self:
        return type(self)(self.part[is_kept], self.whole[is_kept])

    def up(self, combine: np.ufunc, values: NDArray[Value]) -> NDArray[Value]:
        """Each asset's value, combined with those of all its parts."""
        combined = values.copy()
        combine.at(combined, self.whole, values[self.part])
        return combined

    def down(self, combine: np.ufunc, values: NDArray[Value]) -> NDArray[Value]:
        """Each asset's value, combined with those of all that it is a part of."""
        return type(self)(self.whole, self.part).up(combine, values)
