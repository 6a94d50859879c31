"""Tracks, the tonnage that they carry and the axles that carry it."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl
from scipy.special import ndtr

from railcast.demo import truth
from railcast.demo.truth import Floats

NAME_STARTS = ("Mock", "Faux", "Sample", "Sham", "Test", "Dummy", "Pseudo", "Fable", "Figment")
NAME_ENDS = ("ford", "bridge", "wick", "field", "haven", "gate", "moor", "bury")

# Each station has two main tracks, a loop and a siding, with these shares of the line's traffic.
TRACK_SHARES = np.array([1.0, 0.8, 0.15, 0.03])
TRACKS_PER_STATION = len(TRACK_SHARES)
LOOP, SIDING = 2, 3
# The main tracks run on through the stations of a line.
STATIONS_PER_LINE = 3

# Empty wagons, coaches, loaded wagons and ore wagons.
WAGON_AXLE_LOAD_T = np.array([6.0, 16.0, 22.0, 25.0])
WAGON_AXLE_SPREAD_T = np.array([0.3, 0.7, 0.7, 0.2])
ORDINARY_MIX = np.array([0.25, 0.10, 0.65, 0.0])
ORE_MIX = np.array([0.02, 0.0, 0.0, 0.98])
AXLES_PER_WAGON = 4
AXLES_PER_TRAIN = 200


@dataclass(frozen=True)
class Traffic:
    """`tracks` has a row for each station's stretch of a track, and so has `gross_mt`.

    `edges` are the days, counted from 1970, on which each month starts and the last one ends.
    """

    tracks: pl.DataFrame
    edges: Floats
    gross_mt: Floats


def day_number(day: date) -> int:
    return (day - date(1970, 1, 1)).days


def as_dates(days: Floats) -> pl.Series:
    return pl.Series(np.floor(days), nan_to_null=True).cast(pl.Int32).cast(pl.Date)


def station_name(number: int) -> str:
    """The lists' lengths share no factor, so a lap meets every pair once."""
    lap = number // (len(NAME_STARTS) * len(NAME_ENDS))
    name = NAME_STARTS[number % len(NAME_STARTS)] + NAME_ENDS[number % len(NAME_ENDS)]
    return f"{name} {lap + 1}" if lap else name


def simulate_traffic(stations: int, until: date, rng: np.random.Generator) -> Traffic:
    """About ten years of monthly tonnage, from a 1 January to `until`."""
    station, role = np.divmod(np.arange(stations * TRACKS_PER_STATION), TRACKS_PER_STATION)
    line = np.arange(stations) // STATIONS_PER_LINE
    has_ore = line % 6 == 0
    # Trains join and leave a line at its stations.
    line_mt = rng.lognormal(np.log(50), 0.7, stations)[line] * rng.lognormal(0, 0.25, stations)
    line_mt = np.clip(line_mt, 4, 140)
    line_mt = np.where(has_ore, np.maximum(line_mt, 35), line_mt)
    annual_mt = line_mt[station] * TRACK_SHARES[role] * rng.uniform(0.8, 1.2, len(role))
    is_heavy = has_ore[station] & ((role == 0) | (role == LOOP) & (station % 3 == 1))
    growth = rng.normal(0.015, 0.012, stations)[station]
    tracks = pl.DataFrame(
        {
            "stretch": [f"S{s + 1:03}-T{r + 1}" for s, r in zip(station, role, strict=True)],
            "line": line[station] + 1,
            **_extents(station, role, rng),
            "station": pl.Series([station_name(s) for s in range(stations)]).gather(station),
            "station_number": station,
            "role": role,
            "design": np.where((role >= LOOP) | (line_mt[station] < 18), "R50", "R65"),
            "annual_mt": annual_mt,
            "test_days": np.select([annual_mt < 25, annual_mt < 80], [30, 15], 10),
            "is_heavy": is_heavy,
            "is_weighed": is_heavy | ((role != SIDING) & (line[station] % 5 != 4)),
            "wear": np.where(is_heavy, _wear(ORE_MIX) / _wear(ORDINARY_MIX), 1.0),
        }
    )
    of_line = pl.format("L{}-T{}", pl.col("line").cast(pl.String).str.zfill(2), pl.col("role") + 1)
    tracks = tracks.with_columns(
        track_id=pl.when(pl.col("role") < LOOP).then(of_line).otherwise("stretch")
    )

    first_day = date((until + timedelta(days=183)).year - 10, 1, 1)
    months = pl.date_range(first_day, until, "1mo", eager=True).to_physical().to_numpy()
    edges = np.append(months, day_number(until) + 1).astype(float)
    years_ago = (edges[-1] - months) / 365.25
    season = 1 + 0.06 * np.sin(2 * np.pi * np.arange(len(months)) / 12)
    rate = annual_mt[:, None] * np.exp(-growth[:, None] * years_ago) * season
    gross_mt = rate * rng.gamma(400, 1 / 400, rate.shape) * np.diff(edges) / 365.25
    return Traffic(tracks, edges, gross_mt)


def _extents(station: np.ndarray, role: np.ndarray, rng: np.random.Generator) -> dict[str, Floats]:
    """A station lies in the middle of its 25 to 45 km of line, and so do its loop and siding."""
    hectometres = rng.integers(
        250, 451, (station.max() // STATIONS_PER_LINE + 1, STATIONS_PER_LINE)
    )
    end, length = hectometres.cumsum(axis=1).ravel()[station], hectometres.ravel()[station]
    half = np.where(role == LOOP, 5, 4)
    return {
        "km_from": np.where(role < LOOP, end - length, end - length // 2 - half) / 10,
        "km_to": np.where(role < LOOP, end, end - length // 2 + half) / 10,
    }


def _wear(mix: Floats) -> float:
    tonnes = mix * WAGON_AXLE_LOAD_T
    return float(np.average(WAGON_AXLE_LOAD_T**truth.WEAR_EXPONENT, weights=tonnes))


def tonnage_records(traffic: Traffic) -> pl.DataFrame:
    """A row per stretch and month. One stretch in 50 lost half a year of records."""
    track, month = np.indices(traffic.gross_mt.shape).reshape(2, -1)
    is_lost = (track % 50 == 5) & (month >= 40) & (month < 46)
    rows = tonnage_places(traffic)[track].with_columns(
        period_start=as_dates(traffic.edges[month]),
        period_end=as_dates(traffic.edges[month + 1] - 1),
        gross_mt=traffic.gross_mt.ravel().round(5),
    )
    return rows.filter(~is_lost)


def tonnage_places(traffic: Traffic) -> pl.DataFrame:
    """A loop or a siding is a whole track, and needs no km."""
    return traffic.tracks.select(
        "track_id", pl.when(pl.col("role") < LOOP).then(pl.col("km_from", "km_to"))
    )


def axle_histograms(traffic: Traffic, rng: np.random.Generator) -> pl.DataFrame:
    """A survey of every track twice a year, in bins of half a tonne."""
    tracks = traffic.tracks.unique("track_id", keep="first", maintain_order=True)
    days = np.arange(traffic.edges[-1] - 1, traffic.edges[0], -182)[::-1]
    loads = np.arange(4, 27.5, 0.5)
    bin_edges = np.append(loads - 0.25, loads[-1] + 0.25)
    below = ndtr((bin_edges - WAGON_AXLE_LOAD_T[:, None]) / WAGON_AXLE_SPREAD_T[:, None])
    shares = _mixes(tracks) @ np.diff(below)
    axles = rng.multinomial(10 * AXLES_PER_TRAIN, shares[:, None], (len(tracks), len(days)))
    track, day, load = np.nonzero(axles)
    return pl.DataFrame(
        {
            "track_id": tracks["track_id"].gather(track),
            "measured_on": as_dates(days[day]),
            "axle_load_t": loads[load],
            "axles": axles[track, day, load],
        }
    )


def weigh_trains(traffic: Traffic, days: Floats, rng: np.random.Generator) -> pl.DataFrame:
    """Single axles to 0.1 t, of one train for each entry in `days`, on any weighed track."""
    tracks = traffic.tracks.filter("is_weighed")
    track = rng.integers(len(tracks), size=len(days))
    draws = rng.random((len(days), AXLES_PER_TRAIN // AXLES_PER_WAGON, 1))
    wagons = (draws > _mixes(tracks).cumsum(axis=1)[track, None, :-1]).sum(axis=2)
    kind = wagons.ravel().repeat(AXLES_PER_WAGON)
    loads = rng.normal(WAGON_AXLE_LOAD_T[kind], WAGON_AXLE_SPREAD_T[kind])
    return pl.DataFrame(
        {
            "track_id": tracks["track_id"].gather(track.repeat(AXLES_PER_TRAIN)),
            "measured_on": as_dates(days.repeat(AXLES_PER_TRAIN)),
            "axle_load_t": loads.round(1),
        }
    )


def _mixes(tracks: pl.DataFrame) -> Floats:
    return np.where(tracks["is_heavy"].to_numpy()[:, None], ORE_MIX, ORDINARY_MIX)
