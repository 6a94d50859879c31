"""What a person should be told about the axle loads."""

import polars as pl

from tasks.run import Run
from tasks.sentences import listed
from tasks.wording import some


def flag_observed(run: Run, rows: pl.DataFrame) -> None:
    if len(borrowed := rows.filter("is_network_mix")):
        message = (
            f"No weighings on the track of {_assets(borrowed)}, so the network's mix of axle "
            "loads stands in. Add axle_loads for those tracks."
        )
        run.flag("network_axle_mix", "info", "axle_loads", message, len(borrowed))
    _flag_extrapolation(run, rows)
    # A borrowed mix is no ground for strengthening anything.
    if len(over := rows.filter("exceeds_stress_limit", ~pl.col("is_network_mix"))):
        message = (
            f"Stress is over its limit at the observed axle load on {_assets(over)}. "
            "Strengthen or replace them."
        )
        if assumed := over["is_design_assumed"].sum():
            message += (
                f" For {assumed:,} of them that rests on R50's figures, since the design is "
                "unknown: describe it under [[axle_loads.designs]] first."
            )
        run.flag("stress_limit_exceeded", "warning", "axle_loads", message, len(over))


def _flag_extrapolation(run: Run, rows: pl.DataFrame) -> None:
    if len(cut := rows.filter("is_far_extrapolated", pl.col("inspection_factor") > 1)):
        load_t, factor = cut.select(pl.max("axle_load_t", "inspection_factor")).row(0)
        message = (
            f"Axles of up to {load_t:g} t call for up to {factor:.3g} times the inspections on "
            f"{_assets(cut)}, by figures extrapolated beyond the measured loads. If your base "
            "intervals were set for such axles, set axle_loads.reference_t to their load; it is "
            f"{run.settings.axle_loads.reference_t:g} t now. Otherwise add axle_loads.stresses."
        )
        run.flag("axle_load_extrapolated", "warning", "axle_loads", message, len(cut))
    elif len(above := rows.filter("is_extrapolated", ~pl.col("is_network_mix"))):
        message = (
            f"The axle load on {_assets(above)} is above any at which stresses were measured, so "
            "the figures are extrapolated. Add axle_loads.stresses if you have them."
        )
        run.flag("axle_load_extrapolated", "info", "axle_loads", message, len(above))


def flag_unknown_designs(run: Run, rows: pl.DataFrame) -> None:
    designs = rows["design"].filter(rows["is_design_assumed"]).fill_null("(blank)")
    if len(designs):
        message = (
            f"No fatigue figures for design {some(designs.unique().sort().to_list())}, so the more "
            "cautious R50 figures are used. Describe it under [[axle_loads.designs]]."
        )
        run.flag("unknown_design", "info", "assets", message, len(designs))


def _assets(rows: pl.DataFrame) -> str:
    return listed(rows["asset_id"])
