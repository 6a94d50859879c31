"""Every law found for a batch, by any method, in the one form that the tables are made from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from railmath import Law, quantile_method
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.laws.stacks import stack
from railmath.lifetimes.constant_rate import tail_probability
from railmath.lifetimes.fit import NO_FAILURES, OK, TOO_FEW_FAILURES
from railmath.lifetimes.pearson import PearsonBins
from railmath.lifetimes.quantile_method import quantile_boundary
from railmath.lifetimes.selection import NO_ESTIMATE
from railmath.lifetimes.timeline import Timeline
from schemas.evidence import OWN_DATA
from tasks.fit.batches import Batch
from tasks.fit.observed import Observed
from tasks.fit.selecting import Fitted


@dataclass(frozen=True)
class Estimate:
    """One family by one method, for the batch's `cohorts`.

    Attributes:
        law: Parameters shaped (cohorts,), NaN where there is no estimate.
        cloud: Laws shaped (n, cohorts), over which a quantity's quantiles are its bounds.
        tail: The lower of those quantiles: zero where the cloud is a confidence region's edge.
        columns: Its other columns of lifetime_fits.
    """

    method: str
    cohorts: IntArray
    law: Law
    cloud: Law
    tail: float
    columns: dict[str, Any]

    def bounded(
        self, quantity: Callable[[Law], FloatArray], rows: Any = slice(None)
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Value and bounds for some `rows`. `quantity` may spread along a last axis."""
        with np.errstate(all="ignore"):
            value, values = quantity(self.law[rows, None]), quantity(self.cloud[:, rows, None])
            if not self.tail:
                return value, np.fmin.reduce(values), np.fmax.reduce(values)
            low, high = np.quantile(values, [self.tail, 1.0 - self.tail], axis=0)
        return value, low, high


def estimates_of(batch: Batch, fitted: Fitted, observed: Observed) -> Iterator[Estimate]:
    yield from _by_likelihood(batch, fitted)
    yield from _borrowed(batch)
    cohorts = batch.sample.cohorts
    rails = np.flatnonzero(cohorts["rails_per_km"].is_not_null() & cohorts["is_age_known"])
    if len(rails) and not batch.is_repaired:
        yield _by_quantiles(batch, fitted, observed, rails)


def _by_likelihood(batch: Batch, fitted: Fitted) -> Iterator[Estimate]:
    lives, selection = fitted.likelihood.lives, fitted.selection
    every = np.arange(lives.n_cohorts)
    borrows = _borrows(batch)
    bins = PearsonBins(fitted.likelihood, Timeline(lives)) if batch.has_ages else None
    for name, fit in selection.fits.items():
        is_ok = fit.status == OK
        columns = {
            "status": fit.status,
            "is_selected": (selection.family == name) & ~borrows,
            "selection": np.where(is_ok & borrows, "too few failures", selection.verdicts[name]),
            "evidence": np.full(len(every), OWN_DATA),
            "log_likelihood": fit.log_likelihood,
            "aic": fit.aic,
            **{f"{parameter}_se": error for parameter, error in fit.standard_errors.items()},
        }
        if bins:
            test = bins.test(fit.law)
            columns |= {
                "chi_square": test.statistic,
                "chi_square_dof": test.dof,
                "chi_square_p": test.p_value,
            }
        yield Estimate("mle", every, fit.law, fit.boundary(batch.settings.confidence), 0.0, columns)


def _borrows(batch: Batch) -> BoolArray:
    return np.isin(np.arange(len(batch.numbers)), list(batch.borrowed))


def _borrowed(batch: Batch) -> Iterator[Estimate]:
    tail = tail_probability(batch.settings.confidence)
    laws = stack({i: law.law for i, law in batch.borrowed.items()})
    draws = stack({i: law.draws for i, law in batch.borrowed.items()})
    for (cohorts, law), (_, cloud) in zip(laws, draws, strict=True):
        columns = {
            "status": np.full(len(cohorts), OK),
            "is_selected": np.ones(len(cohorts), dtype=np.bool_),
            "selection": np.array([f"rests on {batch.borrowed[i].basis}" for i in cohorts]),
            "evidence": np.array([batch.borrowed[i].evidence for i in cohorts]),
        }
        yield Estimate("borrowed", cohorts, law, cloud, tail, columns)


def _by_quantiles(batch: Batch, fitted: Fitted, observed: Observed, rails: IntArray) -> Estimate:
    # A borrower's curve would be mostly the bridge that its borrowed law lays.
    is_point = observed.is_point[rails] & ~_borrows(batch)[rails, None]
    usage = np.where(is_point, observed.usage[rails], np.nan)
    law = quantile_method(usage, observed.failed_share[rails])
    is_ok = np.isfinite(law.scale)
    has_failures = fitted.likelihood.lives.n_failures[rails] > 0
    columns = {
        "status": np.select([is_ok, has_failures], [OK, TOO_FEW_FAILURES], NO_FAILURES),
        "is_selected": np.zeros(len(rails), dtype=np.bool_),
        "selection": np.where(is_ok, "Manafov's method, given for comparison", NO_ESTIMATE),
        "evidence": np.full(len(rails), OWN_DATA),
    }
    cloud = quantile_boundary(
        usage, observed.hazard[rails], observed.variance[rails], batch.settings.confidence
    )
    return Estimate("quantile_regression", rails, law, cloud, 0.0, columns)
