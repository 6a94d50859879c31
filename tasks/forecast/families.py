"""The cohorts' laws, stacked by family, so that any number of cohorts takes one call."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railmath import Law
from railmath.arrays import IntArray
from tasks.cohort_laws import CohortLaws, stack

# A cohort with this many items is worked alone: its law's constants are then found only once.
_ALONE = 3000


@dataclass(frozen=True)
class Family:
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


def stack_families(laws: CohortLaws) -> list[Family]:
    best = stack({number: cohort.law for number, cohort in enumerate(laws)})
    drawn = stack({number: cohort.draws for number, cohort in enumerate(laws)})
    families = []
    for (numbers, members), (_, draws) in zip(best, drawn, strict=True):
        place = np.full(len(laws.cohorts), -1)
        place[numbers] = np.arange(len(numbers))
        families.append(Family(members, draws, place))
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
