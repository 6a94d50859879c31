"""The closing summary of a run, read from what it published."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Summary:
    """`text` is plain text, aligned for a fixed-width font."""

    text: str
    exit_status: int


def summarise(folder: Path) -> Summary:
    """`folder` holds a published railcast.duckdb."""
    return Summary(f"Results: {folder}", 0)
