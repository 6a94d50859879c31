"""Measures a workspace as it stood on given days, without the steps that follow."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from flows import graph
from flows.session import start_run
from schemas.settings import Settings
from tasks.history import History
from tasks.usage.step import measure


def histories(root: Path, days: Sequence[date]) -> tuple[list[History], Settings]:
    with start_run(root, as_of=max(days), say=lambda line: None) as run:
        graph.load(run)
        return [measure(run.store, run.settings, day) for day in days], run.settings
