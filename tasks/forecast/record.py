"""Each asset's failures by year, beside those that its cohort's law expected."""

import numpy as np

from railmath import Law
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.pooling import sum_by
from railmath.laws.law import of_rows
from railmath.laws.stacks import Stack, in_batches
from tasks.history import History

# With less expected than this there was no traffic, and a failure gives no rate.
_LEAST_EXPECTED = 1e-12
# No unit outlives this much hazard. One that did has a wrong age, which must not swamp a year.
_MOST_HAZARD = 50.0
_LIVES_AT_ONCE = 30_000


def yearly_record(
    history: History, families: list[Stack], is_modelled: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Observed and expected failures, shaped (years back, assets).

    A life is expected to give the hazard that it went through, so replacements count as new.
    """
    expected = np.zeros((history.year_marks.shape[1] - 1, len(is_modelled)))
    if history.log_end is not None:
        cohort_no = history.lives["cohort_no"].to_numpy()
        for rows, law in in_batches(families, cohort_no, _LIVES_AT_ONCE):
            _add_hazard(expected, history, rows, law)
    expected *= (expected > _LEAST_EXPECTED) & is_modelled
    year, owner = (history.failures[name].to_numpy() for name in ("years_back", "asset_no"))
    cell = year.astype(np.int64) * len(is_modelled) + owner
    failures = sum_by(cell, np.sign(expected.ravel()[cell]), expected.size)
    return failures.reshape(expected.shape), expected


def _add_hazard(expected: FloatArray, history: History, rows: IntArray, law: Law) -> None:
    """For the lives in `rows`."""
    lives = history.lives["asset_no", "born", "entry", "exit", "weight"][rows]
    owner, born, entry, end, weight = (column.to_numpy() for column in lives)
    # A constant rate is not a life, and any number of failures may come in a year.
    most = np.where(history.assets["is_age_known"].gather(owner).to_numpy(), _MOST_HAZARD, np.inf)
    with np.errstate(over="ignore", invalid="ignore"):
        age, spent = entry.copy(), law.cumulative_hazard(entry)
        for year in reversed(range(len(expected))):
            # A unit that failed on the day it was fitted counts a day, even past the last mark.
            mark = history.year_marks[:, year][owner] if year else np.inf
            reached = np.minimum(mark - born, end)
            aged = np.flatnonzero(reached > age)
            hazard = of_rows(law, aged).cumulative_hazard(reached[aged])
            gained = weight[aged] * np.fmin(hazard - spent[aged], most[aged])
            np.add.at(expected[year], owner[aged], gained)
            age[aged], spent[aged] = reached[aged], hazard
