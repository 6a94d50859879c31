"""The state of a workspace, for a person or for a program."""

import json
from dataclasses import asdict
from datetime import date, datetime

from railcast.health import Health, describe_run, examine
from tasks.publish.summary import summarise
from tasks.wording import count
from warehouse.workspace import Workspace


def describe_status(workspace: Workspace, health: Health | None = None) -> str:
    health = health or examine(workspace)
    lines = ["A run is in progress."] if health.is_running else []
    if health.last_run:
        lines.append(f"Last run: {describe_run(health.last_run)}")
    elif not health.is_running:
        lines.append("There has been no run.")
    for source in health.sources:
        at, rows = source["pulled_at"], count(source["rows_loaded"], "row")
        pulled = f"last pulled {at:%Y-%m-%d %H:%M} UTC" if at else "never pulled"
        lines.append(f"Source {source['name']}: {pulled}, {rows} in use.")
    lines.append("Unhealthy:" if health.problems else "Healthy.")
    lines += [f"  - {problem}".replace("\n", "\n    ") for problem in health.problems]
    if health.published_as_of:
        lines += ["", summarise(workspace.published, with_warnings=True).text]
    return "\n".join(lines)


def as_json(health: Health) -> str:
    state = {"is_healthy": not health.problems, **asdict(health)}
    return json.dumps(state, indent=2, default=_as_text)


def _as_text(moment: date) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}" if isinstance(moment, datetime) else moment.isoformat()
