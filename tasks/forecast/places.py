"""The rows of a forecast: assets, and their totals over assemblies, stations and the network."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import BoolArray
from schemas.asset_types import TURNOUT
from schemas.results.forecasts import ALL_TYPES, NETWORK
from tasks.forecast.network import Network, members


@dataclass(frozen=True)
class Places:
    """Row i of `labels` (level, entity_id, asset_type) sums the assets in row i of `members`."""

    labels: pl.DataFrame
    members: sparse.csr_array


def assemblies(assets: pl.DataFrame, network: Network) -> Places:
    is_turnout = pl.col("asset_type") == TURNOUT
    wholes = assets.select("asset_no", "asset_id", "asset_type", "is_active", "is_assembly").filter(
        "is_active", is_turnout | pl.col("is_assembly")
    )
    labels = wholes.select(
        level=pl.when(is_turnout).then(pl.lit("turnout")).otherwise(pl.lit("assembly")),
        entity_id="asset_id",
        asset_type=pl.repeat(ALL_TYPES, pl.len()),
    )
    return Places(labels, network.with_parts[wholes["asset_no"].to_numpy()])


def totals_of_groups(network: Network, is_counted: BoolArray) -> Places:
    """Stations and the network, by type and in all, as sums of groups rather than of assets.

    A type that fails only through its parts gets no row: "turnout: 0" would mislead.
    """
    can_fail = np.bincount(network.group_no, is_counted & ~network.is_shell) > 0
    has_assets = np.bincount(network.group_no, is_counted) > 0
    groups = network.groups.with_columns(
        group_no=pl.int_range(pl.len()),
        everywhere=pl.lit(NETWORK),
        everything=pl.lit(ALL_TYPES),
        whole_no=pl.lit(0),
    )
    labels, matrices = [], []
    for level, entity, asset_type, number in (
        ("station", "station", "asset_type", "group_no"),
        ("station", "station", "everything", "station_no"),
        ("network", "everywhere", "asset_type", "type_no"),
        ("network", "everywhere", "everything", "whole_no"),
    ):
        is_listed = has_assets if asset_type == "everything" else can_fail
        kept = groups.filter(is_listed).unique(number).sort(number)
        labels.append(
            kept.select(level=pl.repeat(level, pl.len()), entity_id=entity, asset_type=asset_type)
        )
        matrices.append(members(groups[number].to_numpy(), has_assets)[kept[number].to_numpy()])
    return Places(pl.concat(labels), sparse.vstack(matrices, format="csr"))
