"""What heavier axles do to rails and turnouts, as observed and as planned."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, FloatArray
from schemas.results.decisions import AXLE_LOAD_IMPACT
from schemas.settings.decisions import AxleLoadSettings
from tasks.axle_loads.mixes import Mixes
from tasks.axle_loads.scenario import ExposedAssets
from tasks.run import Run, Severity
from tasks.wording import count, some

# tasks.usage imports this package for its damage curves.
if TYPE_CHECKING:
    from tasks.usage.history import History


@dataclass(frozen=True)
class Impact:
    """The observed traffic, by asset_no. With no weighings the load is NaN and the factor 1."""

    axle_load_t: FloatArray
    inspection_factor: FloatArray
    is_network_mix: BoolArray


def axle_loads(run: Run, history: History) -> Impact:
    settings, size = run.settings.axle_loads, len(history.assets)
    impact = Impact(np.full(size, np.nan), np.ones(size), np.zeros(size, bool))
    exposed = ExposedAssets(history.assets, settings)
    if exposed.rows.is_empty():
        run.say("Skipped axle loads: no rails or turnouts")
        return impact

    planned = sorted(set(settings.planned_t))
    for load_t in planned:
        mix_no = np.zeros(len(exposed.rows), np.int64)
        rows = exposed.under(Mixes.pure(load_t), mix_no, is_network_mix=mix_no.astype(bool))
        run.write(AXLE_LOAD_IMPACT, rows.drop("asset_no"), scenario="planned")
    assessed = [f"{load_t:g} t" for load_t in planned]
    bins = history.recent_axle_mix.filter(pl.col("tonnes") > 0)
    if not bins.is_empty():
        rows = _observed(exposed, bins, settings)
        run.write(AXLE_LOAD_IMPACT, rows.drop("asset_no"), scenario="observed")
        for name, values in vars(impact).items():
            values[rows["asset_no"].to_numpy()] = rows[name].to_numpy()
        _flag_observed(run, rows)
        assessed.insert(0, "the observed axle loads")
    if not assessed:
        run.say("Skipped axle loads: no weighings and no planned load")
        return impact
    _flag_unknown_designs(run, rows)
    run.say(f"Assessed {count(len(rows), 'asset')} under {' and '.join(assessed)}")
    return impact


def _observed(
    exposed: ExposedAssets, bins: pl.DataFrame, settings: AxleLoadSettings
) -> pl.DataFrame:
    """Mix 0 is the network's, which has no track_id."""
    tracks = bins.select("track_id").unique().sort("track_id").with_row_index("mix_no")
    mixes = Mixes.weighed(bins.join(tracks, on="track_id", nulls_equal=True), settings)
    matched = exposed.rows.join(tracks, on="track_id", how="left", maintain_order="left")
    mix_no = matched["mix_no"].fill_null(0).to_numpy()
    return exposed.under(mixes, mix_no, is_network_mix=mix_no == 0)


def _flag_observed(run: Run, rows: pl.DataFrame) -> None:
    findings = {
        "is_network_mix": (
            "network_axle_mix",
            "No weighings on the track of {}, so the network's mix of axle loads stands in. "
            "Add axle_loads for those tracks.",
        ),
        "is_extrapolated": (
            "axle_load_extrapolated",
            "The axle load on {} is above any at which stresses were measured, so the figures are "
            "extrapolated. Check axle_loads.reference_t, or add axle_loads.stresses.",
        ),
        "exceeds_stress_limit": (
            "stress_limit_exceeded",
            "Stress is over its limit at the observed axle load on {}. Strengthen or replace them.",
        ),
    }
    # A borrowed mix is reported once, not again for all that follows from it.
    weighed = rows.filter(~pl.col("is_network_mix"))
    for column, (check_name, message) in findings.items():
        ids = (rows if column == "is_network_mix" else weighed).filter(column)["asset_id"]
        if found := len(ids):
            assets = f"{count(found, 'asset')} ({some(ids.head(3).to_list(), found)})"
            severity: Severity = "warning" if column == "exceeds_stress_limit" else "info"
            run.flag(check_name, severity, "axle_loads", message.format(assets), found)


def _flag_unknown_designs(run: Run, rows: pl.DataFrame) -> None:
    designs = rows["design"].filter(rows["is_design_assumed"]).fill_null("(blank)")
    if len(designs):
        message = (
            f"No fatigue figures for design {some(designs.unique().sort().to_list())}, so the more "
            "cautious R50 figures are used. Describe it under [[axle_loads.designs]]."
        )
        run.flag("unknown_design", "info", "assets", message, len(designs))
