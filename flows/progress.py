"""In a terminal, a line that shows how far a long step has got, and the time left."""

import json
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any

from flows.graph import Call
from tasks.declaration import Step
from tasks.progress import tallies
from warehouse.workspace import Workspace

_QUIET_SECONDS, _TICK_SECONDS = 2.0, 0.5


class Progress:
    """Wraps an engine's `call` and `say`. Estimates come from the step's own count of its work,
    or else from how long it took last time."""

    def __init__(self, workspace: Workspace, call: Call, say: Callable[[str], None]) -> None:
        self._call, self._say = call, say
        self._file = workspace.store / "step_seconds.json"
        self._seconds: dict[str, float] = {}
        with suppress(OSError, ValueError):
            self._seconds = json.loads(self._file.read_bytes())
        self._screen, self._width = threading.RLock(), 0

    def call(self, step: Step, /, *args: Any) -> Any:
        began = monotonic()
        tallies.clear()
        with self._showing(step.name, began):
            returned = self._call(step, *args)
        self._seconds[step.name] = round(monotonic() - began, 1)
        with suppress(OSError):
            self._file.write_text(json.dumps(self._seconds), encoding="utf-8")
        return returned

    def say(self, line: str) -> None:
        with self._screen:
            self._draw("")
            self._say(line)

    def describe(self, name: str, elapsed: float) -> str:
        tally = next(iter(tallies), None)
        opening = f"{name}: {f'{tally.words}, ' if tally else ''}{_duration(elapsed)}"
        left = self._seconds.get(name, 0) - elapsed
        if tally and tally.ends_at:
            left = tally.ends_at - monotonic()
        return f"{opening}, about {_duration(left)} left" if left >= 1 else opening

    @contextmanager
    def _showing(self, name: str, began: float) -> Iterator[None]:
        ended = threading.Event()

        def tick() -> None:
            pause = _QUIET_SECONDS
            while not ended.wait(pause):
                with self._screen:
                    self._draw("" if ended.is_set() else self.describe(name, monotonic() - began))
                pause = _TICK_SECONDS

        if sys.stderr.isatty():
            threading.Thread(target=tick, daemon=True).start()
        try:
            yield
        finally:
            ended.set()
            self._draw("")

    def _draw(self, line: str) -> None:
        """Over the last one, with no escape codes, which not every console knows."""
        line = line[: shutil.get_terminal_size().columns - 1]
        with self._screen, suppress(OSError):
            if line or self._width:
                print(f"\r{line.ljust(self._width)}\r", end="", file=sys.stderr, flush=True)
            self._width = len(line)


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"
