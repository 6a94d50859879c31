"""What the synthetic railway writes down: its register, failure log, odometers and inspections."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.meters import Meters
from railcast.demo.register import lay_out_assets
from railcast.demo.renewals import simulate_failures
from railcast.demo.traffic import (
    LOOP,
    Traffic,
    as_dates,
    simulate_traffic,
    tonnage_records,
)
from railcast.demo.truth import Floats


@dataclass(frozen=True)
class Railway:
    """`datasets` holds tables in the canonical input columns, by dataset name."""

    traffic: Traffic
    datasets: dict[str, pl.DataFrame]


def simulate_railway(stations: int, seed: int, until: date) -> Railway:
    # Streams of their own keep the tracks and assets the same whatever `until` is.
    traffic_rng, layout_rng, rng = np.random.default_rng(seed).spawn(3)
    traffic = simulate_traffic(stations, until, traffic_rng)
    assets = lay_out_assets(traffic, layout_rng)
    days = np.diff(traffic.edges)
    machine_km = rng.gamma(12, 6, (stations, 1)) * rng.gamma(10, 0.1, (stations, len(days))) * days
    meters = Meters.from_months(traffic.edges, np.vstack([traffic.gross_mt, machine_km, 24 * days]))
    failures = simulate_failures(assets, meters, rng)
    log_start, end = traffic.edges[0], traffic.edges[-1]
    logged = failures.filter(pl.col("day").is_between(log_start, end, closed="left"))
    # Two failures of one unit on one day would be written down as one.
    is_first = pl.struct("row", pl.col("day").floor()).is_first_distinct()
    logged = logged.filter(is_first | (assets["units"].gather(logged["row"]) > 1))
    return Railway(
        traffic,
        {
            "assets": _register(assets, failures.filter(pl.col("day") < log_start), meters, rng),
            "failures": _failure_log(assets, logged, end, rng),
            "tonnage": tonnage_records(traffic),
            "mileage": _odometers(assets, meters),
            "inspections": _inspections(assets, traffic, rng),
        },
    )


def _register(
    assets: pl.DataFrame, earlier: pl.DataFrame, meters: Meters, rng: np.random.Generator
) -> pl.DataFrame:
    is_rail = (assets["asset_type"] == "rail").to_numpy()
    # A single unit is dated by its last replacement before the log; a section by its laying.
    installed = assets["laid_day"].to_numpy().copy()
    earlier = earlier.filter(~is_rail[earlier["row"].to_numpy()])
    np.maximum.at(installed, earlier["row"].to_numpy(), earlier["day"].to_numpy())

    meter, log_start = assets["meter"].to_numpy(), meters.edges[1]
    prior_mt = meters.reading(meter, log_start) - meters.reading(meter, installed)
    is_old_rail = is_rail & (installed < log_start)
    paperwork = rng.random(len(assets))
    return assets.select(
        *("asset_id", "asset_type", "design", "station", "parent_id", "track_id"),
        *("km_from", "km_to"),
        installed_on=as_dates(np.where(is_old_rail & (paperwork < 0.04), np.nan, installed)),
        # On the track, the traffic sets the base interval.
        base_interval_days=pl.when(pl.col("track_id").is_null()).then("test_days"),
        prior_mt=pl.Series(
            np.where(is_old_rail & (paperwork > 0.4), prior_mt.round(1), np.nan), nan_to_null=True
        ),
    )


def _failure_log(
    assets: pl.DataFrame, failures: pl.DataFrame, end: float, rng: np.random.Generator
) -> pl.DataFrame:
    log = assets[failures["row"]].with_columns(failed_on=as_dates(failures["day"].to_numpy()))
    is_rail = pl.col("asset_type") == "rail"
    defects = _rail_defects(failures["age"].to_numpy(), rng)
    # A defect that stops traffic, and any other part, is put right within a day or two.
    is_urgent = defects["is_limit_state"] | (log["asset_type"] != "rail")
    waited = np.where(is_urgent, rng.poisson(0.3, len(log)), rng.geometric(1 / 8, len(log)))
    restored = failures["day"].to_numpy() + waited
    test_mt = (log["annual_mt"] * log["test_days"] / 365.25).to_numpy()
    found_by = pl.Series(["service", "inspection"]).gather(_is_found_in_time(test_mt, rng) * 1)
    along = pl.Series(rng.uniform(0.01, 0.99, len(log)))
    number = pl.int_range(1, pl.len() + 1).over("failed_on")
    return log.select(
        failure_id=pl.format("F{}-{}", pl.col("failed_on").dt.strftime("%Y%m%d"), number),
        failed_on="failed_on",
        asset_id=pl.when(~is_rail).then("asset_id"),
        track_id=pl.when(is_rail).then("track_id"),
        km=(pl.col("km_from") + along * (pl.col("km_to") - pl.col("km_from"))).round(3),
        defect_code=pl.when(is_rail)
        .then(defects["code"])
        .otherwise(pl.col("asset_type").replace_strict(truth.ELEMENT_DEFECT_CODES, default=None)),
        found_by=pl.when(pl.col("track_id").is_not_null()).then(found_by),
        stage=pl.when(is_rail).then(defects["stage"]),
        restored_on=as_dates(np.where(restored < end, restored, np.nan)),
    )


def _rail_defects(age: Floats, rng: np.random.Generator) -> pl.DataFrame:
    """A family for each failure, in proportion to the families' hazards at that age."""
    families = truth.RAIL_DEFECTS
    ages = np.arange(4001.0)
    hazards = np.cumsum([np.diff(family.law(ages)) for family in families], axis=0)
    shares = (hazards / hazards[-1]).T[np.minimum(age, ages[-2]).astype(int)]
    family = (rng.random((len(age), 1)) > shares).sum(axis=1)

    code_counts = np.array([len(f.codes) for f in families])
    code = (code_counts.cumsum() - code_counts)[family] + rng.integers(code_counts[family])
    last_stage = np.array([f.stages for f in families])[family]
    stage = np.minimum(rng.geometric(1 - truth.PROGRESSION_PROBABILITY, len(age)), last_stage)
    can_stop_traffic = np.array([f.ends_in_limit_state for f in families])[family]
    return pl.DataFrame(
        {
            "code": pl.Series([code for f in families for code in f.codes]).gather(code),
            "stage": stage,
            "is_limit_state": can_stop_traffic & (stage == last_stage),
        }
    )


def _is_found_in_time(test_mt: Floats, rng: np.random.Generator) -> np.ndarray:
    """The race between a growing defect and tests that come every `test_mt`."""
    count = len(test_mt)
    missed_tests = rng.geometric(truth.DETECTION_PROBABILITY, count) - 1
    found_after = (rng.random(count) + missed_tests) * test_mt
    return found_after < truth.DELAY_SCALE_MT * rng.weibull(truth.DELAY_SHAPE, count)


def _odometers(assets: pl.DataFrame, meters: Meters) -> pl.DataFrame:
    """Read on delivery, each quarter and on the last day."""
    machines = assets.filter(asset_type="machine").select("asset_id", "meter", "laid_day")
    quarters = pl.DataFrame({"day": np.union1d(meters.edges[1:-1:3], meters.edges[-1:] - 1)})
    readings = pl.concat(
        [
            machines.with_columns(day="laid_day"),
            machines.join(quarters, how="cross").filter(pl.col("day") > pl.col("laid_day")),
        ]
    ).sort("meter", "day")
    meter, day, delivered = (readings[name].to_numpy() for name in ("meter", "day", "laid_day"))
    run_km = meters.reading(meter, day) - meters.reading(meter, delivered)
    return readings.select(
        "asset_id", read_on=as_dates(day), odometer_km=run_km.round().astype(int)
    )


def _inspections(assets: pl.DataFrame, traffic: Traffic, rng: np.random.Generator) -> pl.DataFrame:
    """The last three rounds. Of 24 stations, one has left out its loop and one its machine."""
    others = assets.filter(pl.col("asset_type").is_in(["turnout", "machine", "device"]))
    targets = pl.concat([traffic.tracks, others], how="diagonal_relaxed")
    turn = pl.col("station_number") % 24
    is_left_out = (turn == 1) & (pl.col("role") == LOOP)
    is_left_out |= (turn == 4) & (pl.col("asset_type") == "machine")
    is_late = targets.select(is_left_out.fill_null(False)).to_series().to_numpy()
    cycle = targets["test_days"].to_numpy()
    ago = np.where(is_late, rng.uniform(1.1, 1.4, len(cycle)), rng.uniform(0, 0.3, len(cycle)))
    last_day = traffic.edges[-1] - 1
    return pl.concat(
        targets.select(
            "asset_id",
            track_id=pl.when(pl.col("asset_id").is_null()).then("track_id"),
            inspected_on=as_dates(last_day - np.floor(cycle * (ago + back))),
        )
        for back in (2, 1, 0)
    )
