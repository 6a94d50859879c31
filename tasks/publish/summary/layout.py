"""Lays out text for a terminal."""

import textwrap
from collections.abc import Sequence

_WIDTH = 100
_WIDEST_NAME = 44


def table(header: Sequence[str], rows: Sequence[Sequence[object]], n_names: int = 1) -> list[str]:
    """Indented columns. The first `n_names` hold text; the figures after them align right."""
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]

    def line(row: list[str]) -> str:
        padded = (
            cell.ljust(width) if n < n_names else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        return f"  {'  '.join(padded)}".rstrip()

    return list(map(line, cells))


def bullet(text: str) -> list[str]:
    return textwrap.wrap(
        _printable(text),
        _WIDTH,
        initial_indent="  - ",
        subsequent_indent="    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _cell(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, int | float):
        return figure(value)
    text = _printable(str(value))
    return text if len(text) <= _WIDEST_NAME else f"...{text[3 - _WIDEST_NAME :]}"


def _printable(text: str) -> str:
    # A name from a file must not steer the terminal.
    return "".join(letter if letter.isprintable() else " " for letter in text)
