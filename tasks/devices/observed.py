"""The failures that devices have had, against those that their parts lists predict."""

import polars as pl

from railmath.lifetimes.constant_rate import constant_rate
from schemas.results.forecasts import NETWORK
from tasks.history import History

NO_DESIGN = "(no design)"


def registered_devices(history: History) -> pl.DataFrame:
    """Each device, with its design's predicted_rate and the hours that the log covers."""
    has_log = history.log_end is not None
    devices = history.assets.filter(asset_type="device")
    return devices.select(
        "asset_no",
        "station",
        "is_active",
        "failures",
        pl.col("design").fill_null(NO_DESIGN),
        predicted_rate=history.cohorts["predicted_rate"].gather(devices["cohort_no"]),
        hours=(pl.col("exit") - pl.col("entry")) * has_log,
        annual_hours=pl.col("annual_usage") * pl.col("is_active"),
    )


def compare_with_parts_lists(devices: pl.DataFrame, confidence: float) -> pl.DataFrame:
    """A row for each design at each station, and on the whole network."""
    rate = pl.col("predicted_rate").first()
    # Whole hours add up to the same total in any order.
    hours, annual_hours = (pl.col(name).round().sum() for name in ("hours", "annual_hours"))
    totals = (
        pl.concat([devices, devices.with_columns(station=pl.lit(NETWORK))])
        .group_by("design", "station")
        .agg(
            devices=pl.col("is_active").sum(),
            observed_hours=hours,
            failures=pl.col("failures").sum(),
            predicted_failures=hours * rate,
            predicted_failures_per_year=annual_hours * rate,
        )
        .sort("design", "station")
    )
    predicted = totals["predicted_failures"].fill_null(0).to_numpy()
    ratio = constant_rate(totals["failures"].to_numpy(), predicted, confidence)
    low, high = pl.col("failure_ratio_lo"), pl.col("failure_ratio_hi")
    return totals.with_columns(
        pl.Series("failure_ratio", ratio.rate, nan_to_null=True),
        pl.Series("failure_ratio_lo", ratio.rate_lo, nan_to_null=True),
        pl.Series("failure_ratio_hi", ratio.rate_hi, nan_to_null=True),
    ).with_columns(
        verdict=pl.when(low > 1)
        .then(pl.lit("more_failures"))
        .when(high < 1)
        .then(pl.lit("fewer_failures"))
        .when(high >= 1)
        .then(pl.lit("as_predicted"))
    )
