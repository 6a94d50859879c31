"""Names that a reader takes for one, though their letters differ."""

import polars as pl

from schemas.stored import RAW
from warehouse import file_ledger
from warehouse.database import Database, sql_file

_LETTERS = "translate(upper(name), 'АВЕІКМНОРСТУХİ–—', 'ABEIKMHOPCTYXI--')"
# A mark before each number keeps 1-12 apart from 11-2.
_WITHOUT_PADDING = rf"translate(regexp_replace({_LETTERS}, '0*(\d+)', '#\1', 'g'), ' _-', '')"
_OUTER_NUMBERS = r"regexp_extract(name, '[1-9]\d*') || regexp_extract(name, '([1-9]\d*)\D*$', 1)"
_NAMES = {"design": ("assets", "components"), "station": ("assets",)}


def unify_names(store: Database, dataset: str) -> None:
    """Give a design or a station one spelling, whatever its case and its look-alike letters."""
    for column, datasets in _NAMES.items():
        if dataset not in datasets:
            continue
        rows = " UNION ALL ".join(f"SELECT {column} FROM {RAW[d].full_name}" for d in datasets)
        sql = sql_file(__file__, "ledger/one_spelling").format(
            column=column, rows=rows, look=_LETTERS
        )
        if not (worse := store.frame(sql, prefers_capitals=column == "design")).is_empty():
            _respell(store, column, worse)


def unify_logged_stations(store: Database) -> None:
    """Spell each station in the table `newest` as the register does, or else in the log's best way.

    `raw` keeps the log's own spelling, so that a withdrawn file leaves no trace.
    """
    rows = "SELECT station FROM newest"
    best = sql_file(__file__, "ledger/one_spelling").format(
        column="station", rows=rows, look=_LETTERS
    )
    sql = sql_file(__file__, "ledger/logged_stations").format(best=best, look=_LETTERS)
    store.execute(sql, prefers_capitals=False)


def look_of(column: str) -> str:
    """SQL that is equal for the spellings of one name."""
    return _LETTERS.replace("(name)", f"({column})")


def find_near_matches(store: Database) -> None:
    """Fill the table `near_matches`, and name them in the reasons of rejected rows.

    Identifiers are never merged: 01 and 1 may well be two tracks.
    """
    sql = sql_file(__file__, "ledger/near_matches")
    store.execute(sql.format(look=_WITHOUT_PADDING, numbers=_OUTER_NUMBERS))


def _respell(store: Database, column: str, worse: pl.DataFrame) -> None:
    for dataset in _NAMES[column]:
        n_changed = store.value(
            f"UPDATE {RAW[dataset].full_name} SET {column} = best FROM worse WHERE {column} = name",
            worse=worse,
        )
        if n_changed:
            file_ledger.mark_pending(store, dataset)
