"""How much of each season an asset was observed in."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from railmath.arrays import FloatArray
from railmath.forecasting.seasons import Seasons
from tasks.history import History


def mean_seasons(
    history: History, seasons: dict[str, Seasons], ends: Sequence[date] = (date.max,)
) -> Iterator[FloatArray]:
    """Each asset's mean seasonal factor over its observed days, for each span up to one of `ends`.

    They are whole years, latest first, but for the last, which has no start.
    """
    n, types = len(history.assets), history.cohorts["asset_type"]
    owner, first, last = (c.to_numpy() for c in history.spells["asset_no", "starts_on", "ends_on"])
    cohort_no = history.assets["cohort_no"].to_numpy()[owner]
    seasonal = [
        (own, (types == name).to_numpy()) for name, own in seasons.items() if not own.is_flat
    ]
    for end, start in pairwise(np.array([*ends, date.min], "datetime64[D]")):
        total, days = np.full((2, n), 1e-9)
        if seasonal:
            # A whole year's mean is 1.
            parts = np.flatnonzero(
                (first < end) & (last > start) & ((first > start) | (last < end))
            )
        for own, is_of_type in seasonal:
            rows = parts[is_of_type[cohort_no[parts]]]
            since, until = np.maximum(first[rows], start), np.minimum(last[rows], end)
            length = (until - since).astype(np.float64)
            total += np.bincount(owner[rows], length * own.mean(since, until), n)
            days += np.bincount(owner[rows], length, n)
        yield total / days
