"""Headers whose word alone does not settle their meaning, so that their cells must."""

from collections.abc import Callable

import polars as pl

from tasks.ingest.reading.cells import plain_text
from tasks.ingest.reading.texts import known_value
from tasks.ingest.reading.vocabulary import fold, spellings

# The first cells under a header, by its position.
Sample = Callable[[int], pl.Series]
_USUAL_COUNT_AT_MOST = 20
# Running numbers mostly go up or down by one.
_SERIAL_STEPS, _STEPS_TO_BE_SURE = 0.8, 10


def column_by_content(name: str, dataset: str) -> str | None:
    """The column that a header such as "N" or "Type" may be."""
    columns = spellings("headers_by_content", dataset)
    return next((column for column, words in columns.items() if fold(name) in words), None)


def fits(column: str, cells: pl.Series, is_dated: bool) -> bool | None:
    """None for numbers that may or may not be counts.

    `is_dated` says that a row is of one day, and so counts few failures.
    """
    texts = plain_text(cells).drop_nulls()
    if column != "count":
        return any(known_value(column, text) for text in texts.unique())
    numbers = _whole_numbers(texts)
    if 2 * len(numbers) <= len(texts):
        return False
    steps = numbers.diff().drop_nulls()
    if len(steps) and max((steps == 1).sum(), (steps == -1).sum()) >= _SERIAL_STEPS * len(steps):
        return False if len(steps) >= _STEPS_TO_BE_SURE else None
    is_small = 2 * (numbers <= _USUAL_COUNT_AT_MOST).sum() > len(numbers)
    return is_small or not is_dated or None


def is_no_count(cells: pl.Series) -> bool:
    """A "Quantity" may be metres of rail."""
    texts = plain_text(cells).drop_nulls()
    return 2 * len(_whole_numbers(texts)) < len(texts)


def _whole_numbers(texts: pl.Series) -> pl.Series:
    return (
        texts.str.replace(r"[.,]0+$", "")
        .str.replace_all(" ", "")
        .cast(pl.Int64, strict=False)
        .drop_nulls()
    )
