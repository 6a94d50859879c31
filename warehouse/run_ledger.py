"""Keeps ops.runs."""

from datetime import UTC, date, datetime
from importlib.metadata import version

from warehouse.database import Database


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def record_start(store: Database, run_id: str, as_of: date, kind: str) -> None:
    store.execute(
        """
        UPDATE ops.runs SET status = 'interrupted' WHERE status = 'running';
        INSERT INTO ops.runs BY NAME
        SELECT $run_id AS run_id, $as_of AS as_of, $kind AS kind, 'running' AS status,
            $now AS started_at, $version AS railcast_version,
            0 AS files_loaded, 0 AS files_refused, 0 AS rows_read
        """,
        run_id=run_id,
        as_of=as_of,
        kind=kind,
        now=utc_now(),
        version=version("railcast"),
    )


def record_end(
    store: Database, run_id: str, failure: str | None = None, table: str = "ops.runs"
) -> None:
    store.execute(
        f"""
        UPDATE {table} SET
            status = if($failure IS NULL, 'succeeded', 'failed'), message = $failure,
            finished_at = $now, seconds = epoch($now - started_at)
        WHERE run_id = $run_id
        """,
        run_id=run_id,
        failure=failure,
        now=utc_now(),
    )
