"""The synthetic record of inspections."""

import numpy as np
import polars as pl

from railcast.demo.traffic import LOOP, SIDING, Traffic, as_dates

_TESTED_DAYS = 3 * 365
_WALKED_DAYS = 28


def inspection_records(
    assets: pl.DataFrame, traffic: Traffic, rng: np.random.Generator
) -> pl.DataFrame:
    """Three years of ultrasonic tests, four weekly walks, and three rounds of all but rails.

    Of 24 stations, one has left out its loop and one its machine. The loop is still walked.
    """
    others = assets.filter(pl.col("asset_type").is_in(["turnout", "machine", "device"]))
    others = others.drop("track_id", "km_from", "km_to").with_columns(rounds=3)
    tests = traffic.tracks.with_columns(
        method=pl.lit("ultrasonic"), rounds=_TESTED_DAYS // pl.col("test_days")
    )
    walks = traffic.tracks.filter(pl.col("role") != SIDING).with_columns(
        method=pl.lit("visual"), test_days=7, rounds=_WALKED_DAYS // 7
    )
    targets = pl.concat([tests, walks, others], how="diagonal_relaxed")
    turn = pl.col("station_number") % 24
    is_left_out = (turn == 1) & (pl.col("role") == LOOP) & pl.col("method").ne_missing("visual")
    is_left_out |= (turn == 4) & (pl.col("asset_type") == "machine")
    is_late = targets.select(is_left_out.fill_null(False)).to_series().to_numpy()
    n, rounds = len(targets), targets["rounds"].to_numpy()
    cycles_ago = np.where(is_late, rng.uniform(1.1, 1.4, n), rng.uniform(0, 0.3, n))

    target = np.repeat(np.arange(n), rounds)
    earlier = np.repeat(rounds.cumsum(), rounds) - np.arange(len(target)) - 1
    days_ago = targets["test_days"].to_numpy()[target] * (cycles_ago[target] + earlier)
    return targets["asset_id", "track_id", "km_from", "km_to", "method"][target].with_columns(
        inspected_on=as_dates(traffic.edges[-1] - 1 - np.floor(days_ago))
    )
