"""The weighings that stand for each track's present traffic."""

import polars as pl

from schemas.settings.decisions import AxleLoadSettings
from tasks.axle_loads.mixes import Mixes
from tasks.run import Run
from warehouse.database import sql_file

# About one loaded train. Assumed.
_ENOUGH_TONNES = 2000


def observed_mixes(run: Run, recent: pl.DataFrame) -> tuple[pl.DataFrame, Mixes]:
    """Each track's mix_no, and the mixes. The network's has no track_id, and is mix 0.

    A few light axles must not undo what earlier weighings showed. So a track with little weighed
    in its latest year takes all its weighings instead, if those are the heavier.
    """
    settings = run.settings.axle_loads
    thin = recent.group_by("track_id").agg(pl.sum("tonnes").round(3))
    thin = thin.filter(pl.col("tonnes") < _ENOUGH_TONNES)
    if thin.is_empty() or run.settings.usage.future_axle_load_t:
        return _numbered(recent, settings)
    ever = run.store.frame(sql_file(__file__, "all_weighings"), tracks=thin, as_of=run.as_of)
    ever = ever.sort("track_id", "axle_load_t")
    if thin["track_id"].has_nulls():
        ever = pl.concat([ever, ever.with_columns(track_id=pl.lit(None, pl.String))])
    heavier = (
        _governing(ever, settings)
        .join(_governing(recent, settings), on="track_id", nulls_equal=True)
        .filter(pl.col("load_t") > pl.col("load_t_right"))
    )
    kept = [
        recent.join(heavier, on="track_id", how="anti", nulls_equal=True, maintain_order="left"),
        ever.join(heavier, on="track_id", how="semi", nulls_equal=True, maintain_order="left"),
    ]
    return _numbered(pl.concat(kept), settings)


def _numbered(bins: pl.DataFrame, settings: AxleLoadSettings) -> tuple[pl.DataFrame, Mixes]:
    tracks = bins.select("track_id").unique().sort("track_id").with_row_index("mix_no")
    numbered = bins.join(tracks, on="track_id", nulls_equal=True, maintain_order="left")
    return tracks, Mixes.weighed(numbered, settings)


def _governing(bins: pl.DataFrame, settings: AxleLoadSettings) -> pl.DataFrame:
    tracks, mixes = _numbered(bins, settings)
    return tracks.select("track_id", load_t=mixes.governing_t)
