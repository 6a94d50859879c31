"""Kinds of column that carry their own range."""

from schemas.table import BOOLEAN, INTEGER, NUMBER, Column


def amount(name: str, comment: str, at_most: float | None = None) -> Column:
    return Column(name, NUMBER, comment, at_least=0, at_most=at_most)


def tally(name: str, comment: str) -> Column:
    return Column(name, INTEGER, comment, at_least=0)


def days(name: str, comment: str, required: bool = False) -> Column:
    return Column(name, INTEGER, comment, required, at_least=1)


def flag(name: str, comment: str) -> Column:
    return Column(name, BOOLEAN, comment, required=True)
