"""A workbook's cells as text that loses nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

# Ends the text of a cell that held a true fraction or date, so that 1.234 is never taken for 1234.
TYPED = "\ue000"
ERROR = "#ERROR!"


@dataclass(frozen=True)
class RawSheet:
    """`rows` begin at A1. `merged` has the first row, last row and first column, from 0."""

    name: str
    is_hidden: bool
    counts_days_from_1904: bool
    rows: Iterable[Sequence[object]]
    merged: Sequence[tuple[int, int, int]]


def as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        # A spreadsheet shows 15 digits; the rest are noise from its formulas.
        return f"{value:.15g}" if value.is_integer() else f"{value:.15g}{TYPED}"
    if isinstance(value, date):
        return value.isoformat()[:10] + TYPED
    return str(value)
