"""Writes large results in a thread of their own, so that a step computes on meanwhile."""

from concurrent.futures import Future, ThreadPoolExecutor

import polars as pl

from schemas.table import Table
from warehouse.database import Database

_WORTH_A_THREAD_ROWS = 50_000


class WriteBehind:
    def __init__(self, store: Database) -> None:
        self._store = store
        self._pool = ThreadPoolExecutor(1)
        self._writes: list[Future[None]] = []

    def __enter__(self) -> "WriteBehind":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def insert(self, table: Table, rows: pl.DataFrame) -> None:
        if len(rows) < _WORTH_A_THREAD_ROWS:
            self._store.insert(table, rows)
            return
        twin = self._store.for_another_thread()

        def write() -> None:
            with twin:
                twin.insert(table, rows)

        self._writes.append(self._pool.submit(write))

    def finish(self) -> None:
        """Wait until all is written, and raise what went wrong."""
        while self._writes:
            self._writes.pop(0).result()
