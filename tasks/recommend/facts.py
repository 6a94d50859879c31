"""Gathers what the rules need to know about each asset into one frame."""

import numpy as np
import polars as pl

from schemas.inputs import TURNOUT_ELEMENTS
from schemas.settings import Settings
from tasks.axle_loads import Impact
from tasks.fit import CohortLaws
from tasks.forecast import Outlook
from tasks.usage.history import History

_NEVER_ON_TRACK = ["machine", "device"]
_BUSY_MT = 80.0


def gather_facts(
    settings: Settings, history: History, laws: CohortLaws, outlook: Outlook, impact: Impact
) -> pl.DataFrame:
    """History's assets, the outlook and the impact, with:

    is_on_track: traffic wears it, whether or not there are tonnage records.
    is_usage_sure: it has fresh records of its own, in tonnes if it is on a track.
    is_law_sure: its cohort's law rests on enough failures of its own.
    cautious_mt, wearing_mt: gross and equivalent Mt a year. Where usage is not sure, no less than
        the busiest band's.
    track_km: its length, if it is a stretch of track rather than one unit.
    """
    facts = history.assets.with_columns(**vars(outlook), **vars(impact))
    kind, is_in_tonnes = pl.col("asset_type"), pl.col("unit") == "Mt"
    is_unit = kind.is_in(["turnout", *TURNOUT_ELEMENTS])
    is_on_track = (
        (is_unit | (kind == "rail") | pl.col("track_id").is_not_null())
        & ~kind.is_in(_NEVER_ON_TRACK)
        & ~kind.gather(pl.col("root_no")).is_in(_NEVER_ON_TRACK)
    )
    is_sure = (
        ~pl.col("is_usage_assumed") & ~pl.col("is_usage_stale") & (is_in_tonnes | ~is_on_track)
    )
    busy_mt = max(settings.inspection.band_limits_mt, default=_BUSY_MT)
    gross = pl.when(is_in_tonnes).then("annual_usage").otherwise(0.0)
    wear = pl.when(gross > 0).then(pl.col("annual_equivalent_usage") / gross).otherwise(1.0)
    cautious_mt = pl.when(is_sure).then(gross).otherwise(gross.clip(busy_mt))
    rail_km = pl.col("length_km").fill_null(pl.col("size") / settings.usage.rails_per_km)
    n_failures = pl.Series([law.n_failures for law in laws]).gather(facts["cohort_no"])
    return facts.with_columns(
        is_law_sure=(pl.col("evidence") == "own_data") & (n_failures >= settings.fit.min_failures),
        is_on_track=is_on_track,
        is_usage_sure=is_sure,
        cautious_mt=cautious_mt,
        wearing_mt=cautious_mt * wear,
        track_km=pl.when(kind == "rail").then(rail_km).when(~is_unit).then("length_km"),
    )


def numbers(facts: pl.DataFrame, *names: str) -> tuple[np.ndarray, ...]:
    """Columns as arrays, with NaN for a missing number."""
    return tuple(facts[name].to_numpy() for name in names)
