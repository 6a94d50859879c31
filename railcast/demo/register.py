"""The synthetic assets. `meter` numbers the tracks, then the machines, then the devices' clock."""

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.traffic import LOOP, TRACKS_PER_STATION, Traffic

# By a track's role: main, main, loop, siding.
SECTIONS_PER_TRACK = np.array([8, 8, 2, 2])
SECTION_KM = np.array([4.4, 4.4, 0.5, 0.4])
TURNOUTS_PER_TRACK = np.array([6, 6, 5, 3])

PARTS_PER_MACHINE = ("generator", *("clutch",) * 3, *("motor",) * 3)
DETECTORS_PER_STATION = 2


def lay_out_assets(traffic: Traffic, rng: np.random.Generator) -> pl.DataFrame:
    """A row per asset, with the day on which it was first put in place."""
    tracks = traffic.tracks.with_row_index("meter")
    stations = tracks.gather_every(TRACKS_PER_STATION).select("station", "station_number")
    log_start, end = traffic.edges[0], traffic.edges[-1]
    turnouts = _turnouts(tracks, end, rng)
    machines = _machines(stations, len(tracks), log_start, rng)
    return pl.concat(
        [
            _rail_sections(tracks, end, rng),
            turnouts,
            _parts(turnouts, tuple(truth.TURNOUT_ELEMENTS)),
            machines,
            _parts(machines, PARTS_PER_MACHINE),
            _detectors(stations, len(tracks) + len(machines), log_start, rng),
        ],
        how="diagonal_relaxed",
    ).with_columns(
        pl.col("units", "wear").fill_null(1),
        pl.col("meter").cast(pl.Int64),
        pl.col("laid_day").floor(),
    )


def _along_tracks(tracks: pl.DataFrame, per_track: np.ndarray, mark: str) -> pl.DataFrame:
    rows = tracks[np.repeat(np.arange(len(tracks)), per_track[tracks["role"].to_numpy()])]
    number = pl.int_range(1, pl.len() + 1).over("meter").cast(pl.String)
    return rows.with_columns(asset_id=pl.col("track_id") + mark + number)


def _laid_days(rows: pl.DataFrame, end: float, rng: np.random.Generator) -> np.ndarray:
    """Track is relaid by tonnage, so busy lines have younger rails than sidings."""
    life_ratio = np.where(rows["design"] == "R50", truth.R50_LIFE_RATIO, 1.0)
    carried_mt = rng.uniform(100, 1150, len(rows)) * life_ratio / rows["wear"].to_numpy()
    years = np.minimum(carried_mt / rows["annual_mt"].to_numpy(), rng.uniform(25, 45, len(rows)))
    return end - 365.25 * years


def _rail_sections(tracks: pl.DataFrame, end: float, rng: np.random.Generator) -> pl.DataFrame:
    rows = _along_tracks(tracks, SECTIONS_PER_TRACK, "-R")
    length_km = SECTION_KM[rows["role"].to_numpy()] * rng.uniform(0.5, 1.5, len(rows))
    length = pl.col("hectometres")
    end_hectometre = length.cum_sum().over("meter") + 100 + 600 * (pl.col("station_number") % 24)
    return rows.with_columns(hectometres=(10 * length_km).round().astype(int)).with_columns(
        asset_type=pl.lit("rail"),
        km_from=((end_hectometre - length) / 10).round(1),
        km_to=(end_hectometre / 10).round(1),
        units=length * truth.RAILS_PER_KM // 10,
        laid_day=_laid_days(rows, end, rng),
    )


def _turnouts(tracks: pl.DataFrame, end: float, rng: np.random.Generator) -> pl.DataFrame:
    rows = _along_tracks(tracks, TURNOUTS_PER_TRACK, "-P")
    # Some loops already have R65 turnouts.
    is_upgraded = (pl.col("role") == LOOP) & (pl.col("station_number") % 3 == 0)
    return rows.with_columns(
        asset_type=pl.lit("turnout"),
        design=pl.when(is_upgraded).then(pl.lit("R65")).otherwise("design"),
        laid_day=_laid_days(rows, end, rng),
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
        parents.drop("asset_type")
        .join(parts, how="cross", maintain_order="left_right")
        .with_columns(parent_id="asset_id", asset_id=pl.col("asset_id") + "-" + pl.col("mark"))
        .drop("mark")
    )


def _station_code() -> pl.Expr:
    return "S" + (pl.col("station_number") + 1).cast(pl.String).str.zfill(3)
