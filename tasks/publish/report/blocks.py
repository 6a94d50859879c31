"""The lists behind the page of each station, track, asset, cohort and day of the schedule."""

from datetime import date

import polars as pl

from tasks.publish.explanation import explanations
from tasks.publish.report.packing import pack_blocks
from tasks.publish.report.queries import cut_evenly, sql
from warehouse.database import Database

ASSETS_PER_STATION_LIST = 2_000
ASSETS_OF_ALL_STATIONS = 250_000
FAILURES_PER_ASSET = 200
FAILURES_OF_ALL_ASSETS = 100_000
RUNS_PER_DAY = 300
YEARS_SHOWN = 15

_STORY = {"asset_id": pl.String, "title": pl.String, "text": pl.String}


def pack_stations(
    database: Database, stations: pl.Series, as_of: date, track_types: list[str]
) -> list[str]:
    assets = database.frame(sql("station_assets"), track_types=track_types)
    one_list = ["station", "list_no"]
    lists = {
        "assets": cut_evenly(assets, one_list, ASSETS_PER_STATION_LIST, ASSETS_OF_ALL_STATIONS),
        "forecasts": database.frame(sql("forecasts"), level="station"),
        "years": database.frame(sql("station_years"), as_of=as_of, years=YEARS_SHOWN),
        "states": database.frame(sql("station_states")),
        "defects": database.frame(sql("station_defects")),
    }
    return pack_blocks(stations, lists)


def pack_tracks(database: Database, tracks: pl.DataFrame, as_of: date) -> list[str]:
    lists = {
        name: database.frame(sql(f"track_{name}"), listed=tracks, as_of=as_of)
        for name in ("assets", "failures", "runs", "projects")
    }
    return pack_blocks(tracks["track_id"], lists)


def pack_assets(database: Database, assets: pl.Series, as_of: date) -> list[str]:
    values = {"listed": assets.to_frame(), "as_of": as_of, "years": YEARS_SHOWN}
    database.execute(sql("logged"), **values)
    lists = {
        name: database.frame(sql(f"asset_{name}"), **values)
        for name in ("years", "failures", "curve", "mix", "attributes")
    }
    database.execute("DROP TABLE report_logged")
    sections = [
        (asset_id, title, "\n".join(lines))
        for asset_id, story in explanations(database, assets.to_list()).items()
        for title, lines in story.items()
    ]
    lists |= {
        "story": pl.DataFrame(sections, _STORY, orient="row"),
        "failures": cut_evenly(
            lists["failures"], ["asset_id"], FAILURES_PER_ASSET, FAILURES_OF_ALL_ASSETS
        ),
    }
    lists = {name: rows.rename({"asset_id": "owner"}) for name, rows in lists.items()}
    facts = database.frame(sql("asset_facts"), **values)
    lists["facts"] = facts.with_columns(owner="asset_id")
    lists["parts"] = facts.with_columns(owner="parent_id")
    return pack_blocks(assets.alias("owner"), lists)


def pack_cohorts(database: Database, cohorts: pl.Series) -> list[str]:
    lists = {
        name: database.frame(sql(f"cohort_{name}"), listed=cohorts.to_frame())
        for name in ("fits", "curve", "states")
    }
    return pack_blocks(cohorts, lists)


def pack_days(database: Database, days: pl.Series) -> list[str]:
    runs = database.frame(sql("day_runs"))
    return pack_blocks(days, {"runs": cut_evenly(runs, ["planned_on"], RUNS_PER_DAY, len(runs))})
