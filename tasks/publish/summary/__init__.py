"""The closing summary of a run, read from what it published."""

from dataclasses import dataclass
from pathlib import Path

from tasks.publish.summary.advice import describe_actions, describe_policies
from tasks.publish.summary.data import describe_loading, describe_more_data
from tasks.publish.summary.findings import describe_findings, describe_recent_breaks
from tasks.publish.summary.results import describe_fits, describe_forecast
from warehouse.published import open_published


@dataclass(frozen=True)
class Summary:
    """`text` is plain text, aligned for a fixed-width font."""

    text: str
    exit_status: int


def summarise(folder: Path, *, with_warnings: bool = False) -> Summary:
    """`folder` holds a published railcast.duckdb."""
    with open_published(folder) as published:
        (run,) = published.rows("FROM ops.runs ORDER BY started_at DESC LIMIT 1")
        paragraphs = [
            [f"Results as of {run['as_of']}"],
            describe_recent_breaks(published),
            describe_loading(published, run["run_id"]),
            describe_forecast(published),
            describe_actions(published),
            describe_policies(published),
            describe_fits(published),
            describe_findings(published, run["run_id"], with_warnings),
            describe_more_data(published),
            [f"Report: {folder / 'report.html'}", f"Tables: {folder / 'railcast.duckdb'}"],
        ]
    text = "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
    return Summary(text, 1 if run["files_refused"] else 0)
