"""Ends a run that takes too long, wherever it is stuck."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from schemas.errors import RailcastError

# The run is interrupted this often, since its cleaning up may get stuck as well.
_INTERRUPTS, _SECONDS_BETWEEN = 6, 10.0
_LAST_WORDS_SECONDS = 45


class _Interrupt(BaseException):
    """Not an Exception, which a step might take for a fault of its input and carry on."""


@contextmanager
def deadline(
    seconds: float,
    message: str,
    last_words: Callable[[], None],
    cancel: Callable[[], None] = lambda: None,
) -> Iterator[None]:
    """Raises RailcastError(message) when the time is up.

    `cancel` stops work that heeds no signal, as a DuckDB query. If the block goes on even so,
    `last_words` is called and the process exits with 1, which like any kill loses nothing.
    """
    ended, passed, threads_before = threading.Event(), threading.Event(), _pool_threads()
    main = threading.main_thread()
    can_interrupt = hasattr(signal, "pthread_kill") and threading.current_thread() is main

    def interrupt(*_: object) -> None:
        if passed.is_set() and not ended.is_set():
            raise _Interrupt

    def watch() -> None:
        if ended.wait(seconds):
            return
        passed.set()
        for _ in range(_INTERRUPTS):
            if not ended.is_set():
                cancel()
                if can_interrupt:
                    signal.pthread_kill(main.ident or 0, signal.SIGUSR1)
            time.sleep(_SECONDS_BETWEEN)
            # Python waits for a stuck thread of a pool before it exits.
            if ended.is_set() and _pool_threads() <= threads_before:
                return
        if not ended.is_set():
            speaker = threading.Thread(target=last_words, daemon=True)
            speaker.start()
            speaker.join(_LAST_WORDS_SECONDS)
        os._exit(1)

    previous = signal.signal(signal.SIGUSR1, interrupt) if can_interrupt else None
    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            yield
        finally:
            ended.set()
    except BaseException:
        # DuckDB and others turn the interrupt into errors of their own.
        if passed.is_set():
            raise RailcastError(message) from None
        raise
    finally:
        # Once it has passed, a signal may be on its way, and the handler stays to absorb it.
        if previous is not None and not passed.is_set():
            signal.signal(signal.SIGUSR1, previous)


def _pool_threads() -> set[threading.Thread]:
    return {one for one in threading.enumerate() if one.name.startswith("ThreadPoolExecutor")}
