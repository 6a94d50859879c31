"""A sentence for each row of a large frame."""

import polars as pl

from tasks.wording import count, some


def sentences(rows: pl.DataFrame, key: str, texts: dict[str, pl.Expr]) -> pl.Series:
    """Each row's text by its key, or null without one. No row is formatted more than once."""
    numbered = rows.lazy().with_row_index("row")
    parts = [
        numbered.filter(pl.col(key) == name).select("row", text=text)
        for name, text in texts.items()
    ]
    parts.append(numbered.filter(pl.col(key).is_null()).select("row", text=pl.lit(None, pl.String)))
    return pl.concat(parts).sort("row").collect()["text"]


def clause(condition: pl.Expr, text: str) -> pl.Expr:
    return pl.when(condition).then(pl.lit(text)).otherwise(pl.lit(""))


def figure(value: pl.Expr, digits: int = 3) -> pl.Expr:
    """A number to so many significant digits, with no trailing .0."""
    return value.round_sig_figs(digits).cast(pl.String).str.strip_suffix(".0")


def every(days: pl.Expr) -> pl.Expr:
    return pl.when(days == 1).then(pl.lit("day")).otherwise(pl.format("{} days", days))


def listed(names: pl.Series, noun: str = "asset") -> str:
    """How many there are, and the first few."""
    return f"{count(len(names), noun)} ({some(names.head(3).to_list(), len(names))})"
