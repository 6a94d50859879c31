"""Simulates the synthetic railway, and writes down its register, renewals and odometers."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.failure_log import cluster_of_breaks, failure_log
from railcast.demo.inspections import inspection_records
from railcast.demo.meters import Meters
from railcast.demo.register import lay_out_assets
from railcast.demo.repaired import simulate_rail_defects, simulate_turnout_faults
from railcast.demo.replaced import simulate_replacements
from railcast.demo.traffic import Traffic, as_dates, simulate_traffic, tonnage_records

# The relaying of a rail section is planned once it has carried about this much.
_PLANNED_AT_MT = 1050


@dataclass(frozen=True)
class Railway:
    """`datasets` holds tables in the canonical input columns, by dataset name.

    `truth` is what no file tells. For each rail section it has asset_id, track_id, km_from, km_to,
    mt_per_day, and under each family's name its defects in the next year, if it is not relaid.
    """

    traffic: Traffic
    datasets: dict[str, pl.DataFrame]
    truth: pl.DataFrame


def simulate_railway(stations: int, seed: int, until: date) -> Railway:
    # Streams of their own keep the tracks and assets the same whatever `until` is.
    traffic_rng, layout_rng, rng = np.random.default_rng(seed).spawn(3)
    traffic = simulate_traffic(stations, until, traffic_rng)
    assets = lay_out_assets(traffic, layout_rng)
    days, log_start, end = np.diff(traffic.edges), traffic.edges[0], traffic.edges[-1]
    machine_km = rng.gamma(12, 6, (stations, 1)) * rng.gamma(10, 0.1, (stations, len(days))) * days
    meters = Meters.from_months(traffic.edges, np.vstack([traffic.gross_mt, machine_km, 24 * days]))

    lasting = truth.multipliers(rng, truth.STATION_EFFECT_SHAPE, stations)
    shocks = truth.multipliers(rng, truth.NETWORK_YEAR_SHAPE, (1, len(meters.years)))
    shocks = shocks * truth.multipliers(
        rng, truth.STATION_YEAR_SHAPE, (stations, len(meters.years))
    )
    # The first period is the whole time before the log.
    shocks[:, 0] = 1
    shocks *= lasting[:, None]
    replaced = simulate_replacements(assets, meters, shocks, rng)
    defects, coming = simulate_rail_defects(assets, meters, lasting, shocks, rng)
    of_units = [replaced.filter("has_failed"), simulate_turnout_faults(assets, meters, shocks, rng)]
    # Two failures of one unit on one day would be written down as one.
    is_first = pl.struct("row", pl.col("day").floor()).is_first_distinct()
    failures = [pl.concat(of_units, how="diagonal").filter(is_first), defects]
    logged = (
        pl.concat([*failures, cluster_of_breaks(assets, end)], how="diagonal")
        .filter(pl.col("day").is_between(log_start, end, closed="left"))
        .sort("day", "row")
    )
    # The renewals file has every other relaying. For the rest, the register dates today's rails.
    assets = assets.with_columns(
        is_booked=pl.col("first_laid_day").is_not_null() & (pl.col("row") % 2 == 0)
    )
    datasets = {
        "assets": _register(assets, replaced.filter(pl.col("day") < log_start), meters, rng),
        "failures": failure_log(assets, logged, end, rng),
        "renewals": _renewals(assets, replaced.filter(~pl.col("has_failed")), end, rng),
        "tonnage": tonnage_records(traffic),
        "mileage": _odometers(assets, meters),
        "inspections": inspection_records(assets, traffic, rng),
    }
    return Railway(traffic, datasets, coming)


def _register(
    assets: pl.DataFrame, earlier: pl.DataFrame, meters: Meters, rng: np.random.Generator
) -> pl.DataFrame:
    # A single unit is dated by its last replacement before the log; a section by its laying.
    installed = np.where(assets["is_booked"], assets["first_laid_day"], assets["laid_day"])
    np.maximum.at(installed, earlier["row"].to_numpy(), earlier["day"].to_numpy())

    meter, log_start = assets["meter"].to_numpy(), meters.edges[1]
    prior_mt = meters.reading(meter, log_start) - meters.reading(meter, installed)
    is_old_rail = (assets["asset_type"] == "rail").to_numpy() & (installed < log_start)
    paperwork = rng.random(len(assets))
    return assets.select(
        *("asset_id", "asset_type", "design", "station", "parent_id", "track_id"),
        *("km_from", "km_to", "radius_m", "maker"),
        installed_on=as_dates(np.where(is_old_rail & (paperwork < 0.08), np.nan, installed)),
        # On the track, the traffic sets the base interval.
        base_interval_days=pl.when(pl.col("track_id").is_null()).then("test_days"),
        prior_mt=pl.Series(
            np.where(is_old_rail & (paperwork > 0.4), prior_mt.round(1), np.nan), nan_to_null=True
        ),
    )


def _renewals(
    assets: pl.DataFrame, preventive: pl.DataFrame, end: float, rng: np.random.Generator
) -> pl.DataFrame:
    carried_mt = (end - pl.col("laid_day")) / 365.25 * pl.col("annual_mt") * pl.col("pace")
    planned = assets.filter(carried_mt > _PLANNED_AT_MT, asset_type="rail").gather_every(2)
    rows = pl.concat(
        [
            assets.filter("is_booked").select("row", day="laid_day"),
            preventive.select("row", "day"),
            planned.select("row", day=pl.Series(end + rng.uniform(120, 900, len(planned)))),
        ]
    ).sort("day", "row")
    return rows.select(
        asset_id=assets["asset_id"].gather(rows["row"]),
        renewed_on=as_dates(rows["day"].to_numpy()),
        is_planned=pl.col("day") > end,
    )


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
