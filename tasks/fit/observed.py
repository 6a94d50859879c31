"""The usages at which a batch's curves are drawn, and what was observed at each."""

from dataclasses import dataclass

import numpy as np

from railmath import Lives, kaplan_meier
from railmath.arrays import BoolArray, FloatArray
from railmath.lifetimes.repairs import mean_cumulative_count
from railmath.lifetimes.timeline import Timeline
from tasks.cohort_laws import CohortLaws
from tasks.fit.batches import Batch
from tasks.fit.sample import to_lives
from tasks.fit.selecting import Fitted

_REACH = 1.5
# Manafov's points are 100 Mt apart and start at a third of the last. Earlier ones would bend his
# line, which takes no account of the truncation at zero.
_PAPER_STEP_MT = 100.0
_PAPER_START = 1 / 3
_MOST_STEPS = 60
_MOST_GROUPS = 200
# Where only the last few sections are left, the curve says more about them than about the cohort.
_LEAST_SHARE_AT_RISK = 0.05


@dataclass(frozen=True)
class Observed:
    """Each array is shaped (cohorts, points), and rows are padded with NaN.

    Attributes:
        usage: Rising along each row.
        hazard: −ln of the observed reliability, or a repaired cohort's mean count; or NaN.
        variance: That of `hazard`.
        is_point: Where the quantile method and the mean error take their points.
    """

    usage: FloatArray
    hazard: FloatArray
    variance: FloatArray
    is_point: BoolArray

    @property
    def failed_share(self) -> FloatArray:
        return -np.expm1(-self.hazard)


def observe(batch: Batch, fitted: Fitted) -> Observed:
    lives, rows = fitted.likelihood.lives, batch.sample.lives
    usage, is_point = _grid(batch, fitted)
    if not batch.has_ages:
        unknown = np.full_like(usage, np.nan)
        return Observed(usage, unknown, unknown, np.zeros_like(is_point))
    if batch.is_repaired:
        return _of_repaired(lives, fitted, usage)
    # Failures per km are counted among the rails first laid, as in a published curve.
    if "is_replacement_rail" in rows and rows["is_replacement_rail"].any():
        lives = to_lives(rows.filter(~rows["is_replacement_rail"]), lives.n_cohorts)

    estimate, cohort = kaplan_meier(lives), np.arange(lives.n_cohorts)[:, None]
    reliability, error = estimate.at(usage, cohort)
    just_before = estimate.timeline.key(cohort, usage * (1.0 - 1e-9))
    at_risk = np.where(np.isnan(reliability), 0.0, estimate.timeline.at_risk(just_before))
    bridged, is_in_gap = _bridge(estimate.timeline, CohortLaws(tuple(fitted.laws)), usage)
    with np.errstate(divide="ignore", invalid="ignore"):
        hazard = np.where(is_in_gap, np.nan, bridged - np.log(reliability))
        variance = np.square(error / reliability)
    is_point &= np.isfinite(hazard) & (hazard > 0)
    is_thin = at_risk < _LEAST_SHARE_AT_RISK * at_risk.max(axis=1, keepdims=True)
    last = np.where(is_point & ~is_thin, usage, 0.0).max(axis=1, keepdims=True)
    is_early = usage < _PAPER_START * last * (1.0 - 1e-9)
    is_point &= ~(is_thin | is_early) | _is_grouped(lives)[:, None]
    return Observed(usage, hazard, variance, is_point)


def _of_repaired(lives: Lives, fitted: Fitted, usage: FloatArray) -> Observed:
    count = mean_cumulative_count(lives, usage, np.arange(lives.n_cohorts)[:, None])
    bridged, is_in_gap = _bridge(Timeline(lives), CohortLaws(tuple(fitted.laws)), usage)
    count = np.where(is_in_gap, np.nan, bridged + count)
    return Observed(usage, count, np.full_like(usage, np.nan), np.zeros(usage.shape, np.bool_))


def _bridge(
    timeline: Timeline, laws: CohortLaws, usage: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """The laws' hazard over what no unit was observed in, up to each usage; and which lie there."""
    cohort, start, end = timeline.gaps()
    start, end = start[:, None], end[:, None]
    reached = laws.cumulative_hazard(cohort, np.clip(usage[cohort], start, end))
    bridged, is_in_gap = np.zeros_like(usage), np.zeros(usage.shape, dtype=np.bool_)
    unseen = np.where(usage[cohort] > start, reached - laws.cumulative_hazard(cohort, start), 0.0)
    np.add.at(bridged, cohort, unseen)
    np.logical_or.at(is_in_gap, cohort, (usage[cohort] > start) & (usage[cohort] <= end))
    return bridged, is_in_gap


def _is_grouped(lives: Lives) -> BoolArray:
    """Cohorts whose failures are all counted by intervals."""
    is_exact = lives.event & ~lives.is_interval & (lives.time > 0)
    exact, counted = (
        np.bincount(lives.cohort[rows], minlength=lives.n_cohorts)
        for rows in (is_exact, lives.is_interval)
    )
    return (exact == 0) & (counted > 0)


def _grid(batch: Batch, fitted: Fitted) -> tuple[FloatArray, BoolArray]:
    """Round usages to half as far again as the data. Grouped data add their own points, and
    repaired units their last."""
    lives = fitted.likelihood.lives
    is_rail = batch.sample.cohorts["rails_per_km"].is_not_null().to_numpy()
    is_grouped = _is_grouped(lives)
    grouped = np.flatnonzero(lives.is_interval & is_grouped[lives.cohort])
    rows, points = [], []
    for i, law in enumerate(fitted.laws):
        span = max(lives.last_usage[i], law.oldest_usage)
        if law.law is not None and span == 0:
            span = float(law.law.mean_life())
        row = _half_steps(span, is_rail[i]) if span > 0 else np.empty(0)
        own = row[1::2]
        if is_grouped[i]:
            own = np.unique(lives.time_to[grouped[lives.cohort[grouped] == i]])
            own = own[:: -(-len(own) // _MOST_GROUPS)]
            row = np.union1d(row, own)
        if batch.is_repaired and batch.has_ages and lives.last_usage[i] > 0:
            row = np.union1d(row, lives.last_usage[i])
        rows.append(row)
        points.append(own)
    usage = np.full((len(rows), max(1, *map(len, rows))), np.nan)
    is_point = np.zeros(usage.shape, dtype=np.bool_)
    for i, (row, own) in enumerate(zip(rows, points, strict=True)):
        usage[i, : len(row)] = row
        is_point[i, np.searchsorted(row, own)] = True
    return usage, is_point


def _half_steps(span: float, is_rail: bool) -> FloatArray:
    """A step is 1, 2 or 5 times a power of ten, with 10 to 25 of them in the span."""
    exponent = int(np.floor(np.log10(span / 10.0) + 1e-9))
    leading = span / 10.0 ** (exponent + 1) + 1e-6
    step = max(digit for digit in (1, 2, 5) if digit <= leading) * 10.0**exponent
    if is_rail and span <= _MOST_STEPS * _PAPER_STEP_MT:
        step = min(step, _PAPER_STEP_MT)
    halves = np.arange(1, np.ceil(2.0 * _REACH * span / step - 1e-6) + 1)
    return np.round(halves * step / 2.0, 1 - min(exponent, 0))
