"""What railcast tells the webhook and the heartbeat. Neither can fail a run."""

import html
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars as pl

from schemas.settings.loading import alert_settings
from schemas.settings.operations import PublishSettings
from tasks.publish import webhook
from tasks.run import Run
from tasks.wording import count
from warehouse.outbox import Alert, Outbox, new_alert
from warehouse.workspace import Workspace

STALE_FEED, RECENT_BREAKS, SERVE_FAILED = "stale_feed", "recent_breaks", "serve_failed"

_RETRY_AFTER_SECONDS = (1.0, 4.0)
_MOST_LISTED = 20
# Chat services cut or refuse a longer text.
_MOST_CHARACTERS = 1500


@dataclass(frozen=True)
class Alerts:
    """Alerts are first kept, and then delivered. With no webhook, none is kept."""

    workspace: Workspace
    settings: PublishSettings
    say: Callable[[str], None]
    _failures: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, directory: str | Path, say: Callable[[str], None]) -> "Alerts":
        """Works even where the workspace is missing, or its settings are wrong."""
        workspace = Workspace(Path(directory).expanduser().resolve())
        return cls(workspace, alert_settings(workspace.settings_file), say)

    def failure(self, cause: str, details: str = "") -> None:
        """Once, however many frames a failure passes on its way out."""
        if cause not in self._failures:
            self._failures.add(cause)
            message = f"{cause}\n\n{details}".strip()
            self._keep("run_failed", f"the run failed. {cause}", message=message)

    def shortened(self, run: Run, intervals: pl.DataFrame) -> None:
        if intervals.height:
            self._keep(
                "intervals_shortened",
                f"{count(intervals.height, 'inspection interval')} shortened as of {run.as_of}.",
                run_id=run.run_id,
                as_of=run.as_of.isoformat(),
                count=intervals.height,
                intervals=intervals.head(_MOST_LISTED).to_dicts(),
            )

    def findings(self, run: Run) -> None:
        """Those that someone must act on today."""
        for event in (RECENT_BREAKS, STALE_FEED):
            found = [finding for finding in run.findings if finding.check_name == event]
            conditions = {str(one.subject): (one.message, one.affected or 0) for one in found}
            self.lasting(event, conditions, run_id=run.run_id, as_of=run.as_of.isoformat())

    def lasting(self, event: str, now: Mapping[str, tuple[str, int]], **fields: object) -> None:
        """Alert of a condition as it begins or grows. `now` has each one's message and size."""
        if not self._url:
            return
        before = self._outbox.reported(event)
        new = {key: text for key, (text, size) in now.items() if size > before.get(key, -1)}
        if new:
            messages = list(new.values())[:_MOST_LISTED]
            self._keep(event, " ".join(messages), count=len(new), messages=messages, **fields)
        with suppress(OSError):
            self._outbox.set_reported(event, {key: size for key, (_, size) in now.items()})

    def deliver(self, is_patient: bool = True) -> None:
        """Send what is kept, the oldest first. A patient delivery tries each one three times."""
        if self._url and self._outbox.waiting():
            with suppress(OSError), self._outbox.delivering():
                self._send(self._outbox.waiting(), is_patient)

    def heartbeat(self) -> None:
        if url := os.environ.get("RAILCAST_HEARTBEAT_URL", self.settings.heartbeat_url):
            try:
                webhook.call(url, retry_after_seconds=_RETRY_AFTER_SECONDS)
            except webhook.NotDelivered as error:
                self.say(f"The heartbeat was not delivered: {error}. Check its address.")

    @property
    def _url(self) -> str:
        return os.environ.get("RAILCAST_WEBHOOK_URL", self.settings.webhook_url or "")

    @property
    def _outbox(self) -> Outbox:
        return Outbox(self.workspace)

    def _keep(self, event: str, sentence: str, **fields: object) -> None:
        if not self._url:
            return
        root = self.workspace.root
        line = textwrap.shorten(f"railcast, {root.name}: {sentence}", _MOST_CHARACTERS)
        # Chat services show `text`, and take what stands in angle brackets for markup.
        alert = new_alert(event, workspace=str(root), text=html.escape(line, quote=False), **fields)
        try:
            self._outbox.add(alert)
        except OSError:
            self._send([alert], is_patient=True, fate="It could not be kept either.")

    def _send(
        self, alerts: Iterable[Alert], is_patient: bool, fate: str = "It is kept, and sent later."
    ) -> None:
        for alert in alerts:
            try:
                webhook.call(self._url, self._body(alert), _RETRY_AFTER_SECONDS * is_patient)
            except webhook.NotDelivered as error:
                if is_patient:
                    self.say(f"An alert was not delivered to the webhook: {error}. {fate}")
                # One that is turned down for what it holds must not block the rest.
                if error.may_pass:
                    return
            else:
                with suppress(OSError):
                    self._outbox.remove(alert)

    def _body(self, alert: Alert) -> Alert:
        raised_at, text = datetime.fromisoformat(alert["raised_at"]), alert["text"]
        if datetime.now(UTC) - raised_at > timedelta(hours=1):
            text += f" (Delayed: raised {raised_at:%Y-%m-%d %H:%M} UTC.)"
        return {"text": text} if self.settings.webhook_text_only else {**alert, "text": text}
