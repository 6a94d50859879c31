"""Reads the columns of the register that the settings name, in whatever spelling."""

import difflib

import polars as pl

from schemas.errors import UsageError
from schemas.inputs import ASSETS
from schemas.table import literal
from warehouse.database import Database

_ROOT_EXTRA = (
    "(SELECT extra FROM warehouse.core.assets AS root WHERE root.asset_no = asset.root_no)"
)


def cohort_details(store: Database, columns: tuple[str, ...]) -> str:
    """SQL for the words that the settings add to a cohort's name."""
    if not columns or not store.value("SELECT count(load_id) FROM core.assets"):
        return "''"
    cells = _cells(store)
    for column in columns:
        if _folded(column) not in cells:
            near = difflib.get_close_matches(_folded(column), cells, n=1, cutoff=0)[0]
            raise UsageError(
                f'usage.cohort_columns: no file of assets has a column "{column}". '
                f'Did you mean "{near}"?'
            )
    details = (f"{literal(column + '=')} || {cells[_folded(column)]}" for column in columns)
    return f"concat_ws(' ', {', '.join(details)})"


def read_attributes(store: Database, columns: tuple[str, ...]) -> pl.DataFrame:
    """Each asset's value of each column, as text. A column that no file has gives no rows."""
    cells = _cells(store) if columns else {}
    queries = [
        f"SELECT asset_no, {literal(column)}, {cells[_folded(column)]} FROM usage.register AS asset"
        for column in dict.fromkeys(columns)
        if _folded(column) in cells
    ]
    shape = "SELECT 0::BIGINT AS asset_no, '' AS name, '' AS value"
    rows = store.frame(f"FROM ({' UNION ALL '.join([shape, *queries])}) WHERE value != ''")
    return rows.sort("name", "asset_no")


def _cells(store: Database) -> dict[str, str]:
    """SQL for each column's cell. A part takes its root's value of a column of the user's own."""
    extras = store.frame(
        "SELECT DISTINCT unnest(json_keys(extra)) AS name "
        "FROM (SELECT DISTINCT extra FROM core.assets)"
    )
    values = {name: [f"asset.{name}::TEXT"] for name in ASSETS.names}
    for name in sorted(extras["name"]):
        pointer = literal("/" + name.replace("~", "~0").replace("/", "~1"))
        values.setdefault(_folded(name), []).extend(
            f"json_extract_string({extra}, {pointer})" for extra in ("asset.extra", _ROOT_EXTRA)
        )
    return {name: f"coalesce({', '.join(spellings)})" for name, spellings in values.items()}


def _folded(name: str) -> str:
    return "_".join(name.casefold().split())
