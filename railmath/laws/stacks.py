"""The cohorts' laws, stacked by family, so that any number of cohorts takes one call."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.laws.law import Law

# A cohort with this many items is worked alone: its law's constants are then found only once.
_ALONE = 3000


@dataclass(frozen=True)
class Stack:
    """`laws` has parameters shaped (members,), `draws` (draws, members).

    `place[cohort_no]` is the cohort's index among the members, or −1.
    """

    laws: Law
    draws: Law
    place: IntArray

    def select(self, cohort_no: IntArray) -> tuple[IntArray, IntArray]:
        """Which items belong to this family, and their places in it."""
        places = self.place[cohort_no]
        rows = np.flatnonzero(places >= 0)
        return rows, places[rows]


def stack(laws: dict[int, Law | None]) -> Iterator[tuple[IntArray, Law]]:
    """For each family: the keys of its laws, and those laws as one, along a new last axis."""
    members: dict[type[Law], dict[int, FloatArray]] = {}
    for key, law in laws.items():
        if law is not None:
            values = np.array(np.broadcast_arrays(*law.parameters.values()), dtype=np.float64)
            members.setdefault(type(law), {})[key] = values
    for family, parameters in members.items():
        yield np.array(list(parameters)), family(*np.stack(list(parameters.values()), axis=-1))


def stack_families(laws: list[Law | None], drawn: list[Law | None]) -> list[Stack]:
    families = []
    pairs = zip(stack(dict(enumerate(laws))), stack(dict(enumerate(drawn))), strict=True)
    for (numbers, members), (_, draws) in pairs:
        place = np.full(len(laws), -1)
        place[numbers] = np.arange(len(numbers))
        families.append(Stack(members, draws, place))
    return families


def in_batches(
    families: list[Stack], cohort_no: IntArray, most: int
) -> Iterator[tuple[IntArray, Law]]:
    """The rows of the items that have a law, with one law for them all or one for each."""
    for family in families:
        rows, places = family.select(cohort_no)
        is_alone = np.bincount(places) >= _ALONE
        for place in np.flatnonzero(is_alone):
            own = rows[places == place]
            for start in range(0, len(own), most):
                yield own[start : start + most], family.laws[place]
        rest = np.flatnonzero(~is_alone[places])
        for start in range(0, len(rest), most):
            part = rest[start : start + most]
            yield rows[part], family.laws[places[part]]
