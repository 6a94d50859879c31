"""Puts the laws, the multipliers and their uncertainties together as counts for each asset."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.combining import combine
from railmath.forecasting.counts import Counts
from railmath.forecasting.law_uncertainty import LawUncertainty, law_uncertainty
from railmath.forecasting.multipliers import Multipliers, learn
from railmath.forecasting.renewal import Renewals
from schemas.evidence import OWN_DATA
from tasks.cohort_laws import CohortLaws
from tasks.forecast.ages import Ages, ages_of
from tasks.forecast.coming import coming_failures, steady_from
from tasks.forecast.guessed_traffic import traffic_over_guess, with_traffic_times
from tasks.forecast.network import Network, arrange
from tasks.forecast.record import yearly_record
from tasks.history import DAYS_PER_YEAR, History
from tasks.lives import is_guessed
from tasks.run import Spread


@dataclass(frozen=True)
class Prediction:
    """Each asset's own failures, by horizon in days. They are zero where there is no forecast.

    `source_no` is the same for assets whose laws rest on the same failures. `history` is the
    one that was forecast from, in which guessed traffic is `traffic_over_guess` times the guess.
    """

    history: History
    traffic_over_guess: FloatArray
    network: Network
    ages: Ages
    multipliers: Multipliers
    coming: dict[int, Renewals]
    uncertainty: dict[int, LawUncertainty]
    source_no: IntArray
    season_variance: dict[int, FloatArray]

    def multiplier(self, days: int) -> tuple[FloatArray, FloatArray]:
        """On the hazard of its law: the mean, and the variance over the mean's square."""
        years = _whole_years(days)
        mean = self.multipliers.mean(years) * self.ages.hazard_ratio
        return mean, self.multipliers.relative_variance(years)

    def counts(self, days: int, *, with_chance: bool = True) -> Counts:
        return combine(
            *(self.coming[days], self.multipliers, _whole_years(days), self.uncertainty[days]),
            *(self.source_no, self.season_variance[days]),
            with_chance=with_chance,
        )


def predict(
    history: History, laws: CohortLaws, horizons: tuple[int, ...], spread: Spread = map
) -> Prediction:
    """There must be an asset. Nothing is written, so the backtest calls this for past days."""
    traffic = traffic_over_guess(history, laws)
    history = with_traffic_times(history, traffic)
    network, is_counted = arrange(history, laws), ~is_guessed(history)
    ages = ages_of(history, laws, is_counted)
    record = yearly_record(history, laws, ages, network.is_modelled, is_counted)
    multipliers = learn(record, network.type_no, network.parents)
    del record
    by_days = {days: multipliers.mean(_whole_years(days)) * ages.hazard_ratio for days in horizons}
    is_wanted = network.is_active & network.is_modelled
    coming = coming_failures(history, laws, ages, is_wanted, by_days, spread)

    is_own = np.array([cohort.evidence == OWN_DATA for cohort in laws], dtype=bool)
    source_no = np.where(is_own[ages.law_no], ages.law_no, len(is_own) + network.type_no)
    age, steady = ages.in_place(history, laws), steady_from(history, laws, ages)
    pace = history.assets["annual_equivalent_usage"].to_numpy() / DAYS_PER_YEAR
    of_laws = {
        days: law_uncertainty(laws.stacks, ages.law_no, age, pace * days, steady, is_counted)
        for days in {max(days, 365) for days in horizons}
    }
    seasons, first = list(map(laws.seasons_of, network.types)), np.datetime64(history.as_of) + 1
    return Prediction(
        *(history, traffic, network, ages, multipliers, coming),
        {days: of_laws[max(days, 365)] for days in horizons},
        source_no,
        {d: np.array([s.variance(first, d) if d < 365 else 0 for s in seasons]) for d in horizons},
    )


def _whole_years(days: int) -> int:
    return max(round(days / DAYS_PER_YEAR), 1)
