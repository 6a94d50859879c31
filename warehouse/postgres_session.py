"""One transaction on PostgreSQL, in which no answer is awaited for ever.

The server's own timeouts are no help when it is the server that hangs, so the line is cut here.
"""

import socket
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

import psycopg

from schemas.errors import RailcastError, TransientError

_LASTING_FAULTS = ("password", "authentication", "does not exist", "pg_hba.conf")


class Session:
    def __init__(self, connection: psycopg.Connection, timeout_seconds: float) -> None:
        self.connection, self._timeout_seconds = connection, timeout_seconds
        self._answered, self._is_over, self._was_cut = threading.Event(), False, False

    def rows(self, statement: str, parameters: Sequence[object] | None = None) -> list[Any]:
        cursor = self.connection.execute(statement, parameters)
        self._answered.set()
        return cursor.fetchall() if cursor.description else []

    def value(self, query: str, *parameters: object) -> Any:
        return self.rows(query, parameters)[0][0]

    def copy(self, statement: str, pieces: Iterable[str]) -> None:
        with self.connection.cursor().copy(statement) as copy:
            for piece in pieces:
                copy.write(piece)
                self._answered.set()
        self._answered.set()

    @contextmanager
    def watched(self) -> Iterator[None]:
        line = socket.socket(fileno=socket.dup(self.connection.fileno()))
        threading.Thread(target=self._cut_when_silent, args=(line,), daemon=True).start()
        try:
            yield
        except psycopg.Error:
            if not self._was_cut:
                raise
            raise TransientError(
                f"it gave no answer for {self._timeout_seconds:g} s. Check the server, or raise "
                "publish.postgres_timeout_seconds."
            ) from None
        finally:
            self._is_over = True
            self._answered.set()

    def _cut_when_silent(self, line: socket.socket) -> None:
        with line, suppress(OSError):
            while not self._is_over:
                if not self._answered.wait(self._timeout_seconds):
                    self._was_cut = True
                    line.shutdown(socket.SHUT_RDWR)
                    return
                self._answered.clear()


@contextmanager
def transaction(url: str, timeout_seconds: float) -> Iterator[Session]:
    """libpq takes the password from PGPASSWORD or ~/.pgpass, so it never passes through here."""
    milliseconds = round(timeout_seconds * 1000)
    try:
        connection = psycopg.connect(
            url, connect_timeout=round(min(20, timeout_seconds)), client_encoding="utf8"
        )
        session = Session(connection, timeout_seconds)
        # Closed and not rolled back, which would wait for the server once more.
        with closing(connection), session.watched():
            # The second frees our locks, should this machine die.
            session.rows(
                f"SET LOCAL lock_timeout = {milliseconds // 2};"
                f"SET LOCAL idle_in_transaction_session_timeout = {max(milliseconds, 60_000)}"
            )
            yield session
            connection.commit()
    except psycopg.Error as error:
        cause = str(error).partition("\n")[0].rstrip(".")
        may_pass = isinstance(error, psycopg.OperationalError) and not any(
            words in cause for words in _LASTING_FAULTS
        )
        raise (TransientError if may_pass else RailcastError)(
            f"{cause}. Check the server, publish.postgres_url and PGPASSWORD."
        ) from None
