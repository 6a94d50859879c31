"""Counts and lists as a person would write them in a message."""

from collections.abc import Sequence


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[object], total: int | None = None, most: int = 3) -> str:
    """The first few names, and how many more there are."""
    shown = [str(name) for name in names[:most]]
    more = (len(names) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more > 0 else "")
