"""Spreads the heavy steps over a Dask cluster. Only this process writes the store."""

from __future__ import annotations

import os.path
import re
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from schemas.errors import RailcastError, UsageError
from tasks.run import Spread

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 15
_WORKER_SECONDS = 60
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


@contextmanager
def plain_cluster(address: str, root: Path) -> Iterator[Spread]:
    _check_usable(address)
    from distributed import Client

    with _explaining_errors(address):
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    with client:
        yield _Cluster(address, client).checked(root)


@contextmanager
def prefect_cluster(address: str, root: Path) -> Iterator[Spread]:
    """Each batch is a Prefect task, provided that the workers can reach Prefect's server."""
    _check_usable(address)
    from prefect import task
    from prefect.cache_policies import NO_CACHE
    from prefect.settings import get_current_settings
    from prefect_dask import DaskTaskRunner

    is_in_reach = _is_loopback(address) or not _is_loopback(str(get_current_settings().api.url))
    as_task = task(name="batch", cache_policy=NO_CACHE, persist_result=False)
    with DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS}) as runner:
        with _explaining_errors(address):
            client = runner.client
        yield _Cluster(address, client, as_task(_do) if is_in_reach else _do).checked(root)


class _Batch:
    """Not a dataclass or a tuple, so that neither Dask nor Prefect looks inside it."""

    def __init__(self, function: Callable[[Any], Any], item: Any) -> None:
        self.function, self.item = function, item


def _do(batch: _Batch) -> Any:
    return batch.function(batch.item)


@dataclass(frozen=True)
class _Cluster:
    address: str
    client: Client
    do: Callable[[_Batch], Any] = _do

    def checked(self, root: Path) -> _Cluster:
        self._await_a_worker()
        ours = version("railcast")
        with _explaining_errors(self.address):
            theirs = self.client.run(version, "railcast", on_error="return")
            sees_workspace = self.client.run(os.path.isdir, root, on_error="ignore")
        for worker, found in theirs.items():
            if isinstance(found, str | PackageNotFoundError) and found != ours:
                raise RailcastError(f"The Dask worker {worker} lacks railcast {ours}. Install it.")
            if not sees_workspace.get(worker, True):
                raise RailcastError(
                    f"The Dask worker {worker} cannot see {root}. Mount it there at the same path."
                )
        return self

    def __call__(self, function: Callable[[Any], Any], items: Iterable[Any], /) -> Iterator[Any]:
        pending = deque(self._submit(_Batch(function, item)) for item in items)
        while pending:
            future = pending.popleft()
            result = self._result(future)
            # Else the death of its worker would have it done again, over files now in use.
            future.release()
            yield result

    def _submit(self, batch: _Batch) -> Future:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.client.submit(self.do, batch, pure=False)

    def _result(self, future: Future) -> Any:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        while True:
            try:
                return future.result(timeout=5)
            except TimeoutError:
                if future.status == "error":
                    raise
                self._await_a_worker()
            except KilledWorker:
                raise RailcastError(
                    "Dask workers keep dying on one batch. Give them more memory."
                ) from None
            except FutureCancelledError:
                raise RailcastError(
                    f"The Dask scheduler at {self.address} dropped the work. Check that it is "
                    "running, and run again."
                ) from None

    def _await_a_worker(self) -> None:
        with _explaining_errors(self.address):
            try:
                self.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            except TimeoutError:
                raise RailcastError(
                    f"The Dask cluster has no workers. Start one with: dask worker {self.address}"
                ) from None


def _check_usable(address: str) -> None:
    if not re.fullmatch(r"((tcp|tls|wss?)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}", address):
        raise UsageError(f'"{address}" is not a Dask address, such as tcp://host:8786.')
    if not find_spec("prefect_dask"):
        raise UsageError("Dask is missing. Install railcast with the extra [dask].")


def _is_loopback(address: str) -> bool:
    return urlsplit(address if "://" in address else f"//{address}").hostname in _LOOPBACK


@contextmanager
def _explaining_errors(address: str) -> Iterator[None]:
    try:
        yield
    except OSError:
        raise RailcastError(
            f"No Dask scheduler answers at {address}. Start it, or run without --dask."
        ) from None
