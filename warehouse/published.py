"""Reads a published folder, and amends single tables of it. An earlier release may have made it."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb

from schemas.errors import RailcastError
from schemas.table import Table, literal
from warehouse.database import Database
from warehouse.publishing import DATABASE, FOR_BI, PUBLISHED_TABLES, replacing, write_parquet


@contextmanager
def open_published(folder: Path) -> Iterator[Database]:
    """The newest file, in today's shape: tables that it lacks are empty, and columns NULL."""
    # Attached, since a process that connects to a path twice sees the file that it opened first.
    with Database() as database:
        _attach(database, folder / DATABASE, "READ_ONLY")
        if has_every_column(database, "published"):
            database.execute("USE published")
        else:
            present = _columns(database, "published")
            database.execute("CREATE SCHEMA marts; CREATE SCHEMA ops")
            database.execute(";".join(_padded(table, present) for table in PUBLISHED_TABLES))
        yield database


def has_every_column(database: Database, catalog: str) -> bool:
    present = _columns(database, catalog)
    return all(set(t.names) <= set(present.get(t.full_name, ())) for t in PUBLISHED_TABLES)


def amend(folder: Path, source: Database, tables: Sequence[Table]) -> None:
    """Give these tables the rows that they have in `source`, and leave all else as it is."""
    with replacing(folder) as staged, Database() as database:
        shutil.copyfile(folder / DATABASE, staged / DATABASE)
        _attach(database, staged / DATABASE, FOR_BI)
        present = _columns(database, "published")
        database.execute("USE published")
        for table in tables:
            rows = source.frame(f"FROM {table.full_name}").select(present[table.full_name])
            database.execute(
                f"TRUNCATE {table.full_name}; INSERT INTO {table.full_name} BY NAME FROM new_rows",
                new_rows=rows,
            )
        write_parquet(database, staged, tables)
        database.execute("CHECKPOINT published")


def _attach(database: Database, file: Path, options: str) -> None:
    try:
        database.execute(f"ATTACH {literal(file)} AS published ({options})")
    except (duckdb.IOException, duckdb.SerializationException) as error:
        raise RailcastError(
            f"The published results cannot be opened: {error}\n"
            "Close any program that has them open for writing, or publish anew with: railcast run"
        ) from None


def _columns(database: Database, catalog: str) -> dict[str, list[str]]:
    found = database.frame(
        "SELECT schema_name || '.' || table_name, list(column_name) FROM duckdb_columns() "
        "WHERE database_name = $catalog GROUP BY ALL",
        catalog=catalog,
    )
    return dict(found.rows())


def _padded(table: Table, present: Mapping[str, list[str]]) -> str:
    names = present.get(table.full_name, [])
    columns = ", ".join(
        f'"{column.name}"' if column.name in names else f'NULL::{column.type.value} "{column.name}"'
        for column in table.stored_columns
    )
    source = f"FROM published.{table.full_name}" if names else "WHERE false"
    return f"CREATE VIEW {table.full_name} AS SELECT {columns} {source}"
