"""What the runs of one flow share: the workspace, its settings, the engine and the alerts."""

import operator
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from pathlib import Path

import duckdb

from flows.deadline import deadline
from flows.graph import Call
from flows.session import close_dead_runs, describe, show_progress, start_run
from schemas.errors import BadSettings, RailcastError, UsageError
from schemas.settings import Settings
from schemas.settings.loading import load_settings
from tasks.publish.alerts import Alerts
from tasks.run import Run, Spread
from tasks.threads import in_threads
from warehouse import run_ledger
from warehouse.database import Database
from warehouse.store import StoreHeldOpen, open_store
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class Engine:
    """How the steps are carried out. The defaults are those of `--direct`.

    Attributes:
        is_unattended: Nobody watches, so the run waits its turn and alerts of wrong usage too.
        close_flow_runs: Tells Prefect that these runs, if it still has them running, are dead.
    """

    call: Call = operator.call
    say: Callable[[str], None] = show_progress
    spread: Spread = in_threads
    is_unattended: bool = False
    flow_run_id: str | None = None
    close_flow_runs: Callable[[list[str]], None] = lambda ids: None

    def is_worth_an_alert(self, error: BaseException) -> bool:
        """Whoever typed a wrong command, or Ctrl-C, has seen the message."""
        if isinstance(error, BadSettings) and not sys.stderr.isatty():
            return True
        if isinstance(error, UsageError):
            return self.is_unattended
        return not isinstance(error, KeyboardInterrupt)


@dataclass(frozen=True)
class Job:
    workspace: Workspace
    settings: Settings
    engine: Engine
    alerts: Alerts

    @classmethod
    def open(cls, directory: str | Path, engine: Engine, alerts: Alerts) -> "Job":
        workspace = Workspace.find(directory)
        return cls(workspace, load_settings(workspace.settings_file), engine, alerts)

    @property
    def wait_seconds(self) -> float:
        return 3600 if self.engine.is_unattended else 2

    @contextmanager
    def start(self, kind: str, as_of: date | None = None) -> Iterator[Run]:
        minutes = self.settings.schedule.timeout_minutes
        too_long = (
            f"The {kind} run was ended after {minutes:g} minutes. Nothing is lost, and the "
            "published results are whole. See what it waited for, or raise "
            "schedule.timeout_minutes."
        )
        with (
            start_run(
                self.workspace.root,
                as_of=as_of,
                kind=kind,
                say=self.engine.say,
                spread=self.engine.spread,
                settings=self.settings,
                wait_seconds=self.wait_seconds,
                flow_run_id=self.engine.flow_run_id,
                report=self._report,
            ) as run,
            run.store.for_another_thread() as ledger,
            deadline(
                60 * minutes,
                too_long,
                last_words=partial(self._give_up, ledger, run.run_id, too_long),
                cancel=run.store.connection.interrupt,
            ),
        ):
            # Now, since this run may die as the last one did.
            self.alerts.deliver(is_patient=False)
            self.engine.close_flow_runs(run_ledger.lately_broken_flow_runs(run.store))
            yield run

    def _report(self, error: BaseException) -> None:
        if self.engine.is_worth_an_alert(error):
            self.alerts.failure(describe(error))

    def _give_up(self, ledger: Database, run_id: str, message: str) -> None:
        print(f"railcast: {message}", file=sys.stderr, flush=True)
        self.alerts.failure(message)
        self.alerts.deliver(is_patient=False)
        run_ledger.record_end(ledger, run_id, "failed", message)


@contextmanager
def reporting_failure(directory: str | Path, engine: Engine, kind: str) -> Iterator[Alerts]:
    """Whatever goes wrong within, even before a run has started, reaches ledger and webhook."""
    alerts, began = Alerts.of(directory, engine.say), run_ledger.utc_now()
    try:
        yield alerts
    except Exception as error:
        if engine.is_worth_an_alert(error):
            report_failure(alerts, kind, describe(error), began)
        if kind == "nightly" and isinstance(error, StoreHeldOpen):
            with suppress(OSError):
                alerts.workspace.locked_out_file.write_text(str(error), encoding="utf-8")
        raise


def report_failure(alerts: Alerts, kind: str, message: str, began: datetime) -> None:
    """Of a flow that began at `began`, UTC, and is over. It may never have got to the ledger."""
    alerts.failure(message)
    if alerts.workspace.store_file.exists():
        with (
            suppress(RailcastError, OSError, duckdb.Error),
            open_store(alerts.workspace, 0) as store,
        ):
            if not store.value("SELECT count(*) FROM ops.runs WHERE started_at >= $t", t=began):
                close_dead_runs(store, lambda error: alerts.failure(str(error)))
                run_ledger.record_start(store, date.today(), kind)
            for dead in run_ledger.unfinished(store):
                run_ledger.record_end(store, dead["run_id"], "failed", message)
    alerts.deliver()
