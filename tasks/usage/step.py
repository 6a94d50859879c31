"""Measures how much each asset has been used, and how old each unit was when it failed."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date

from schemas.ops import FILES
from schemas.settings import Settings
from schemas.stored import core
from tasks.declaration import step
from tasks.history import History
from tasks.run import Run
from tasks.usage.accumulation import Log, accumulated
from tasks.usage.positions import assemble
from tasks.usage.spectra import read_spectra, weighed_months
from tasks.wording import count
from warehouse.database import Database, sql_file

MEASURED_FROM = (
    *core("assets", "failures", "tonnage", "axle_loads", "mileage", "components"),
    FILES,
)
_CHECKS = ("tonnage_cover", "usage", "observation")


def measure(store: Database, settings: Settings, as_of: date) -> History:
    """What was known at the end of `as_of`. Nothing is stored."""
    with _measuring(store, settings, as_of) as (history, _):
        return history


@step(reads=MEASURED_FROM, writes=(History,))
def usage(run: Run) -> History:
    """Measure each asset's usage, and each unit's age at failure."""
    with _measuring(run.store, run.settings, run.as_of) as (history, log):
        for name in _CHECKS:
            run.check(
                sql_file(__file__, f"check_{name}"),
                log_start=log.start,
                log_end=log.end,
                is_log_start_inferred=run.settings.usage.log_start is None,
            )
    if history.assets.is_empty():
        run.say("Skipped usage: no assets")
    else:
        assets, failures = count(len(history.assets), "asset"), len(history.failures)
        since = f" since {history.assets['observed_from'].min()!s}" if failures else ""
        run.say(f"Measured the usage of {assets}, with {count(failures, 'failure')}{since}")
    return history


@contextmanager
def _measuring(store: Database, settings: Settings, as_of: date) -> Iterator[tuple[History, Log]]:
    months = weighed_months(store, as_of)
    with store.for_another_thread() as twin, ThreadPoolExecutor(1) as aside:
        spectra = aside.submit(read_spectra, twin, as_of, months)
        with accumulated(store, settings, as_of, months) as log:
            yield assemble(store, settings, as_of, log, spectra.result()), log
