"""How the assets nest in assemblies and stations, and which of them can be forecast."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import BoolArray, IntArray
from tasks.assemblies import Assemblies
from tasks.cohort_laws import CohortLaws
from tasks.history import History


@dataclass(frozen=True)
class Network:
    """Arrays are indexed by asset_no. A group is the assets of one type at one station.

    Attributes:
        groups: Row g is group g: station, asset_type, station_no, type_no.
        with_parts: Row i marks asset i and its parts at any depth, if they are in service.
        is_shell: An assembly that fails only through its parts, as far as the log shows.
        is_modelled: It has a law, and is no shell.
        lacks_law: It is in service and can fail, but nothing supports a forecast.
    """

    groups: pl.DataFrame
    group_no: IntArray
    type_no: IntArray
    with_parts: sparse.csr_array
    is_active: BoolArray
    is_shell: BoolArray
    is_modelled: BoolArray
    lacks_law: BoolArray

    @property
    def parents(self) -> tuple[IntArray, IntArray]:
        """Each asset's group, and each group's station."""
        return self.group_no, self.groups["station_no"].to_numpy()

    @property
    def types(self) -> list[str]:
        """By type_no."""
        return self.groups["asset_type"].unique().sort().to_list()


def arrange(history: History, laws: CohortLaws) -> Network:
    assets = history.assets
    numbered = assets.select(
        "station", "asset_type", station_no=_number("station"), type_no=_number("asset_type")
    )
    type_no = numbered["type_no"].to_numpy()
    key = numbered["station_no"].to_numpy() * (type_no.max() + 1) + type_no
    _, first, group_no = np.unique(key, return_index=True, return_inverse=True)

    cohort_no, is_active, is_assembly = (
        assets[name].to_numpy() for name in ("cohort_no", "is_active", "is_assembly")
    )
    with_parts = _with_parts(assets)
    has_law = laws.has_law[cohort_no]
    logged_whole = np.bincount(cohort_no, assets["all_failures"].to_numpy() * is_assembly)[
        cohort_no
    ]
    is_shell = is_assembly & (logged_whole == 0) & (with_parts @ (has_law & ~is_assembly) > 0)
    return Network(
        groups=numbered[first],
        group_no=group_no,
        type_no=type_no,
        with_parts=with_parts,
        is_active=is_active,
        is_shell=is_shell,
        is_modelled=has_law & ~is_shell,
        lacks_law=is_active & ~has_law & ~is_shell,
    )


def members(owner: IntArray, is_member: BoolArray) -> sparse.csr_array:
    """The matrix that adds up, for each owner, those of its items that count."""
    items = np.flatnonzero(is_member).astype(np.int32)
    shape = (owner.max(initial=-1) + 1, len(owner))
    return sparse.csr_array((np.ones(len(items)), (owner[items].astype(np.int32), items)), shape)


def _number(name: str) -> pl.Expr:
    names = pl.col(name).unique().sort()
    return pl.col(name).replace_strict(names, pl.int_range(names.len()), return_dtype=pl.Int64)


def _with_parts(assets: pl.DataFrame) -> sparse.csr_array:
    nested, own = Assemblies.of(assets), np.flatnonzero(assets["is_active"].to_numpy())
    pairs = tuple(np.append(own, side).astype(np.int32) for side in (nested.whole, nested.part))
    return sparse.csr_array((np.ones(len(pairs[0])), pairs), (len(assets),) * 2)
