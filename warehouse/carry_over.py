"""Copies results that stay as they are from the published file into the draft."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import duckdb
import polars as pl

from schemas.errors import RailcastError
from schemas.results import MARTS, history
from schemas.table import Table, literal
from warehouse.database import Database, sql_file
from warehouse.workspace import Workspace

_OF_A_STATION = "station IN (FROM chosen_stations)"
_OF_AN_ASSET = "asset_id IN (FROM chosen_assets)"
_OF_AN_ENTITY = """CASE level
    WHEN 'network' THEN false
    WHEN 'station' THEN entity_id IN (FROM chosen_stations)
    ELSE entity_id IN (FROM chosen_assets) END"""


@contextmanager
def previous_results(store: Database, workspace: Workspace) -> Iterator[None]:
    """Attach the published results as `previous`."""
    # A copy, because a BI tool may hold a lock on the file itself.
    copy = workspace.scratch / "previous.duckdb"
    shutil.copyfile(workspace.published_file, copy)
    try:
        store.execute(f"ATTACH {literal(copy)} AS previous (READ_ONLY)")
        yield
    except (duckdb.BinderException, duckdb.CatalogException, duckdb.IOException) as error:
        raise RailcastError(
            f"{workspace.published_file} is damaged: {error}\n"
            f"Publish it anew with: railcast run {workspace.root}"
        ) from error
    store.execute("DETACH previous")
    copy.unlink()


def keep_other_stations(store: Database, stations: Sequence[str]) -> None:
    """Leave in the draft only what is new about these stations, and take the rest as it was."""
    store.execute(
        sql_file(__file__, "publish/choose_assets"), names=pl.DataFrame({"station": stations})
    )
    for table in MARTS:
        if table not in history.TABLES:
            _keep_rows(store, table, except_where=_is_chosen(table))
    store.execute(sql_file(__file__, "publish/rank_stations_again"))


def _is_chosen(table: Table) -> str:
    if "asset_id" in table.key:
        return _OF_AN_ASSET
    if "entity_id" in table.key:
        return _OF_AN_ENTITY
    if "station" in table.key:
        return _OF_A_STATION
    if not table.key and "station" in table.names:
        of_an_asset = _OF_AN_ASSET if "asset_id" in table.names else "false"
        return f"coalesce({_OF_A_STATION} OR {of_an_asset}, false)"
    # All stations share the laws, so only those of a cohort or design not seen before are taken.
    for name in ("cohort", "design"):
        if name in table.key:
            return f"{name} NOT IN (SELECT {name} FROM previous.{table.full_name})"
    return "false"


def _keep_rows(store: Database, table: Table, except_where: str) -> None:
    store.execute(
        f"""
        DELETE FROM draft.{table.full_name} WHERE NOT ({except_where});
        INSERT INTO draft.{table.full_name} BY NAME
        FROM previous.{table.full_name} WHERE NOT ({except_where})
        """
    )
