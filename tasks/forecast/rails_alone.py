"""Narrows a History to the rails, and to some of their failures."""

from dataclasses import replace

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, IntArray
from schemas.asset_types import RAIL
from tasks.history import History

_IS_RAIL = pl.col("asset_type") == RAIL


def only_rail_failures(history: History, is_kept: BoolArray) -> History:
    """As if nothing but rail had been watched, and only the kept failures logged."""
    is_rail = history.assets.select(_IS_RAIL).to_series().to_numpy()
    is_watched = is_rail[history.spells["asset_no"].to_numpy()]
    failures = history.failures.filter(is_kept & is_rail[history.failures["asset_no"].to_numpy()])
    spell_no = (np.cumsum(is_watched) - 1)[failures["spell_no"].to_numpy()]
    present, every = (
        np.bincount(rows["asset_no"].to_numpy(), minlength=len(is_rail))
        for rows in (failures.filter("is_present"), failures)
    )
    return replace(
        history,
        assets=history.assets.with_columns(failures=present, all_failures=every),
        spells=history.spells.filter(is_watched),
        failures=failures.with_columns(spell_no=spell_no),
    )


def around_rails(history: History) -> tuple[History, IntArray]:
    """Without most of the assets that were not watched, and each rail's number in what is left.

    One asset of each cohort and station stays, so that those keep their numbers, and so the seeds.
    """
    is_needed = _IS_RAIL | pl.any_horizontal(pl.col("cohort_no", "station").is_first_distinct())
    root = pl.col("root_no")
    stays = history.assets.select(root.is_in(root.filter(is_needed).implode())).to_series()
    new_no = (stays.cum_sum().cast(pl.Int64) - 1).clip(0)

    def renumbered(rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.filter(stays.gather(rows["asset_no"]))
        names = {"asset_no", "parent_no", "root_no"}.intersection(rows.columns)
        return rows.with_columns(new_no.gather(rows[name]).alias(name) for name in names)

    narrowed = replace(
        history,
        year_marks=np.asfortranarray(history.year_marks[stays.to_numpy()]),
        assets=renumbered(history.assets),
        failures=renumbered(history.failures),
        spells=renumbered(history.spells),
        planned_renewals=renumbered(history.planned_renewals),
        attributes=renumbered(history.attributes),
    )
    return narrowed, new_no.to_numpy()
