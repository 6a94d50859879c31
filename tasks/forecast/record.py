"""Each asset's failures by year, beside those that its cohort's law expected."""

import numpy as np

from railmath.arrays import BoolArray, FloatArray
from tasks.forecast.families import Family
from tasks.usage.history import History

# With less expected than this there was no traffic, and a failure gives no rate.
_LEAST_EXPECTED = 1e-12
# No unit outlives this much hazard. One that did has a wrong age, which must not swamp a year.
_MOST_HAZARD = 50.0


def yearly_record(
    history: History, families: list[Family], is_modelled: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Observed and expected failures, shaped (years back, assets).

    A life is expected to give the hazard that it went through, so replacements count as new.
    """
    marks = history.year_marks.T
    expected = np.zeros((len(marks) - 1, len(is_modelled)))
    if history.log_end is not None:
        for family in families:
            _add_hazard(expected, history, family)
    is_exposed = (expected > _LEAST_EXPECTED) & is_modelled
    year, owner = (history.failures[name].to_numpy() for name in ("years_back", "asset_no"))
    cell = year.astype(np.int64) * len(is_modelled) + owner
    failures = np.bincount(cell, minlength=expected.size).reshape(expected.shape)
    return np.where(is_exposed, failures, 0.0), np.where(is_exposed, expected, 0.0)


def _add_hazard(expected: FloatArray, history: History, family: Family) -> None:
    rows, places = family.select(history.lives["cohort_no"].to_numpy())
    owner, born, entry, end, weight = (
        history.lives[name].to_numpy()[rows]
        for name in ("asset_no", "born", "entry", "exit", "weight")
    )
    # A constant rate is not a life, and any number of failures may come in a year.
    most = np.where(history.assets["is_age_known"].to_numpy()[owner], _MOST_HAZARD, np.inf)
    with np.errstate(over="ignore", invalid="ignore"):
        age, spent = entry, family.laws[places].cumulative_hazard(entry)
        for year in reversed(range(len(expected))):
            reached = np.clip(history.year_marks[:, year][owner] - born, entry, end)
            aged = np.flatnonzero(reached > age)
            hazard = family.laws[places[aged]].cumulative_hazard(reached[aged])
            gained = weight[aged] * np.fmin(hazard - spent[aged], most[aged])
            expected[year] += np.bincount(owner[aged], gained, expected.shape[1])
            age, spent[aged] = reached, hazard
