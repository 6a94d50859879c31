"""The report: one HTML file that needs no server and no network."""

from pathlib import Path

from schemas.settings import Settings
from tasks.publish.report.content import read_content
from tasks.publish.report.document import render
from warehouse.database import Database


def write_report(database: Database, path: Path, settings: Settings) -> None:
    """Replace `path` with the report on `database`, a finished results file."""
    draft = path.with_name(f"{path.name}.tmp")
    try:
        # As bytes: a changed line ending would break the hashes that allow the scripts to run.
        draft.write_bytes(render(read_content(database, settings)).encode())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
