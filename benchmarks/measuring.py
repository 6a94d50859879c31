"""Measures the wall time and peak memory of a block, with every process that it starts."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import psutil


@dataclass
class Cost:
    seconds: float = 0
    peak_gb: float = 0


@contextmanager
def measured(*, with_self: bool = True) -> Iterator[Cost]:
    cost, done, process = Cost(), threading.Event(), psutil.Process()

    def watch() -> None:
        family, samples = [], 0
        while True:
            # Listing children is far slower than reading their size.
            if samples % 20 == 0:
                family = process.children(recursive=True) + [process] * with_self
            cost.peak_gb = max(cost.peak_gb, sum(map(_resident_bytes, family)) / 1e9)
            samples += 1
            if done.wait(0.05):
                return

    watcher, start = threading.Thread(target=watch), time.perf_counter()
    watcher.start()
    try:
        yield cost
    finally:
        cost.seconds = time.perf_counter() - start
        done.set()
        watcher.join()


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0
