"""What the page shows, read from the results."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from schemas import evidence
from schemas.asset_types import MAIN_TYPES, SINGLE_UNITS, TRACKWORK
from schemas.results.forecasts import BASELINES
from schemas.results.plans import POLICIES
from schemas.settings import Settings
from tasks.publish.report import blocks
from tasks.publish.report.packing import Listing, as_json, whole_list
from tasks.publish.report.queries import first_rows, sql
from tasks.publish.summary.data import what_more_data_adds
from tasks.publish.summary.findings import NOT_ABOUT_DATA, SCHEDULE_SHORTFALL
from warehouse.database import Database

LIST_ROWS = 1_000
PLACES = 20_000
MARKS_OF_ALL_DIAGRAMS = 150_000
# An explanation takes some 0.2 ms to word, so a larger network gets only the most urgent.
ALL_EXPLAINED_UP_TO = 10_000
MOST_URGENT_EXPLAINED = 1_000

# Each is a query in sql/, whose rows come in order of importance.
_LISTS = (
    *("recent_breaks", "overdue", "shortened", "renewals", "changes"),
    *("days", "shortfalls", "policies", "projects", "log_gaps", "seasons", "risk_factors"),
    *("cohorts", "norms", "break_risk", "scenarios", "axle_loads", "backtest", "verdicts"),
    *("device_blocks", "device_curves", "device_parts", "device_failures"),
    *("counts", "findings", "files", "rejected"),
)
_RISKIEST = (*MAIN_TYPES, "other")
_TRACK_TYPES = [kind for kind in MAIN_TYPES if kind in TRACKWORK]
_TOP_OF_A_LIST = 50


@dataclass(frozen=True)
class Content:
    """`data` is JSON. `blocks` holds the packed lists of each station, track, asset and so on."""

    run: dict[str, Any]
    data: str
    blocks: dict[str, list[str]]


def read_content(database: Database, settings: Settings) -> Content:
    run = database.frame(sql("run")).with_columns(**_stated(settings))
    as_of = run["as_of"].item()
    database.execute(sql("wholes"), as_of=as_of)
    lists = {"run": Listing(run, 1), **_terms(database), **_lists(database, as_of)}
    drawn = lists["tracks"].rows.filter("is_drawn").select("track_id", "section_type")
    lists["explained"] = _assets_to_explain(database, lists, drawn)
    packed = {
        "station": blocks.pack_stations(
            database, lists["stations"].rows["station"], as_of, _TRACK_TYPES
        ),
        "track": blocks.pack_tracks(database, drawn, as_of) if len(drawn) else [],
        "asset": blocks.pack_assets(database, lists["explained"].rows["asset_id"], as_of),
        "cohort": blocks.pack_cohorts(database, lists["cohorts"].rows["cohort"]),
        "day": blocks.pack_days(database, lists["days"].rows["planned_on"]),
    }
    database.execute("DROP TABLE report_wholes")
    return Content(run.row(0, named=True), as_json(lists), packed)


def _stated(settings: Settings) -> dict[str, pl.Expr]:
    """The settings that a reader needs, to make sense of the figures."""
    return {
        "confidence": pl.lit(settings.confidence),
        "limit_per_km": pl.lit(settings.renewal.limit_per_km),
        "norm_mt": pl.lit(settings.fit.norm_mt),
        "reference_t": pl.lit(settings.axle_loads.reference_t),
        "km_per_day": pl.lit(settings.inspection.km_per_day, pl.Float64),
    }


def _terms(database: Database) -> dict[str, Listing]:
    """The words that the page shares with the rest of railcast."""
    return {
        "evidence": whole_list(level=evidence.LEVELS, meaning=list(evidence.MEANINGS.values())),
        "main_types": whole_list(name=MAIN_TYPES, is_track=[t in TRACKWORK for t in MAIN_TYPES]),
        "baselines": whole_list(model=list(BASELINES), name=list(BASELINES.values())),
        "more_data": whole_list(sentence=what_more_data_adds(database)),
    }


def _lists(database: Database, as_of: date) -> dict[str, Listing]:
    shared = {
        "as_of": as_of,
        "track_types": _TRACK_TYPES,
        "policies": list(POLICIES),
        "not_about_data": list(NOT_ABOUT_DATA),
        "shortfall": SCHEDULE_SHORTFALL,
    }

    def first(name: str, most: int = LIST_ROWS, **values: Any) -> Listing:
        return first_rows(database, name, most, **shared, **values)

    return {
        **{name: first(name) for name in _LISTS},
        **{kind: first("riskiest", kind=kind, main_types=list(MAIN_TYPES)) for kind in _RISKIEST},
        "forecasts": first("forecasts", level="network"),
        "months": first("months", PLACES),
        "stations": first("stations", PLACES),
        "tracks": first(
            "tracks", PLACES, single_units=list(SINGLE_UNITS), marks=MARKS_OF_ALL_DIAGRAMS
        ),
    }


def _assets_to_explain(
    database: Database, lists: dict[str, Listing], drawn: pl.DataFrame
) -> Listing:
    """All of them, or those that a reader is first led to."""
    urgent = ("recent_breaks", "overdue", "shortened", "renewals", *_RISKIEST)
    tops = pl.concat([lists[name].rows["asset_id"][:_TOP_OF_A_LIST] for name in urgent])
    total = database.value("SELECT count(*) FROM marts.asset_status")
    rows = database.frame(
        sql("explained"),
        tops=tops.unique().to_frame(),
        drawn=drawn.with_row_index("track_no"),
        most=total if total <= ALL_EXPLAINED_UP_TO else MOST_URGENT_EXPLAINED,
    )
    return Listing(rows, total)
