"""The law and the age that each asset is forecast with. An undated one takes its dated peers'."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath import Exponential
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.pooling import sum_by
from railmath.forecasting.unknown_ages import N_AGES, InferredAge, infer_age, possible_ages
from railmath.lifetimes.credibility import ASSUMED_VARIANCE, credible_multiplier
from schemas.asset_types import RAIL
from tasks.cohort_laws import CohortLaws
from tasks.history import History

_FEWEST_PEERS = 3
# How much the record of an earlier installation of unknown age counts, at most. Assumed.
_WEIGHT_OF_A_PREDECESSOR = 0.5


@dataclass(frozen=True)
class Ages:
    """By asset_no.

    Attributes:
        law_no: The cohort whose law it follows.
        is_inferred: The age of today's installation comes from its peers and its record.
        head_start: What that adds to the age counted from its first observation.
        hazard_ratio: On the law's hazard, before its record is looked at.
        variance: What the uncertainty of its age adds to its multiplier's.
        earlier: Failures, observed and expected, of its predecessors of unknown age. They are
            known only because they failed, so they say nothing of other places.
    """

    law_no: IntArray
    is_inferred: BoolArray
    head_start: FloatArray
    hazard_ratio: FloatArray
    variance: FloatArray
    earlier: FloatArray

    def in_place(self, history: History, laws: CohortLaws) -> FloatArray:
        """The age of today's unit, or of a section's first rails, on its law's clock."""
        return age_by_the_records(history, laws) + self.head_start


def age_by_the_records(history: History, laws: CohortLaws) -> FloatArray:
    assets = history.assets
    return np.where(laws.is_repaired[assets["cohort_no"].to_numpy()], assets["now"], assets["age"])


def ages_of(history: History, laws: CohortLaws, is_counted: BoolArray) -> Ages:
    assets = history.assets
    cohort_no, age = assets["cohort_no"].to_numpy().astype(np.int64), assets["age"].to_numpy()
    is_dated, n = assets["born"].is_not_null().to_numpy(), len(assets)
    is_peer = is_dated & assets["is_active"].to_numpy() & is_counted
    law_no = _peer_cohorts(history, laws, np.bincount(cohort_no, is_peer))[cohort_no]
    ages = Ages(
        np.where(law_no < 0, cohort_no, law_no),
        ~is_dated & (law_no >= 0),
        np.zeros(n),
        np.full(n, laws.hazard_ratio),
        np.zeros(n),
        np.zeros((2, n)),
    )
    # A single unit of unknown age among dated ones is taken to be as old as they are.
    is_first = assets.select(pl.col("is_age_known") & (pl.col("failures") == 0)).to_series()
    rows = np.flatnonzero(~is_dated & (law_no < 0) & is_first.to_numpy())
    typical = sum_by(cohort_no, age * is_peer) / np.maximum(sum_by(cohort_no, is_peer), 1)
    ages.head_start[rows] = np.maximum(typical[cohort_no[rows]] - age[rows], 0)

    spells = history.spells.with_row_index("spell_no").filter(pl.col("born").is_null())
    spells = spells.filter(law_no[spells["asset_no"].to_numpy()] >= 0)
    if ages.is_inferred.any():
        rows = np.flatnonzero(ages.is_inferred)
        found = _Unknown(history, laws, ages.law_no, is_peer, rows, spells.filter("is_present"))
        _age_the_undated(ages, found, cohort_no[rows], is_counted[rows])
    if len(before := spells.filter(~pl.col("is_present"))):
        rows = np.unique(before["asset_no"].to_numpy())
        found = _Unknown(history, laws, ages.law_no, is_peer, rows, before)
        expected = found.expected(found.ages).mean(axis=0)
        weight = _WEIGHT_OF_A_PREDECESSOR / (1 + found.infer(1.0).variance * expected)
        ages.earlier[:, rows] = weight * np.array([found.failures, expected]) * (expected > 0)
    return ages


def _peer_cohorts(history: History, laws: CohortLaws, n_peers: np.ndarray) -> IntArray:
    """For each cohort whose age goes on through failures: the likest with ages and wear, or −1."""
    wears = [not isinstance(cohort.law, Exponential | None) for cohort in laws]
    cohorts = history.cohorts.with_columns(
        number=pl.int_range(pl.len()),
        n_peers=n_peers,
        is_lender=np.array(wears) & (n_peers >= _FEWEST_PEERS),
        has_law=laws.has_law,
        goes_on=(pl.col("asset_type") == RAIL) | pl.Series(laws.is_repaired),
    )
    most = pl.col("number").sort_by("is_lender", "n_peers", "number").last()
    alike = ("asset_type", "unit", "is_assembly", "is_stand_in")
    chosen = (
        pl.when(~pl.col("goes_on") | ~pl.col("has_law"))
        .then(-1)
        .when("is_lender")
        .then("number")
        .when("is_age_known")
        .then(-1)
        .when(pl.col("is_lender").any().over(*alike, "design"))
        .then(most.over(*alike, "design"))
        .when(pl.col("is_lender").any().over(alike))
        .then(most.over(alike))
        .otherwise(-1)
    )
    return cohorts.select(chosen).to_series().to_numpy().astype(np.int64)


class _Unknown:
    """One installation of unknown age in each asset of `rows`, observed in `spells`."""

    def __init__(
        self,
        history: History,
        laws: CohortLaws,
        law_no: IntArray,
        is_peer: BoolArray,
        rows: IntArray,
        spells: pl.DataFrame,
    ) -> None:
        now, pace, size = (
            history.assets[name].to_numpy() for name in ("now", "annual_equivalent_usage", "size")
        )
        self.rows, self._laws, self._law_no = rows, laws, law_no[rows]
        self._size = (size * laws.hazard_ratio)[rows]
        self._owner = np.searchsorted(rows, spells["asset_no"].to_numpy())
        logged = np.bincount(history.failures["spell_no"], minlength=len(history.spells))
        self.failures = sum_by(self._owner, logged[spells["spell_no"]], len(rows))
        # Ages are those at its end: today, or where the next installation began.
        end = now[rows] if spells["is_present"].all() else np.zeros(len(rows))
        self._before_end = end[self._owner] - spells["entry", "exit"].to_numpy().T
        self.watched = np.maximum(end, 0)
        np.maximum.at(self.watched, self._owner, self._before_end[0])
        self.ages = np.empty((N_AGES, len(rows)))
        for number in np.unique(self._law_no):
            peers, own = is_peer & (law_no == number), self._law_no == number
            self.ages[:, own] = possible_ages(now[peers], pace[peers], pace[rows[own]])
        self.ages = np.maximum(self.ages, self.watched)

    def hazard(self, ages: FloatArray) -> FloatArray:
        return self._laws.hazard(self._law_no, np.maximum(ages, 1e-6).T).T

    def expected(self, ages: FloatArray) -> FloatArray:
        """The failures in its spells, for each row of `ages`."""
        totals = []
        for age in ages:
            ends = np.maximum(age[self._owner] - self._before_end, 0).T
            hazard = np.diff(self._laws.cumulative_hazard(self._law_no[self._owner], ends))[:, 0]
            totals.append(self._size * sum_by(self._owner, hazard, len(self.rows)))
        return np.array(totals)

    def infer(self, scale: FloatArray | float) -> InferredAge:
        expected = scale * self.expected(self.ages)
        return infer_age(self.ages, self.hazard(self.ages), expected, self.failures)


def _age_the_undated(ages: Ages, found: _Unknown, cohort_no: IntArray, counts: BoolArray) -> None:
    """Undated track is often older than the rest, so its cohort's own record scales the law."""
    expected = found.expected(found.ages).mean(axis=0)
    seen, due = (sum_by(cohort_no, values * counts) for values in (found.failures, expected))
    scale = credible_multiplier(seen, due, ASSUMED_VARIANCE)[0][cohort_no]
    age, ages.variance[found.rows] = found.infer(scale)
    # The age sets how its failures grow. Their level is left to the pooling, as for any asset.
    at_that_age = found.expected(age[None])[0]
    unseen = found.hazard(found.ages).mean(axis=0) / np.maximum(found.hazard(age[None])[0], 1e-100)
    level = np.divide(expected, at_that_age, out=unseen, where=at_that_age > 1e-12)
    ages.hazard_ratio[found.rows] *= scale * level
    ages.head_start[found.rows] = np.maximum(age - found.watched, 0)
