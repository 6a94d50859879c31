"""The state of a workspace: its latest run, and what is published."""

from datetime import date

from tasks.publish.summary import summarise
from tasks.wording import count
from warehouse.database import Database
from warehouse.store import WorkspaceBusy, peek_store
from warehouse.workspace import Workspace


def describe_status(workspace: Workspace) -> str:
    lines = [_latest_run(workspace)]
    if not workspace.published_file.exists():
        return f"{lines[0]}\nNothing is published yet. Run: railcast run {workspace.root}"
    with Database(workspace.published_file, read_only=True) as published:
        as_of = published.value("SELECT arg_max(as_of, started_at) FROM ops.runs")
    if (age := (date.today() - as_of).days) > 1:
        lines.append(f"The published results are as of {age:,} days ago.")
    return "\n".join([*lines, "", summarise(workspace.published, with_warnings=True).text])


def _latest_run(workspace: Workspace) -> str:
    try:
        with peek_store(workspace) as store:
            runs = store.rows("FROM ops.runs ORDER BY started_at DESC LIMIT 1") if store else []
    except WorkspaceBusy:
        return "A run is in progress."
    if not runs:
        return "There has been no run."
    run = runs[0]
    opening = f"Last run: {run['kind']}, started {run['started_at']:%Y-%m-%d %H:%M} UTC,"
    if run["status"] == "succeeded":
        n_refused = run["files_refused"]
        refused = f", but REFUSED {count(n_refused, 'file')}" if n_refused else ""
        return f"{opening} succeeded in {run['seconds']:.0f} s{refused}."
    if run["status"] == "failed":
        return f"{opening} FAILED: {run['message']}"
    return f"{opening} was INTERRUPTED. Nothing is lost; the next run completes its work."
