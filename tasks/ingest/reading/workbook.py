"""The sheets of an xlsx, xls or ods file.

A process of its own takes the workbook apart, under a cap on memory: spreadsheet libraries hold
a whole sheet as a rectangle, and on a damaged file they may end the process that they run in.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from tasks.ingest.reading.grid import HEAD_ROWS, Batch, Body, Grid, Row, batches_of_rows
from tasks.ingest.reading.refusal import Refusal, check_width, too_large

_TIMEOUT_SECONDS = 900
_CAUSES = {
    "archive": "it is a zip archive or a document, not a workbook. Put the table itself here.",
    "xlsb": "it is a binary workbook (xlsb). Save it as xlsx.",
    "damaged": "the workbook is damaged, cut short or has a password. Save it again as xlsx.",
    "sprawling": "a sheet spans more cells than the limit on memory allows, or is damaged. "
    "Delete stray cells far below or beside the table, or save it as CSV.",
}


class Sheet(Grid):
    row_word = "row"

    def __init__(self, path: Path, facts: dict[str, Any]) -> None:
        self._path = path
        self.sheet, self.is_hidden = facts["name"], facts["is_hidden"]
        self.counts_days_from_1904 = facts["counts_days_from_1904"]
        self.description = facts["format"]
        self.head = list(islice(self._rows(), HEAD_ROWS))

    def batches(self, body: Body) -> Iterator[Batch]:
        return batches_of_rows(self._rows(), body)

    def _rows(self) -> Iterator[Row]:
        with self._path.open(encoding="utf-8") as file:
            for row in (Row(*json.loads(text)) for text in file):
                check_width(len(row.cells), row.line)
                yield row


def open_workbook(path: Path, folder: Path, limit_mb: int) -> list[Grid]:
    # -P keeps a user's own tasks.py, in the current folder, from being imported instead.
    command = [
        sys.executable,
        "-P",
        "-m",
        "tasks.ingest.workbooks",
        *map(str, (path, folder, limit_mb)),
    ]
    try:
        done = subprocess.run(command, capture_output=True, timeout=_TIMEOUT_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise Refusal(_CAUSES["sprawling"]) from None
    if done.returncode == 1:
        # Python itself failed, so the fault is the installation's and not the file's.
        raise OSError(f"workbooks cannot be read: {done.stderr.decode(errors='replace')[-200:]}")
    if done.returncode:
        raise Refusal(_CAUSES["sprawling"])
    answer = json.loads(done.stdout)
    if "errno" in answer:
        raise OSError(answer["errno"], answer["problem"])
    if answer.get("problem") == "large":
        raise too_large(limit_mb, "max_workbook_mb")
    if "problem" in answer:
        raise Refusal(_CAUSES[answer["problem"]])
    return [Sheet(folder / facts["file"], facts) for facts in answer["sheets"]]
