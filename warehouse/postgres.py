"""Copies the published tables to PostgreSQL, in one transaction."""

from pathlib import Path

import polars as pl
import psycopg
import pyarrow.parquet as pq
from psycopg import sql

from schemas.errors import RailcastError, TransientError
from schemas.table import Table
from warehouse.publishing import PUBLISHED_TABLES, parquet_file

# Ends the comment of each table that railcast made. No other table is ever emptied.
_MARK = " Published by railcast."
_LASTING_FAULTS = ("password", "authentication", "does not exist", "pg_hba.conf")


def copy_results(folder: Path, url: str) -> None:
    """libpq takes the password from PGPASSWORD or ~/.pgpass, so it never passes through here."""
    try:
        with psycopg.connect(url, connect_timeout=20, client_encoding="utf8") as connection:
            connection.execute("SET LOCAL lock_timeout = '5min'")
            connection.execute("SELECT pg_advisory_xact_lock(hashtext('railcast'))")
            for table in PUBLISHED_TABLES:
                _declare(connection, table)
                _refill(connection, table, parquet_file(folder, table))
    except psycopg.Error as error:
        cause = str(error).partition("\n")[0].rstrip(".")
        may_pass = isinstance(error, psycopg.OperationalError) and not any(
            words in cause for words in _LASTING_FAULTS
        )
        raise (TransientError if may_pass else RailcastError)(
            f"{cause}. Check the server, publish.postgres_url and PGPASSWORD."
        ) from None


def _declare(connection: psycopg.Connection, table: Table) -> None:
    """Create what is missing. Nothing is dropped, since BI views may depend on it."""
    name = table.full_name
    # CREATE ... IF NOT EXISTS asks for a privilege even when there is nothing to create.
    if _value(connection, "SELECT to_regnamespace(%s)", table.schema) is None:
        connection.execute(f"CREATE SCHEMA {table.schema}")
    if _value(connection, "SELECT to_regclass(%s)", name) is None:
        connection.execute(f"CREATE TABLE {name} ()")
    elif _MARK not in str(_value(connection, "SELECT obj_description(%s::regclass)", name)):
        raise RailcastError(
            f"it has a table {name} that railcast did not make. Give railcast its own database."
        )
    found = connection.execute(f"SELECT * FROM {name} LIMIT 0").description or []
    present = {column.name for column in found}
    _comment(connection, f"TABLE {name}", table.comment + _MARK)
    for column in table.stored_columns:
        if column.name not in present:
            connection.execute(f'ALTER TABLE {name} ADD "{column.name}" {column.type.value}')
        _comment(connection, f'COLUMN {name}."{column.name}"', column.comment)


def _refill(connection: psycopg.Connection, table: Table, source: Path) -> None:
    # TRUNCATE is quicker, but blocks readers and shows those with a snapshot an empty table.
    connection.execute(f"DELETE FROM {table.full_name}")
    columns = ", ".join(f'"{name}"' for name in table.names)
    statement = f"COPY {table.full_name} ({columns}) FROM STDIN (FORMAT csv)"
    with pq.ParquetFile(source) as file, connection.cursor().copy(statement) as copy:
        for batch in file.iter_batches(columns=table.names):
            # PostgreSQL's text cannot hold NUL.
            copy.write(pl.DataFrame(batch).write_csv(include_header=False).replace("\0", "\ufffd"))
    connection.execute(f"ANALYZE {table.full_name}")


def _comment(connection: psycopg.Connection, target: str, text: str) -> None:
    connection.execute(sql.SQL(f"COMMENT ON {target} IS {{}}").format(text))


def _value(connection: psycopg.Connection, query: str, parameter: str) -> object:
    return connection.execute(query, [parameter]).fetchall()[0][0]
