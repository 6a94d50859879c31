"""The synthetic assets. `meter` numbers the tracks, then the machines, then the devices' clock."""

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.traffic import LOOP, TRACKS_PER_STATION, Traffic
from railcast.demo.truth import Floats

# By a track's role: main, main, loop, siding.
SECTIONS_PER_TRACK = np.array([8, 8, 2, 2])
TURNOUTS_PER_TRACK = np.array([6, 6, 5, 3])

PARTS_PER_MACHINE = ("generator", *("clutch",) * 3, *("motor",) * 3)
DETECTORS_PER_STATION = 2

# Heavy axles and the lighter design age a unit faster than its meter runs.
_PACE = pl.col("wear") / pl.when(design="R50").then(truth.R50_LIFE_RATIO).otherwise(1)


def lay_out_assets(traffic: Traffic, rng: np.random.Generator) -> pl.DataFrame:
    """A row per asset, rail sections first, with the day on which it was put in place."""
    tracks = traffic.tracks.with_row_index("meter")
    stations = tracks.gather_every(TRACKS_PER_STATION).select("station", "station_number")
    log_start, end = traffic.edges[0], traffic.edges[-1]
    turnouts = _turnouts(tracks, end, rng)
    machines = _machines(stations, len(tracks), log_start, rng)
    return pl.concat(
        [
            _rail_sections(tracks, log_start, end, rng),
            turnouts,
            _parts(turnouts, tuple(truth.TURNOUT_ELEMENTS)),
            machines,
            _parts(machines, PARTS_PER_MACHINE),
            _detectors(stations, len(tracks) + len(machines), log_start, rng),
        ],
        how="diagonal_relaxed",
    ).with_columns(
        pl.col("meter").cast(pl.Int64),
        pl.col("laid_day", "first_laid_day").floor(),
        row=pl.int_range(pl.len()),
        pace=_PACE.fill_null(1),
    )


def _along_tracks(tracks: pl.DataFrame, per_track: np.ndarray, mark: str) -> pl.DataFrame:
    rows = tracks[np.repeat(np.arange(len(tracks)), per_track[tracks["role"].to_numpy()])]
    number = pl.int_range(1, pl.len() + 1).over("meter").cast(pl.String)
    return rows.with_columns(asset_id=pl.col("stretch") + mark + number)


def _laid_days(
    rows: pl.DataFrame, until: Floats | float, least_mt: float, rng: np.random.Generator
) -> Floats:
    """Track is relaid by tonnage, so busy lines have younger rails than sidings."""
    annual_mt = rows.select(pl.col("annual_mt") * _PACE).to_series().to_numpy()
    years = rng.uniform(least_mt, 1150, len(rows)) / annual_mt
    return until - 365.25 * np.minimum(years, rng.uniform(25, 45, len(rows)))


def _rail_sections(
    tracks: pl.DataFrame, log_start: float, end: float, rng: np.random.Generator
) -> pl.DataFrame:
    """A section that was relaid during the log has its predecessor's `first_laid_day`."""
    rows = _along_tracks(tracks, SECTIONS_PER_TRACK, "-R")
    n, part = len(rows), pl.col("part")
    along = (part.cum_sum() / part.sum()).over("meter")
    km_to = (pl.col("km_from") + along * (pl.col("km_to") - pl.col("km_from"))).round(1)
    rows = rows.with_columns(part=rng.uniform(0.5, 1.5, n)).with_columns(km_to=km_to)
    rows = rows.with_columns(
        km_from=pl.col("km_to").shift().over("meter").fill_null(pl.col("km_from"))
    )
    laid_day = _laid_days(rows, end, 100, rng)
    first_laid_day = np.minimum(_laid_days(rows, laid_day, 900, rng), log_start - 1)
    radius_m = np.where(
        rng.random(n) < 0.4, 50 * np.rint(rng.lognormal(np.log(16), 0.45, n)), np.nan
    )
    return rows.with_columns(
        asset_type=pl.lit("rail"),
        units=(pl.col("km_to") - pl.col("km_from")) * truth.RAILS_PER_KM,
        laid_day=laid_day,
        first_laid_day=pl.when(pl.Series(laid_day > log_start + 1)).then(pl.Series(first_laid_day)),
        radius_m=pl.Series(radius_m.clip(250, 2000), nan_to_null=True).cast(pl.Int64),
        maker=rng.choice(list(truth.MAKER_EFFECTS), n),
    )


def _turnouts(tracks: pl.DataFrame, end: float, rng: np.random.Generator) -> pl.DataFrame:
    rows = _along_tracks(tracks, TURNOUTS_PER_TRACK, "-P")
    # Some loops already have R65 turnouts.
    is_upgraded = (pl.col("role") == LOOP) & (pl.col("station_number") % 3 == 0)
    from_the_middle = 0.12 * (pl.int_range(pl.len()) - (pl.len() - 1) / 2).over("meter")
    return rows.with_columns(
        asset_type=pl.lit("turnout"),
        design=pl.when(is_upgraded).then(pl.lit("R65")).otherwise("design"),
        laid_day=_laid_days(rows, end, 100, rng),
        km_from=((pl.col("km_from") + pl.col("km_to")) / 2 + from_the_middle).round(2),
        km_to=None,
    )


def _machines(
    stations: pl.DataFrame, first_meter: int, log_start: float, rng: np.random.Generator
) -> pl.DataFrame:
    return stations.with_columns(
        asset_id=_station_code() + "-M1",
        asset_type=pl.lit("machine"),
        design=pl.lit("ADM-1"),
        test_days=30,
        meter=first_meter + pl.col("station_number"),
        laid_day=log_start + rng.uniform(0, 4 * 365, len(stations)),
    )


def _detectors(
    stations: pl.DataFrame, meter: int, log_start: float, rng: np.random.Generator
) -> pl.DataFrame:
    rows = stations.join(
        pl.DataFrame({"mark": [f"-D{n + 1}" for n in range(DETECTORS_PER_STATION)]}),
        how="cross",
        maintain_order="left_right",
    )
    return rows.with_columns(
        asset_id=_station_code() + pl.col("mark"),
        asset_type=pl.lit("device"),
        design=pl.lit("UKSPS"),
        test_days=21,
        meter=meter,
        laid_day=log_start + rng.uniform(0, 5 * 365, len(rows)),
    ).drop("mark")


def _parts(parents: pl.DataFrame, kinds: tuple[str, ...]) -> pl.DataFrame:
    marks = [
        kind + (str(kinds[: place + 1].count(kind)) if kinds.count(kind) > 1 else "")
        for place, kind in enumerate(kinds)
    ]
    parts = pl.DataFrame({"asset_type": kinds, "mark": marks})
    return (
        parents.drop("asset_type", "km_from", strict=False)
        .join(parts, how="cross", maintain_order="left_right")
        .with_columns(parent_id="asset_id", asset_id=pl.col("asset_id") + "-" + pl.col("mark"))
        .drop("mark")
    )


def _station_code() -> pl.Expr:
    return "S" + (pl.col("station_number") + 1).cast(pl.String).str.zfill(3)
