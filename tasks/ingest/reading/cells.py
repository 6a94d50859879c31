"""Tidies the text of cells, and says which of them stand for nothing."""

from datetime import date
from typing import Any

import polars as pl

from tasks.ingest.reading.vocabulary import listed
from tasks.ingest.workbooks.typed import TYPED

SPREADSHEET_ERROR = r"^#(?:[\p{Lu}/0_]+[!?]|N/A|Н/Д|#+)$"
DASHES = r"^[-‐‑‒–—―−_ ]+$"
_INVISIBLE = r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]"
_UNTIDY = r"[^ -~А-я]|^ | $|  |^[='#]"
# ="007" and '007 are how exports keep Excel from dropping the zeros.
_GUARDED = r"""^="(.*)"$|^'(\d[^']*)$"""


def tidy(texts: pl.Series) -> pl.Series:
    """Without stray spaces and invisible marks; null where blank. The mark TYPED stays."""
    if texts.str.contains(_UNTIDY).any():
        texts = (
            texts.str.replace_all(_INVISIBLE, "")
            .str.replace_all(r"\s{2,}|[^\S ]", " ")
            .str.strip_chars()
            .str.replace(_GUARDED, "${1}${2}")
            .str.normalize("NFC")
        )
    return texts.replace("", None)


def untyped(texts: pl.Series) -> pl.Series:
    return texts.str.strip_suffix(TYPED)


def without_point_zero(texts: pl.Series) -> pl.Series:
    """12 for 12.0, as a spreadsheet or a data frame writes a whole number."""
    return texts.str.replace(r"^(\d+)[.,]0$", "${1}")


def stands_for_nothing(texts: pl.Series, is_text: bool) -> pl.Series:
    """Dashes, n/a and the like. NA and None may be names, so they count in other columns only."""
    words = [*listed("empty_anywhere"), *(() if is_text else listed("empty_unless_text"))]
    pattern = f"{DASHES}|^(?i:{'|'.join(pl.escape_regex(word) for word in words)})$"
    return texts.str.contains(pattern).fill_null(False)


def ditto() -> str:
    """A pattern for "as above". The row above may be another once a sheet has been sorted."""
    return f"^(?i:{'|'.join(pl.escape_regex(word) for word in listed('dittos'))})$"


def as_text(cells: pl.Series) -> pl.Series:
    """The cells of any format as text."""
    if cells.dtype.is_float():
        return without_point_zero(cells.cast(pl.String))
    return cells.cast(pl.String)


def as_written(cells: pl.Series) -> pl.Series:
    return untyped(tidy(as_text(cells)))


def plain_text(cells: pl.Series) -> pl.Series:
    """The text that settings see: null for what stands for nothing, and 12 for 12.0."""
    texts = as_written(cells)
    return without_point_zero(texts.set(stands_for_nothing(texts, is_text=True), None))


def as_typed(array: Any) -> pl.Series:
    """An Arrow array as days, numbers or text."""
    import pyarrow as pa

    if pa.types.is_dictionary(array.type):
        return as_typed(array.dictionary).gather(pl.Series(array.indices))
    if pa.types.is_nested(array.type) or pa.types.is_duration(array.type):
        return pl.Series(
            [None if v is None else str(v) for v in array.to_pylist()], dtype=pl.String
        )
    cells = pl.Series(array)
    if cells.dtype in (pl.Date, pl.Datetime):
        # Databases export "infinity" as a day that no calendar can print.
        return cells.dt.date().clip(date.min, date.max)
    if cells.dtype == pl.Float32:
        # Through text, or 345.45 would become 345.450012.
        return cells.cast(pl.String).cast(pl.Float64).fill_nan(None)
    if cells.dtype.is_float() or cells.dtype.is_decimal():
        return cells.cast(pl.Float64).fill_nan(None)
    if cells.dtype.is_integer():
        return cells
    return cells.cast(pl.String)
