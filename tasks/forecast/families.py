"""The cohorts' laws, stacked by family, so that any number of cohorts takes one call."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railmath import Law
from railmath.arrays import IntArray
from tasks.fit import CohortLaws

# A cohort with this many items is worked alone: its law's constants are then found only once.
_ALONE = 3000


@dataclass(frozen=True)
class Family:
    """`laws` has parameters shaped (members,), `draws` (members, draws).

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


def stack_families(laws: CohortLaws) -> list[Family]:
    members: dict[type[Law], list[tuple[int, Law, Law]]] = {}
    for cohort_no, cohort in enumerate(laws):
        if cohort.law is not None and cohort.draws is not None:
            members.setdefault(type(cohort.law), []).append((cohort_no, cohort.law, cohort.draws))
    families = []
    for found in members.values():
        numbers, best, draws = zip(*found, strict=True)
        place = np.full(len(laws.cohorts), -1)
        place[list(numbers)] = np.arange(len(numbers))
        families.append(Family(_stacked(best), _stacked(draws), place))
    return families


def in_batches(
    families: list[Family], cohort_no: IntArray, most: int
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


def _stacked(laws: tuple[Law, ...]) -> Law:
    values = np.array([np.broadcast_arrays(*law.parameters.values()) for law in laws], dtype=float)
    return type(laws[0])(*values.swapaxes(0, 1))
