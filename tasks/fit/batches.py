"""Splits cohorts into batches, each fitted in one call, here or on a worker."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import IntArray
from schemas.settings import Settings
from tasks.cohort_laws import CohortLaw
from tasks.fit.sample import Sample

# A batch's curves are held for every cohort, point and law on the confidence region's edge.
_MOST_COHORTS = 400
_MOST_LIVES = 500_000


@dataclass(frozen=True)
class Batch:
    """Cohorts numbered from zero, all alike in `is_age_known` and in `is_repaired`.

    `numbers` has their cohort_no in the whole sample. `borrowed` is by the batch's own numbers.
    """

    sample: Sample
    numbers: IntArray
    borrowed: dict[int, CohortLaw]
    settings: Settings

    @property
    def has_ages(self) -> bool:
        return bool(self.sample.cohorts["is_age_known"][0])

    @property
    def is_repaired(self) -> bool:
        return bool(self.sample.cohorts["is_repaired"][0])


def split(sample: Sample, borrowed: dict[int, CohortLaw], settings: Settings) -> list[Batch]:
    """The batches depend on the data alone, so results do not depend on where they are fitted."""
    n, owner = len(sample.cohorts), sample.lives["cohort_no"].to_numpy()
    load = np.maximum(np.bincount(owner, minlength=n), _MOST_LIVES // _MOST_COHORTS)
    batch_no = 4 * ((np.cumsum(load) - load) // _MOST_LIVES)
    batch_no += sample.cohorts["is_age_known"].to_numpy()
    batch_no += 2 * sample.cohorts["is_repaired"].to_numpy()
    lives = sample.lives.with_columns(batch_no=batch_no[owner])
    parts = lives.partition_by("batch_no", include_key=False, as_dict=True)

    batches = []
    for key in np.unique(batch_no):
        numbers = np.flatnonzero(batch_no == key)
        rows = parts.get((key,), sample.lives.clear())
        rows = rows.with_columns(cohort_no=np.searchsorted(numbers, rows["cohort_no"].to_numpy()))
        laws = {i: borrowed[no] for i, no in enumerate(numbers.tolist()) if no in borrowed}
        batches.append(Batch(Sample(sample.cohorts[numbers], rows), numbers, laws, settings))
    return batches
