"""CSV in which Excel takes text for text."""

from typing import BinaryIO

import polars as pl

_FORMULA = r"^(\s*[=+\-@]|[\t\r])"
_PLAIN_NUMBER = r"^(0|[1-9][0-9]{0,10})$"
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# 007, 1-2, 3.10, 1E5 and MAR1. None holds a quote or a bracket, so none can call a function.
_NUMBER_OR_DATE = rf"(?i)^([0-9.][0-9.,:/e% -]*|([0-9]+[ /-]?)?{_MONTH}[ /-]?[0-9]+|true|false)$"


def write_csv(plan: pl.DataFrame, file: BinaryIO, decimal_comma: bool) -> None:
    texts = [name for name, dtype in plan.schema.items() if dtype == pl.String]
    plan.with_columns(_kept_as_text(pl.col(name)).alias(name) for name in texts).write_csv(
        file,
        # Without the mark Excel reads UTF-8 in the system's code page.
        include_bom=True,
        separator=";" if decimal_comma else ",",
        decimal_comma=decimal_comma,
        line_terminator="\r\n",
        # In quotes a name stays one cell, whichever separator Excel expects.
        quote_style="non_numeric",
    )


def _kept_as_text(text: pl.Expr) -> pl.Expr:
    return (
        pl.when(text.str.contains(_FORMULA))
        .then("'" + text)
        .when(text.str.contains(_NUMBER_OR_DATE) & ~text.str.contains(_PLAIN_NUMBER))
        .then('="' + text + '"')
        .otherwise(text)
    )
