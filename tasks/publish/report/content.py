"""What the page shows, read from the results and cut to a size that opens quickly."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from schemas import evidence
from schemas.asset_types import MAIN_TYPES, TRACKWORK
from schemas.settings import Settings
from tasks.publish.report.packing import Listing, as_json, pack_blocks, whole_list
from warehouse.database import Database, sql_file

LIST_ROWS = 1_000
STATIONS = 20_000
ASSETS_PER_STATION_LIST = 2_000
ASSETS_OF_ALL_STATIONS = 250_000

# Each is a query in sql/, whose rows come in order of importance.
_LISTS = (
    *("overdue", "shortened", "renewals", "changes"),
    *("cohorts", "norms", "budget", "scenarios", "axle_loads", "backtest"),
    *("device_blocks", "device_curves", "device_parts", "device_failures"),
    *("counts", "findings", "files", "rejected"),
)
_RISKIEST = (*MAIN_TYPES, "other")
_TRACK_TYPES = [kind for kind in MAIN_TYPES if kind in TRACKWORK]


@dataclass(frozen=True)
class Content:
    """`data` is JSON. `blocks` holds the packed lists of each station and each cohort."""

    run: dict[str, Any]
    data: str
    blocks: dict[str, list[str]]


def read_content(database: Database, settings: Settings) -> Content:
    run = database.frame(_sql("run")).with_columns(**_stated(settings))
    as_of = run["as_of"].item()
    database.execute(_sql("wholes"), as_of=as_of)
    lists = {name: _first(database, name, as_of=as_of, track_types=_TRACK_TYPES) for name in _LISTS}
    lists |= {
        kind: _first(database, "riskiest", kind=kind, main_types=list(MAIN_TYPES))
        for kind in _RISKIEST
    }
    lists |= {
        "run": Listing(run, 1),
        "evidence": whole_list(level=evidence.LEVELS, meaning=list(evidence.MEANINGS.values())),
        "main_types": whole_list(name=MAIN_TYPES, is_track=[t in TRACKWORK for t in MAIN_TYPES]),
        "forecasts": _first(database, "forecasts", level="network"),
        "stations": _first(database, "stations", STATIONS),
    }
    blocks = {
        "station": _pack_stations(database, lists["stations"].rows["station"]),
        "cohort": _pack_cohorts(database, lists["cohorts"].rows["cohort"]),
    }
    database.execute("DROP TABLE report_wholes")
    return Content(run.row(0, named=True), as_json(lists), blocks)


def _stated(settings: Settings) -> dict[str, pl.Expr]:
    """The settings that a reader needs, to make sense of the figures."""
    return {
        "confidence": pl.lit(settings.confidence),
        "limit_per_km": pl.lit(settings.renewal.limit_per_km),
        "norm_mt": pl.lit(settings.fit.norm_mt),
        "reference_t": pl.lit(settings.axle_loads.reference_t),
    }


def _sql(name: str) -> str:
    return sql_file(__file__, name)


def _first(database: Database, name: str, most: int | None = None, **values: Any) -> Listing:
    most = most or LIST_ROWS
    rows = database.frame(f"FROM ({_sql(name)}) LIMIT {most}", **values)
    if len(rows) < most:
        return Listing(rows, len(rows))
    return Listing(rows, database.value(f"SELECT count(*) FROM ({_sql(name)})", **values))


def _pack_stations(database: Database, stations: pl.Series) -> list[str]:
    lists = {
        "assets": _station_assets(database),
        "forecasts": database.frame(_sql("forecasts"), level="station"),
        "states": database.frame(_sql("station_states")),
        "defects": database.frame(_sql("station_defects")),
    }
    return pack_blocks(stations, lists)


def _station_assets(database: Database) -> pl.DataFrame:
    """Every list is cut at one length, the greatest that keeps within both limits."""
    assets = database.frame(_sql("station_assets"), track_types=_TRACK_TYPES)
    one_list = assets.select(pl.struct("station", "list_no").rle_id()).to_series()
    assets = assets.drop("list_no").with_columns(total=pl.len().over(one_list))
    place = assets.select(pl.int_range(pl.len()).over(one_list)).to_series()
    rows_kept = np.bincount(place.to_numpy()).cumsum()
    length = min((rows_kept <= ASSETS_OF_ALL_STATIONS).sum(), ASSETS_PER_STATION_LIST)
    return assets.filter(place < length)


def _pack_cohorts(database: Database, cohorts: pl.Series) -> list[str]:
    lists = {
        name: database.frame(_sql(f"cohort_{name}"), listed=cohorts.to_frame())
        for name in ("fits", "curve", "states")
    }
    return pack_blocks(cohorts, lists)
