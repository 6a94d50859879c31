"""Splits each asset's time under observation into the lives of its units."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from tasks.usage.history import DAYS_PER_YEAR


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

    def spells(keep: np.ndarray, **columns: object) -> pl.DataFrame:
        types = {"born": float, "entry": float, "exit": float, "failed": bool, "weight": float}
        frame = pl.DataFrame({"asset_no": columns.pop("asset_no")}, {"asset_no": pl.Int64})
        typed = {name: np.broadcast_to(np.asarray(columns[name], kind), len(frame)) for name, kind in types.items()}
        return frame.with_columns(**typed).filter(keep)

    lives = pl.concat(
        [
            spells(
                (first_left > 0) & (end > entry),
                asset_no=np.arange(len(assets)), born=0, entry=entry, exit=end, failed=False, weight=first_left,
            ),
            spells(
                renews,
                asset_no=owner, born=born, entry=np.where(was_replacement, 0, entry[owner]), exit=age, failed=True, weight=1,
            ),
            spells(
                renews & (nth >= n_failed[owner] - units) & (end[owner] > position),
                asset_no=owner, born=position, entry=0, exit=end[owner] - position, failed=False, weight=1,
            ),
        ]
    )
    return lives.with_columns(cohort_no=assets["cohort_no"].gather(lives["asset_no"])), age
