"""Splits each asset's time under observation into the lives of its units."""

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray, IntArray
from tasks.history import DAYS_PER_YEAR


def split_into_lives(
    assets: pl.DataFrame, failures: pl.DataFrame
) -> tuple[pl.DataFrame, FloatArray]:
    """The lives, and the age of the unit behind each failure.

    The log does not say which rail of a section failed. The oldest is taken, so a new rail fails
    only when all of the first ones have. For a single unit that is exact.
    """
    size, entry, end = (assets[name].to_numpy() for name in ("size", "entry", "exit"))
    is_age_known, n_failed = assets["is_age_known"].to_numpy(), assets["failures"].to_numpy()
    owner, position = failures["asset_no"].to_numpy(), failures["position"].to_numpy()
    index = np.arange(len(owner))
    nth = index - np.searchsorted(owner, owner)
    units, renews = size[owner].astype(np.int64), is_age_known[owner]

    was_replacement = renews & (nth >= units)
    born = np.where(was_replacement, position[np.maximum(index - units, 0)], 0.0)
    # A second failure on one day came within the new unit's first day.
    one_day = assets["annual_equivalent_usage"].to_numpy()[owner] / DAYS_PER_YEAR
    age = np.where(position > born, position - born, one_day)
    first_left = np.where(is_age_known, np.maximum(size - n_failed, 0), size)

    survivors = _spells(np.arange(len(assets)), entry=entry, exit=end, weight=first_left)
    failed = _spells(
        owner, born=born, entry=np.where(was_replacement, 0, entry[owner]), exit=age, failed=True
    )
    replacements = _spells(owner, born=position, exit=end[owner] - position)
    is_still_in_place = renews & (nth >= n_failed[owner] - units) & (end[owner] > position)
    lives = pl.concat(
        [
            survivors.filter((first_left > 0) & (end > entry)),
            failed.filter(renews),
            replacements.filter(is_still_in_place),
        ]
    )
    return lives.with_columns(cohort_no=assets["cohort_no"].gather(lives["asset_no"])), age


def _spells(asset_no: IntArray, **given: ArrayLike) -> pl.DataFrame:
    defaults = {"born": 0.0, "entry": 0.0, "exit": 0.0, "failed": False, "weight": 1.0}
    columns = {
        name: np.full(len(asset_no), given.get(name, default), type(default))
        for name, default in defaults.items()
    }
    return pl.DataFrame({"asset_no": asset_no.astype(np.int64), **columns})
