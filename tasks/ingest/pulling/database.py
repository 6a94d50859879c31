"""Asks a database for a query's rows, through SQLAlchemy. Nothing is ever committed."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from sys import getsizeof
from typing import Any

from sqlalchemy import URL, Connection, CursorResult, NullPool, create_engine, make_url, text
from sqlalchemy.exc import ArgumentError, NoSuchModuleError

from schemas.settings.sources import SourceEntry
from tasks.ingest.pulling.bookmark import Position
from tasks.ingest.pulling.calls import Caller, SourceFailed, address_of
from tasks.ingest.pulling.replies import CursorTracker, Reply, Rows, digest_of, write_rows
from tasks.wording import some

_FIRST_BATCH_ROWS = 100
_BYTES_PER_BATCH = 10_000_000


def fetch(source: SourceEntry, root: Path, path: Path, start: Position | None) -> Reply:
    """The rows that are new since `start`; all of them without it, or if the columns changed."""
    url = _url(source, root)
    # A colon would otherwise begin a parameter.
    query = (source.query or "").strip().rstrip(";").replace(":", "\\:")
    with Caller(source) as call:
        connection = call(_connect, url, source.timeout_seconds, call)
        if source.cursor:
            return _by_cursor(call, connection, f"(\n{query}\n) pulled", source.cursor, path, start)
        result = call(_stream, connection, query, {})
        n_rows, _, sha256 = write_rows(path, _names(result), _batches(call, result), None)
        return Reply(path, True, n_rows, sha256, None)


def location(source: SourceEntry, root: Path) -> tuple[object, ...]:
    """What tells one database from another, without the login."""
    url = _url(source, root)
    return url.get_backend_name(), url.host, url.port, Path(url.database or "").name


def _by_cursor(
    call: Caller, connection: Connection, rows: str, cursor: str, path: Path, start: Position | None
) -> Reply:
    names, columns = call(_describe, connection, rows)
    fitting = [n for n, name in enumerate(names) if name.casefold() == cursor.casefold()]
    if not fitting:
        choice = some(names, most=12)
        raise SourceFailed(f'its cursor "{cursor}" is not among its columns. Name one of {choice}.')
    start = start if start and start.columns == columns else None
    column = connection.dialect.identifier_preparer.quote(names[fitting[0]]).replace(":", "\\:")
    since = f"WHERE {column} >= :last OR {column} IS NULL" if start else ""
    values = {"last": start.value} if start else {}
    result = call(_stream, connection, f"SELECT * FROM {rows} {since} ORDER BY {column}", values)
    tracker = CursorTracker(fitting[0], start)
    n_new, n_rows, sha256 = write_rows(path, names, _batches(call, result), tracker)
    if start:
        # Counted last, so that a row edited meanwhile shows as gone and is not missed.
        earlier = text(f"SELECT count(*) FROM {rows} WHERE {column} < :last")
        n_rows += call(connection.scalar, earlier, values) or 0
    return Reply(path, not start, n_new, sha256, tracker.position(n_rows, columns))


def _url(source: SourceEntry, root: Path) -> URL:
    try:
        url = make_url(address_of(source))
    except (ArgumentError, ValueError):
        url = None
    # The rest of a password with a bare @ would be looked up as a host.
    if url is None or "@" in (url.host or ""):
        raise SourceFailed(
            f"{source.url_env or 'url'} is not an SQLAlchemy address. Write it like "
            "postgresql://user:password@host/name, with any @ in the password as %40."
        )
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and "uri" not in url.query:
        return url.set(database=str(root / (url.database or "")))
    return url


def _connect(url: URL, timeout_seconds: float, call: Caller) -> Connection:
    backend = url.get_backend_name()
    # SQLite would create a missing file, and then find no table in it.
    if backend == "sqlite" and "uri" not in url.query and not Path(url.database or "").is_file():
        raise SourceFailed(f"there is no file {url.database}. Check the address.", may_pass=True)
    try:
        connection = create_engine(url, poolclass=NullPool, hide_parameters=True).connect()
    except NoSuchModuleError:
        raise SourceFailed(
            f'SQLAlchemy has no driver called "{url.drivername}". Correct the address, or install '
            "the package that provides that dialect beside railcast."
        ) from None
    call.at_the_end(connection.close)
    if backend == "sqlite":
        connection.exec_driver_sql("PRAGMA query_only = ON")
        connection.connection.set_progress_handler(lambda: call.is_stuck, 1_000_000)
    if backend == "postgresql":
        connection.exec_driver_sql("SET TRANSACTION READ ONLY")
        # So that the server too gives up on a query that nobody waits for any more.
        connection.exec_driver_sql(f"SET LOCAL statement_timeout = {timeout_seconds + 1:.0f}000")
    return connection


def _describe(connection: Connection, rows: str) -> tuple[list[str], str]:
    with connection.execute(text(f"SELECT * FROM {rows} WHERE 1 = 0")) as result:
        columns = [(column[0], str(column[1])) for column in result.cursor.description or ()]
        return _names(result), digest_of(columns)


def _stream(connection: Connection, sql: str, values: dict[str, Any]) -> CursorResult[Any]:
    result = connection.execute(text(sql), values, execution_options={"stream_results": True})
    if not result.returns_rows:
        raise SourceFailed("its query gives no table. Write a SELECT statement.")
    return result


def _names(result: CursorResult[Any]) -> list[str]:
    names = [str(name) for name in result.keys()]  # noqa: SIM118
    if twice := [name for name, n in Counter(names).items() if n > 1]:
        raise SourceFailed(f'its query has two columns called "{twice[0]}". Rename one with AS.')
    return names


def _batches(call: Caller, result: CursorResult[Any]) -> Iterator[Rows]:
    """Sized by the bytes of the last, since a row may hold a photograph."""
    size = _FIRST_BATCH_ROWS
    while rows := call(result.fetchmany, size):
        yield rows
        sample = rows[:: 1 + len(rows) // _FIRST_BATCH_ROWS]
        row_bytes = sum(getsizeof(cell) for row in sample for cell in row) / len(sample)
        size = max(1, min(4 * size, int(_BYTES_PER_BATCH / row_bytes)))
