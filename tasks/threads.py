"""Uses this machine's cores. numpy, polars and DuckDB all let other threads run while they work."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import polars as pl

Item = TypeVar("Item")
Result = TypeVar("Result")

# Each thread holds a file's batch in memory.
_MOST_THREADS = 4


def in_threads(function: Callable[[Item], Result], items: Iterable[Item], /) -> Iterator[Result]:
    """Like `map`, but works ahead of its reader."""
    pool = ThreadPoolExecutor(min(pl.thread_pool_size(), _MOST_THREADS))
    try:
        yield from pool.map(function, items)
    finally:
        pool.shutdown(cancel_futures=True)


def one_ahead(function: Callable[[Item], Result], items: Sequence[Item], /) -> Generator[Result]:
    """Like `map`, but makes the next result while its reader works on the last."""
    with ThreadPoolExecutor(1) as pool:
        coming = [pool.submit(function, item) for item in items[:1]]
        for following in range(1, len(items) + 1):
            coming[0].exception()  # Waits, so that only two results are ever held.
            coming += [pool.submit(function, item) for item in items[following : following + 1]]
            yield coming.pop(0).result()
