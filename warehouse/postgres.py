"""Copies the published tables to PostgreSQL, in one transaction."""

import socket
from dataclasses import replace
from pathlib import Path

import polars as pl
import pyarrow.parquet as pq
from psycopg import sql

from schemas.errors import RailcastError
from schemas.ops import RUNS
from schemas.settings.operations import PublishSettings
from schemas.table import TEXT, Column, Table
from warehouse.postgres_session import Session, transaction
from warehouse.publishing import PUBLISHED_TABLES, parquet_file
from warehouse.workspace import Workspace

# Ends the comment of each table that railcast made. No other table is ever emptied.
_MARK = " Published by railcast."
_PUBLISHER = Table(
    "ops",
    "publisher",
    "The one workspace that may publish here. Delete the row to hand over to another.",
    (
        Column("host", TEXT, "The machine that it published from."),
        Column("workspace", TEXT, "Its folder there."),
        Column("run_id", TEXT, "Its last run that was copied."),
    ),
)


def copy_results(workspace: Workspace, settings: PublishSettings) -> None:
    prefix = settings.postgres_schema_prefix

    def there(table: Table) -> Table:
        return replace(table, schema=prefix + table.schema)

    with transaction(str(settings.postgres_url), settings.postgres_timeout_seconds) as session:
        session.value("SELECT pg_advisory_xact_lock(hashtext(%s))", f"railcast{prefix}")
        _claim(session, there(_PUBLISHER), workspace)
        for table in PUBLISHED_TABLES:
            _declare(session, there(table))
            _refill(session, there(table), parquet_file(workspace.published, table))


def _claim(session: Session, publisher: Table, workspace: Workspace) -> None:
    """Tables that name no publisher, as those of release 0.1.0, go to the first that asks."""
    name, here = publisher.full_name, (socket.gethostname(), str(workspace.root))
    with pq.ParquetFile(parquet_file(workspace.published, RUNS)) as file:
        our_runs = pl.DataFrame(file.read(["run_id", "started_at"])).sort("started_at")["run_id"]
    _declare(session, publisher)
    for host, root, run_id in session.rows(f"SELECT host, workspace, run_id FROM {name}"):
        # A workspace that moved knows the last run. So does a copy, but its original remains.
        is_copy = root != here[1] and _holds_a_store(root)
        if (host, root) != here and (run_id not in our_runs or is_copy):
            raise RailcastError(
                f"it holds the results of another workspace, {root} on {host}. Give this one its "
                f"own publish.postgres_schema_prefix. Or, to replace those results, run there: "
                f"DELETE FROM {name}."
            )
    session.rows(f"DELETE FROM {name}")
    session.rows(f"INSERT INTO {name} VALUES (%s, %s, %s)", (*here, our_runs[-1]))


def _holds_a_store(root: str) -> bool:
    try:
        return Workspace(Path(root)).store_file.exists()
    except OSError:
        return True


def _declare(session: Session, table: Table) -> None:
    """Create what is missing. Nothing is dropped, since BI views may depend on it."""
    name = table.full_name
    # CREATE ... IF NOT EXISTS asks for a privilege even when there is nothing to create.
    if session.value("SELECT to_regnamespace(%s)", table.schema) is None:
        session.rows(f"CREATE SCHEMA {table.schema}")
    if session.value("SELECT to_regclass(%s)", name) is None:
        session.rows(f"CREATE TABLE {name} ()")
    elif _MARK not in str(session.value("SELECT obj_description(%s::regclass)", name)):
        raise RailcastError(
            f"it has a table {name} that railcast did not make. Set "
            "publish.postgres_schema_prefix, or give railcast its own database."
        )
    present = session.value(
        "SELECT array(SELECT attname::text FROM pg_attribute WHERE attrelid = %s::regclass)", name
    )
    statements = [_comment(f"TABLE {name}", table.comment + _MARK)]
    for column in table.stored_columns:
        if column.name not in present:
            statements.append(f'ALTER TABLE {name} ADD "{column.name}" {column.type.value}')
        statements.append(_comment(f'COLUMN {name}."{column.name}"', column.comment))
    session.rows(";".join(statements))


def _refill(session: Session, table: Table, source: Path) -> None:
    # TRUNCATE is quicker, but blocks readers and shows those with a snapshot an empty table.
    session.rows(f"DELETE FROM {table.full_name}")
    # A backfill copies what an earlier release published, which lacks some tables and columns.
    if not source.exists():
        return
    with pq.ParquetFile(source) as file:
        names = [name for name in table.names if name in file.schema_arrow.names]
        columns = ", ".join(f'"{name}"' for name in names)
        session.copy(
            f"COPY {table.full_name} ({columns}) FROM STDIN (FORMAT csv)",
            # PostgreSQL's text cannot hold NUL.
            (
                pl.DataFrame(batch).write_csv(include_header=False).replace("\0", "\ufffd")
                for batch in file.iter_batches(columns=names)
            ),
        )
    session.rows(f"ANALYZE {table.full_name}")


def _comment(target: str, text: str) -> str:
    return f"COMMENT ON {target} IS {sql.quote(text)}"
