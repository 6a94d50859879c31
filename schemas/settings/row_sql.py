"""The SQL of `where` and `sql`: one expression over the cells of a row, and nothing else.

Polars opens the files that a subquery names as soon as it parses one. So the text is cut into
tokens here first, and only what cannot hold a query is passed on.
"""

import re
from functools import cache

import polars as pl

_TOKEN = re.compile(
    r"""\s*(?:(?P<text>(?<![\w&])'(?:[^']|'')*')|(?P<quoted>(?<![\w&])"(?:[^"]|"")+")"""
    r"|(?P<word>[^\W\d]\w*)|(?P<sign>\d+(?![^\W\deE])|(?!--|/\*|//)[-+*/%<>=!~^|(),.:\[\]]))"
)
_OF_A_QUERY = {"select", "with", "values", "table", "exists"}
_OF_MANY_ROWS = {"over", "unnest", "explode", "columns"}
_KEYWORDS = "and or not in is null like ilike between case when then else end as true false"


class FaultyExpression(ValueError):
    """`unknown` is the column that it names and the cells lack, if that is the fault."""

    def __init__(self, cause: str, unknown: str | None = None) -> None:
        super().__init__(cause)
        self.unknown = unknown


def check_expression(text: str, is_condition: bool) -> None:
    """Raise FaultyExpression for whatever can be told without a file."""
    values = evaluate(text, pl.DataFrame(schema=dict.fromkeys(names_in(text), pl.String)))
    if len(values):
        raise FaultyExpression("it sums up many rows, but may use only the cells of one")
    if is_condition and values.dtype != pl.Boolean:
        raise FaultyExpression("it must be true or false for each row, as in CAUSE = 'T2'")
    if values.dtype.is_nested():
        raise FaultyExpression("it gives a list, not one value; try split_part")


def evaluate(text: str, cells: pl.DataFrame) -> pl.Series:
    """A value for each row. The columns of `cells` go by the names that `text` uses."""
    names = names_in(text)
    try:
        return cells.lazy().sql(f"SELECT ({text}) AS value FROM self").collect().to_series()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        message = str(error).split("\n")[0]
        if isinstance(error, pl.exceptions.ColumnNotFoundError):
            lacking = (name for name in names if name not in cells and f'"{name}"' in message)
            raise FaultyExpression(message, next(lacking, None)) from None
        raise FaultyExpression(_in_plain_words(message)) from None


@cache
def names_in(text: str) -> tuple[str, ...]:
    """The words that may be columns. Raises FaultyExpression if the text could hold a query."""
    tokens = _tokens(text)
    spelt = ["(", *(token.lower() for _, token in tokens), ")"]
    names = []
    for (kind, token), before, word, after in zip(
        tokens, spelt, spelt[1:], spelt[2:], strict=False
    ):
        if word in _OF_A_QUERY | _OF_MANY_ROWS or (word == "from" and before == "("):
            raise FaultyExpression(
                f"{token} reaches beyond the row, and only its own cells may be used; if that is "
                "the name of a column, put it in double quotes"
            )
        if kind == "quoted":
            names.append(token[1:-1].replace('""', '"'))
        elif kind == "word" and after != "(" and before != "as" and word not in _KEYWORDS.split():
            names.append(token)
    return tuple(dict.fromkeys(names))


def _tokens(text: str) -> list[tuple[str | None, str]]:
    tokens, at, depth = [], 0, 0
    while text[at:].strip():
        if not (token := _TOKEN.match(text, at)):
            raise FaultyExpression(
                f"it cannot be read from {text[at:].strip()[:20]} on; put text in 'single quotes' "
                'and the names of columns in "double quotes", and use no comments'
            )
        tokens.append((token.lastgroup, token[0].strip()))
        at, depth = token.end(), depth + {"(": 1, ")": -1}.get(tokens[-1][1], 0)
        if depth < 0:
            break
    if depth or not tokens:
        raise FaultyExpression("its brackets do not pair up" if depth else "it is empty")
    return tokens


def _in_plain_words(message: str) -> str:
    if "cannot compare string" in message or "arithmetic on dtypes str" in message:
        return "cells are text; for a number, write TRY_CAST(COLUMN AS DOUBLE)"
    if "conversion from" in message:
        return f"{message}; TRY_CAST gives a blank for such cells"
    # Places are those of the query around the expression, and its last bracket is not the user's.
    message = re.sub(r"^sql parser error: | at Line: \d+, Column: \d+", "", message)
    return message.replace("Expected: ),", "Expected: the end,").replace(
        "found: )", "found: the end or a bracket"
    )
