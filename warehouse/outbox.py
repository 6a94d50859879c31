"""Keeps alerts until they are delivered, a file each, in store/alerts.

Not in the database, since an alert is most needed when that is locked, damaged or hung.
"""

import json
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from warehouse.run_ledger import utc_now
from warehouse.workspace import Workspace

Alert = dict[str, Any]


@dataclass(frozen=True)
class Outbox:
    workspace: Workspace

    def add(self, alert: Alert) -> None:
        self._write(f"{alert['id']}.json", alert)

    def waiting(self) -> list[Alert]:
        """The oldest first."""
        names = sorted(file.name for file in self.folder.glob("[0-9]*.json"))
        return [alert for name in names if (alert := self._read(name))]

    def remove(self, alert: Alert) -> None:
        (self.folder / f"{alert['id']}.json").unlink(missing_ok=True)

    @contextmanager
    def delivering(self) -> Iterator[None]:
        """Keeps two processes from sending one alert. Raises TimeoutError if it cannot."""
        with FileLock(self.folder / "delivery.lock", timeout=60):
            yield

    def reported(self, event: str) -> dict[str, int]:
        """The lasting conditions of this kind that were alerted, each with its size then."""
        return self._read(f"reported_{event}.json")

    def set_reported(self, event: str, conditions: Mapping[str, int]) -> None:
        if conditions != self.reported(event):
            self._write(f"reported_{event}.json", conditions)

    @property
    def folder(self) -> Path:
        return self.workspace.store / "alerts"

    def _read(self, name: str) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            return json.loads((self.folder / name).read_bytes())
        return {}

    def _write(self, name: str, content: Mapping[str, Any]) -> None:
        # Never the workspace itself: its disk may not be mounted.
        self.workspace.store.mkdir(exist_ok=True)
        self.folder.mkdir(exist_ok=True)
        unfinished = self.folder / f".{name}"
        with unfinished.open("w", encoding="utf-8") as file:
            json.dump(content, file, indent=1)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(self.folder / name)


def new_alert(event: str, **fields: object) -> Alert:
    now = utc_now()
    alert_id = f"{now:%Y%m%dT%H%M%S%f}-{secrets.token_hex(3)}"
    return {"event": event, **fields, "id": alert_id, "raised_at": f"{now:%Y-%m-%dT%H:%M:%SZ}"}
