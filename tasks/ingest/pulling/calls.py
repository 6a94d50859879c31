"""Calls to a source: each with a timeout, tried again if it is down, and explained if it fails."""

import os
import re
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, Self, TypeVar

from schemas.errors import FileRefused
from schemas.settings.sources import SourceEntry
from tasks.ingest.pulling.redaction import conceal, redact
from tasks.run import Run

Result = TypeVar("Result")

# Trying these again would not help, and may lock an account.
_LASTING = re.compile(
    "password|authenticat|login|denied|pg_hba|host ?key|does not exist|no such (table|column)|"
    "syntax|read-?only|not a database",
    re.IGNORECASE,
)
_LASTING_KINDS = {"ProgrammingError", "DataError", "ArgumentError", "ValueError", "TypeError"}
_INSTALLS = {"psycopg": "'railcast[postgres]'", "paramiko": "'railcast[sftp]'"}
_SECONDS_TO_CLOSE = 2


class SourceFailed(Exception):
    """A cause and its remedy, with no secret in them. `kind` is the class of the driver's error."""

    def __init__(self, message: str, may_pass: bool = False, kind: type = Exception) -> None:
        super().__init__(message)
        self.may_pass, self.kind = may_pass, kind


class Caller:
    """Makes one connection's calls in a thread of their own, which is left behind if it hangs.

    That gives every driver a timeout, whether it has one of its own or not.
    """

    def __init__(self, source: SourceEntry) -> None:
        self._source = source
        self._calls: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._closers: list[Callable[[], object]] = []
        self.is_stuck = False

    def __enter__(self) -> Self:
        self._thread = Thread(target=self._serve, name="railcast-pull", daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._calls.put(None)
        self._thread.join(0 if self.is_stuck else _SECONDS_TO_CLOSE)

    def __call__(self, function: Callable[..., Result], /, *args: Any, **named: Any) -> Result:
        answer: Future[Result] = Future()
        self._calls.put((answer, lambda: function(*args, **named)))
        if not wait([answer], self._source.timeout_seconds).done:
            self.is_stuck = True
            raise SourceFailed(
                f"it gave no answer in {self._source.timeout_seconds:g} s. Check the server, or "
                "raise timeout_seconds in its [[sources]] entry.",
                may_pass=True,
            )
        if error := answer.exception():
            raise _explained(error, self._source)
        return answer.result()

    def at_the_end(self, close: Callable[[], object]) -> None:
        self._closers.append(close)

    def _serve(self) -> None:
        while call := self._calls.get():
            answer, function = call
            try:
                answer.set_result(function())
            except BaseException as error:
                answer.set_exception(error)
        for close in reversed(self._closers):
            with suppress(Exception):
                close()


def address_of(source: SourceEntry) -> str:
    address = source.url or os.environ.get(source.url_env or "", "").strip()
    if not address:
        raise SourceFailed(f"the environment variable {source.url_env} is not set. Set it.")
    if "://" not in address:
        raise SourceFailed(
            f"{source.url_env} does not hold an address. Set it to one such as "
            "postgresql://user:password@host/name."
        )
    conceal(address)
    return address


def with_retries(run: Run, source: SourceEntry, pull: Callable[[], Result]) -> Result:
    """Raises FileRefused when the tries are used up."""
    waits = list(source.retry_after_seconds)
    while True:
        try:
            return pull()
        except SourceFailed as failure:
            if not (failure.may_pass and waits):
                raise FileRefused(f"{source.label} could not be pulled: {failure}") from None
        run.say(f"{source.label} could not be pulled. Trying again in {waits[0]:g} s")
        time.sleep(waits.pop(0))


def _explained(error: BaseException, source: SourceEntry) -> SourceFailed:
    """A new error, so that no traceback can lead back to the driver's own words."""
    if isinstance(error, SourceFailed):
        return error
    if isinstance(error, ImportError):
        return SourceFailed(_missing_driver(error))
    # SQLAlchemy wraps the driver's error, and adds the query and its values.
    error = getattr(error, "orig", None) or error
    said = "".join(redact(str(error)).strip().splitlines()[:1])[:300].rstrip(". ")
    said = "".join(letter if letter.isprintable() else " " for letter in said)
    kinds = {kind.__name__ for kind in type(error).__mro__}
    is_lasting = _LASTING.search(f"{type(error).__name__} {error}") or kinds & _LASTING_KINDS
    settings = f"{', the query' if source.query else ''} and {source.url_env or 'url'}"
    return SourceFailed(
        f"{type(error).__name__}{f': {said}' if said else ''}. Check the server{settings}.",
        may_pass=not is_lasting,
        kind=type(error),
    )


def _missing_driver(error: ImportError) -> str:
    # fsspec raises an error of its own, which says what to install, from the one with the name.
    module = (error.name or getattr(error.__cause__, "name", None) or "").partition(".")[0]
    if module in _INSTALLS:
        return f"its driver is not installed. Run: pip install {_INSTALLS[module]}"
    return (
        f"its driver is not installed ({redact(str(error)).rstrip('.')}). Install the package "
        f"that provides {module or 'it'} beside railcast."
    )
