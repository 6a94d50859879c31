"""What the runs of one flow share: the workspace, its settings, the engine and the webhook."""

import operator
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from flows.graph import Call
from flows.session import show_progress, start_run
from schemas.errors import RailcastError, UsageError
from schemas.settings import Settings
from schemas.settings.loading import load_settings
from tasks.publish.webhook import Webhook
from tasks.run import Run, Spread
from tasks.threads import in_threads
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class Engine:
    """How the steps are carried out. The defaults are those of `--direct`.

    An unattended run waits its turn for the workspace, and takes its day from the schedule's
    time zone.
    """

    call: Call = operator.call
    say: Callable[[str], None] = show_progress
    spread: Spread = in_threads
    is_unattended: bool = False


@dataclass(frozen=True)
class Job:
    workspace: Workspace
    settings: Settings
    engine: Engine

    @classmethod
    def open(cls, directory: str | Path, engine: Engine) -> "Job":
        workspace = Workspace.find(directory)
        return cls(workspace, load_settings(workspace.settings_file), engine)

    @property
    def today(self) -> date:
        zone = ZoneInfo(self.settings.schedule.timezone) if self.engine.is_unattended else None
        return datetime.now(zone).date()

    @property
    def wait_seconds(self) -> float:
        return 3600 if self.engine.is_unattended else 2

    @property
    def webhook(self) -> Webhook:
        return webhook_of(self.workspace.root, self.engine)

    def start(self, kind: str, as_of: date | None = None) -> AbstractContextManager[Run]:
        return start_run(
            self.workspace.root,
            as_of=as_of or self.today,
            kind=kind,
            say=self.engine.say,
            spread=self.engine.spread,
            settings=self.settings,
            wait_seconds=self.wait_seconds,
        )


def webhook_of(directory: str | Path, engine: Engine) -> Webhook:
    workspace = Workspace(Path(directory).expanduser().resolve())
    try:
        configured = load_settings(workspace.settings_file).publish.webhook_url
    except UsageError:
        configured = None
    return Webhook(os.environ.get("RAILCAST_WEBHOOK_URL", configured), workspace.root, engine.say)


@contextmanager
def reporting_failure(directory: str | Path, engine: Engine) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # Whoever typed a wrong command has seen the message.
        if engine.is_unattended or not isinstance(error, UsageError):
            message = str(error) if isinstance(error, RailcastError) else repr(error)
            webhook_of(directory, engine).report_failure(message)
        raise
