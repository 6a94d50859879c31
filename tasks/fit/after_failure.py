"""Settles whether a failure makes a unit new: by the settings, the type, or the record."""

from dataclasses import replace

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, IntArray
from railmath.forecasting.bursts import is_first_of_its_day
from schemas.asset_types import RAIL, TURNOUT_ELEMENTS
from schemas.results.fits import REPAIRED
from schemas.settings import Settings
from tasks.fit.asset_type import ALIKE, fit_type, gather_type
from tasks.history import History
from tasks.lives import lives_of
from tasks.run import Spread

BY_SETTING = "as usage.after_failure says"
BY_TYPE = "as rails and parts are"
BY_LENGTH = "since a repair does not renew a stretch"
BY_RECORD = "as the record shows"
BY_DEFAULT = "since the record does not show otherwise"
# The gain in log-likelihood that overturns the default: odds of 20 to 1.
_CLEAR_GAIN = 3.0
# Anything longer is not made anew when one spot of it fails. Assumed.
_LONGEST_UNIT_KM = 0.1
# Far more than it takes to tell the two apart.
_MOST_FAILURES = 10_000


def with_after_failure(
    history: History,
    cohorts: pl.DataFrame,
    is_counted: BoolArray,
    place: IntArray,
    settings: Settings,
    spread: Spread,
) -> pl.DataFrame:
    """The cohorts, with is_repaired and after_failure_basis."""
    chosen = settings.usage.after_failure
    kind = pl.col("asset_type")
    is_set = kind.is_in(list(chosen))
    is_part = (pl.col("n_parts").sum() > pl.col("n_assets").sum() / 2).over(ALIKE)
    is_part |= kind.is_in([RAIL, *TURNOUT_ELEMENTS])
    is_stretch = pl.col("is_by_length") & (pl.col("longest").max().over(ALIKE) > _LONGEST_UNIT_KM)
    cohorts = cohorts.with_columns(
        is_repaired=pl.when(is_set)
        .then(kind.is_in([name for name, word in chosen.items() if word == REPAIRED]))
        .otherwise(is_stretch & ~is_part),
        after_failure_basis=pl.when(is_set)
        .then(pl.lit(BY_SETTING))
        .when(is_part)
        .then(pl.lit(BY_TYPE))
        .when(is_stretch)
        .then(pl.lit(BY_LENGTH))
        .otherwise(pl.lit(BY_DEFAULT)),
    )
    dated = cohorts.filter("is_age_known", after_failure_basis=BY_DEFAULT)
    dated = dated.filter(pl.col("n_logged").sum().over(ALIKE) >= settings.fit.min_failures)
    if dated.is_empty():
        return cohorts

    types = dated.partition_by(ALIKE)
    stride = np.zeros(len(cohorts), np.int64)
    for alike in types:
        stride[alike["cohort_no"].to_numpy()] = alike["n_logged"].sum() // _MOST_FAILURES + 1
    stride = stride[history.assets["cohort_no"].to_numpy()]
    is_wanted = is_counted & (stride > 0) & (place % np.maximum(stride, 1) == 0)
    # Several entries on one day are one visit, not units that failed within hours of fitting.
    owner, day = (c.to_physical().to_numpy() for c in history.failures["asset_no", "failed_on"])
    visits = replace(history, failures=history.failures.filter(is_first_of_its_day(owner, day)))
    readings = []
    for is_repaired in (False, True):
        lives = lives_of(visits, np.full(len(cohorts), is_repaired), is_wanted)
        is_undated = np.isin(lives["asset_no"], lives.filter(~pl.col("is_age_known"))["asset_no"])
        lives = lives.filter(~is_undated)
        readings += [
            gather_type(history, alike, lives, place, settings, is_wanted) for alike in types
        ]

    fits = list(spread(fit_type, readings))
    for alike, replaced, repaired in zip(types, fits, fits[len(types) :], strict=False):
        gain = repaired.log_likelihood - replaced.log_likelihood if replaced and repaired else 0.0
        if abs(gain) > _CLEAR_GAIN:
            is_alike = pl.all_horizontal(pl.col(name) == alike[name][0] for name in ALIKE)
            cohorts = cohorts.with_columns(
                is_repaired=pl.when(is_alike).then(gain > 0).otherwise("is_repaired"),
                after_failure_basis=pl.when(is_alike)
                .then(pl.lit(BY_RECORD))
                .otherwise("after_failure_basis"),
            )
    return cohorts
