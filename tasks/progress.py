"""Lets a long step tell how far it has got. `flows.progress` shows that in a terminal."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")


@dataclass(frozen=True)
class Tally:
    words: str
    ends_at: float | None


# The loops that are under way, the outermost first.
tallies: list[Tally] = []


def counted(items: Collection[Item], noun: str, sizes: Sequence[float] = ()) -> Iterator[Item]:
    """The items. Their `sizes`, if they differ, give a better estimate of the time left."""
    began, depth, done = monotonic(), len(tallies), 0.0
    sizes = sizes or [1] * len(items)
    whole = sum(sizes)
    try:
        for number, (item, size) in enumerate(zip(items, sizes, strict=True), start=1):
            ends_at = began + (monotonic() - began) * whole / done if done else None
            tallies[depth:] = [Tally(f"{noun} {number:,} of {len(items):,}", ends_at)]
            yield item
            done += size
    finally:
        del tallies[depth:]
