"""Judges short rail sections together with their neighbours, over at least a km."""

import numpy as np
import polars as pl

from railmath.wear import logged_over_a_stretch
from tasks.by_asset import numbers
from tasks.cohort_laws import CohortLaws
from tasks.track_lines import along_tracks

_LEAST_KM = 1.0
_TINY = 1e-12


def by_stretch(rails: pl.DataFrame, laws: CohortLaws) -> pl.DataFrame:
    """Gives each short section its stretch's multiplier and its share of the stretch's failures.

    Each keeps its own age, so a new insert in old rail does not fall due with it.
    """
    rails = rails.with_columns(
        pl.col("failures").cast(pl.Float64), stretch_km=pl.col("track_km").clip(_LEAST_KM)
    )
    is_short = pl.col("track_km") < _LEAST_KM - 1e-6
    short = along_tracks(rails.filter(is_short))
    if short.is_empty():
        return rails
    km = pl.col("track_km")
    nth = (km.cum_sum() - km / 2) // _LEAST_KM
    # What is left at the end of a line joins the stretch before it.
    nth = pl.min_horizontal(nth, ((km.sum() + 1e-6) // _LEAST_KM - 1).clip(0)).over("line")
    stretch = short.select(pl.struct("line", nth=nth).rle_id()).to_series().to_numpy()

    cohort, size, length, logged = numbers(short, "cohort_no", "size", "track_km", "failures")
    entry, end = (laws.cumulative_hazard(cohort, at) for at in numbers(short, "entry", "exit"))
    weight = np.fmax(size * (end - entry), _TINY * length)
    shared = {
        name: (np.bincount(stretch, weight * values) / np.bincount(stretch, weight))[stretch]
        for name in ("multiplier", "multiplier_lo", "multiplier_hi")
        for values in numbers(short, name)
    }
    expected = weight * shared["multiplier"] * short["observed_share"].to_numpy().clip(_TINY)
    failures = logged_over_a_stretch(stretch, length, logged, expected, _LEAST_KM)
    short = short.with_columns(failures=failures, **shared).select(rails.columns)
    return pl.concat([rails.filter(~is_short), short]).sort("asset_no")
