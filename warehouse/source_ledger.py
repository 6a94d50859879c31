"""The ledger by pulled source. A query has its own name there, and a file is SOURCE://PATH."""

from datetime import UTC, datetime
from typing import Any

from warehouse import file_ledger
from warehouse.database import Database, sql_file


def file_prefix(name: str) -> str:
    """No path within the inbox holds two slashes in a row."""
    return f"{name.rstrip('/')}/" if "://" in name else f"{name}://"


def record_pull(store: Database, name: str) -> None:
    store.execute(
        "INSERT INTO raw.pulls (name) SELECT $name WHERE $name NOT IN (SELECT name FROM raw.pulls);"
        "UPDATE raw.pulls SET pulled_at = $now WHERE name = $name",
        name=name,
        now=datetime.now(UTC).replace(tzinfo=None),
    )


def bookmark_of(store: Database, name: str) -> str | None:
    text: str | None = store.value("SELECT bookmark FROM raw.pulls WHERE name = $name", name=name)
    return text


def keep_bookmark(store: Database, name: str, bookmark: str, last_value: str | None) -> None:
    """Call it in the transaction that loads the rows, so that a kill cannot part the two."""
    record_pull(store, name)
    store.execute(
        "UPDATE raw.pulls SET bookmark = $bookmark, last_value = $last_value "
        "WHERE name = $name AND bookmark IS DISTINCT FROM $bookmark;"
        + sql_file(__file__, "ledger/drop_old_pulls"),
        name=name,
        bookmark=bookmark,
        last_value=last_value,
    )


def overview(store: Database) -> list[dict[str, Any]]:
    """name, pulled_at, last_value, rows_loaded and problem, for each source ever pulled."""
    if not store.value("SELECT count(*) FROM duckdb_tables() WHERE table_name = 'pulls'"):
        return []
    sources = store.rows("SELECT name, pulled_at, last_value FROM raw.pulls ORDER BY name")
    totals = (
        "SELECT coalesce(sum(rows_loaded), 0) AS rows_loaded, "
        "min(message) FILTER (status = 'refused') AS problem "
        "FROM ops.files WHERE file = $name OR starts_with(file, $prefix)"
    )
    return [
        source | store.rows(totals, name=source["name"], prefix=file_prefix(source["name"]))[0]
        for source in sources
    ]


def forget(store: Database, name: str) -> int | None:
    """Withdraw all of a source, so that its next pull starts afresh.

    Returns the rows withdrawn, or None if no source of this name has been pulled.
    """
    if not store.value("SELECT count(*) FROM raw.pulls WHERE name = $name", name=name):
        return None
    names = {"name": name, "prefix": file_prefix(name)}
    with store.transaction():
        loads = store.rows(
            "SELECT load_id, dataset, rows_loaded FROM ops.files "
            "WHERE status = 'loaded' AND (file = $name OR starts_with(file, $prefix))",
            **names,
        )
        file_ledger.withdraw(store, loads, "forgotten")
        store.execute(
            "DELETE FROM raw.pulls WHERE name = $name;"
            "DELETE FROM raw.signatures WHERE starts_with(file, $prefix)",
            **names,
        )
    return sum(load["rows_loaded"] for load in loads)
