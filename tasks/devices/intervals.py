"""How often to test a device, so that hidden channel failures keep within the target."""

from dataclasses import replace

import numpy as np
import polars as pl

from schemas.results.forecasts import NETWORK
from tasks.devices.designs import Design

_SCHEMA = {
    "design": pl.String,
    "station": pl.String,
    "test_interval_days": pl.Float64,
    "is_target_met": pl.Boolean,
    "evidence": pl.String,
    "reason": pl.String,
}
_LONGEST_DAYS = 3652
# The parts list weighs as much as this many logged failures. Assumed.
_LIST_WEIGHT = 2.0
# Rates are raised in steps of 1%, so thousands of stations share a few solutions.
_STEP = 1.01


def advise_tests(designs: dict[str, Design], compared: pl.DataFrame, target: float) -> pl.DataFrame:
    """An interval for each row of `compared` whose design has a parts list.

    A log worse than the list raises the design's rates. A station's are raised further only as
    far as its own lower bound proves. A better log lowers nothing.
    """
    ratio = (pl.col("failures") + _LIST_WEIGHT) / (pl.col("predicted_failures") + _LIST_WEIGHT)
    of_design = ratio.filter(pl.col("station") == NETWORK).first().over("design")
    factor = pl.max_horizontal(1.0, of_design, "failure_ratio_lo")
    places = compared.filter(pl.col("design").is_in(list(designs))).select(
        "design", "station", steps=factor.log(_STEP).ceil()
    )
    advice = []
    for (design, steps), rows in places.group_by("design", "steps", maintain_order=True):
        figures = _advise(designs[design], _STEP**steps, target)
        advice += [(design, station, *figures) for station in rows["station"]]
    return pl.DataFrame(advice, _SCHEMA, orient="row")


def _advise(design: Design, factor: float, target: float) -> tuple[float, bool, str, str]:
    blocks = replace(design.blocks, rate=factor * design.blocks.rate)
    # Time under repair spends part of the target, and grows with the rates as a power.
    in_repair = design.independent.unavailability[:-1] @ factor**blocks.channels
    exact_days = blocks.test_interval(target - float(in_repair)) / 24
    days = float(np.clip(np.floor(exact_days), 1, _LONGEST_DAYS))
    basis = "its parts list"
    if factor > 1:
        basis = f"{factor:.2f} times the rates of its parts list, as the log shows"
    if exact_days >= 1:
        every = f"every {days:.0f} days" if days > 1 else "every day"
        reason = f"A test {every} keeps its unavailability within {target:g}, by {basis}."
    else:
        reason = f"Even a daily test leaves its unavailability above {target:g}, by {basis}."
    return days, exact_days >= 1, "own_data" if factor > 1 else "published", reason
