"""Keeps ops.runs."""

import secrets
from datetime import UTC, date, datetime
from importlib.metadata import version
from typing import Any, Literal

import polars as pl

from warehouse.database import Database

Status = Literal["succeeded", "failed", "interrupted"]


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def record_start(store: Database, as_of: date, kind: str, flow_run_id: str | None = None) -> str:
    """Returns the new run's id."""
    now = utc_now()
    run_id = f"{now:%Y%m%dT%H%M%S}-{secrets.token_hex(3)}"
    store.execute(
        """
        INSERT INTO ops.runs BY NAME
        SELECT $run_id AS run_id, $as_of AS as_of, $kind AS kind, 'running' AS status,
            $now AS started_at, $version AS railcast_version, $flow_run_id AS flow_run_id,
            0 AS files_loaded, 0 AS files_refused, 0 AS rows_read
        """,
        run_id=run_id,
        as_of=as_of,
        kind=kind,
        now=now,
        version=version("railcast"),
        flow_run_id=flow_run_id,
    )
    return run_id


def record_end(
    store: Database,
    run_id: str,
    status: Status = "succeeded",
    message: str | None = None,
    table: str = "ops.runs",
) -> None:
    """The first end that is recorded stands."""
    store.execute(
        f"""
        UPDATE {table} SET
            status = $status, message = $message,
            finished_at = $now::TIMESTAMP, seconds = epoch($now::TIMESTAMP - started_at)
        WHERE run_id = $run_id AND status = 'running'
        """,
        run_id=run_id,
        status=status,
        message=message,
        now=None if status == "interrupted" else utc_now(),
    )


def unfinished(store: Database) -> list[dict[str, Any]]:
    """Asked by the holder of the writer's lock, these are the runs that died."""
    return store.rows("FROM ops.runs WHERE status = 'running' ORDER BY started_at")


def lately_broken_flow_runs(store: Database) -> list[str]:
    """Those that may have died before they could tell Prefect."""
    found = store.frame(
        "SELECT flow_run_id FROM ops.runs WHERE status IN ('interrupted', 'failed') "
        "AND flow_run_id IS NOT NULL ORDER BY started_at DESC LIMIT 20"
    )
    return found["flow_run_id"].to_list()


def latest_runs(store: Database) -> pl.DataFrame:
    """The last two runs of each kind, the latest first."""
    return store.frame(
        "FROM ops.runs QUALIFY row_number() OVER (PARTITION BY kind ORDER BY started_at DESC) <= 2 "
        "ORDER BY started_at DESC"
    )
