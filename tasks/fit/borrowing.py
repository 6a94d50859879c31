"""Finds a law for each cohort of assets that has too few failures to have its own."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from railmath import Exponential, Law, Weibull, select_law
from railmath.arrays import FloatArray
from railmath.laws import published
from railmath.lifetimes.credibility import (
    ASSUMED_VARIANCE,
    credible_multiplier,
    variance_between,
    with_hazard_times,
)
from schemas.evidence import ASSUMED, POOLED, PUBLISHED
from schemas.settings import Settings
from tasks.cohort_laws import N_DRAWS, CohortLaw
from tasks.fit.asset_type import ALIKE
from tasks.fit.sample import Sample, to_lives
from tasks.wording import count

THROUGH_PARTS = "no failures but those of its parts"
# "No failures" says nothing useful about a rate until this share of a year has been observed.
_SHORTEST_WATCH_YEARS = 0.25


@dataclass(frozen=True)
class _Lender:
    """A law on offer. `variance` is that of its borrowers' multipliers."""

    law: Law
    draws: Law
    evidence: str
    basis: str
    oldest_usage: float
    variance: float = ASSUMED_VARIANCE


def borrow(sample: Sample, settings: Settings) -> dict[int, CohortLaw]:
    """By cohort_no. A cohort with few failures and nothing to borrow is left to its own rate."""
    # Failures with no usage behind them say nothing about a rate.
    usable = pl.when(pl.col("exposure") > 0).then("n_failures").otherwise(0.0)
    separate = (
        pl.when("is_age_known").then(pl.min_horizontal(usable, "n_separate")).otherwise(usable)
    )
    cohorts = sample.cohorts.with_columns(
        usable=usable, separate=separate, is_short=separate < settings.fit.min_failures
    )
    cohorts = cohorts.filter(pl.col("is_short").any().over(ALIKE))
    laws: dict[int, CohortLaw] = {}
    for alike in cohorts.partition_by(ALIKE):
        lives = _lives_of(alike.filter(pl.col("exposure") > 0), sample.lives)
        laws.update(_CohortsOfAType(alike, lives, settings).laws())
    return laws


def _lives_of(cohorts: pl.DataFrame, lives: pl.DataFrame) -> pl.DataFrame:
    return lives.filter(pl.col("cohort_no").is_in(cohorts["cohort_no"].implode()))


class _CohortsOfAType:
    """The cohorts of one asset type."""

    def __init__(self, cohorts: pl.DataFrame, lives: pl.DataFrame, settings: Settings) -> None:
        self._cohorts, self._lives, self._settings = cohorts, lives, settings
        self._type = cohorts["asset_type"][0]
        self._seed = int(cohorts["cohort_no"][0])
        self._rng = np.random.default_rng([self._seed, 1])

    def laws(self) -> Iterator[tuple[int, CohortLaw]]:
        every, fewest = self._cohorts, self._settings.fit.min_failures
        short, aged = every.filter("is_short"), every.filter("is_age_known")
        if short["is_age_known"].any() and aged["separate"].sum() >= fewest:
            has_shape = Weibull.family in self._settings.fit.families
            yield from self._lend(self._pool(aged, has_shape), short.filter("is_age_known"))
            short = short.filter(~pl.col("is_age_known"))
        if short.is_empty():
            return
        if every["usable"].sum() >= fewest:
            yield from self._lend(self._pool(every, has_shape=False), short)
        elif every["rails_per_km"][0] is not None:
            for alike in short.partition_by("is_age_known"):
                yield from self._lend(self._bilajari(alike["is_age_known"][0]), alike)
        else:
            for alike in short.partition_by("predicted_rate"):
                yield from self._last_resort(alike)

    def _last_resort(self, cohorts: pl.DataFrame) -> Iterator[tuple[int, CohortLaw]]:
        every = self._cohorts
        if rate := cohorts["predicted_rate"][0]:
            law = Exponential(1.0 / rate)
            yield from self._lend(_Lender(law, law, PUBLISHED, "its parts list", 0.0), cohorts)
        elif every["usable"].sum() == 0:
            yield from self._without_failures(cohorts)
        else:
            others = cohorts.filter(pl.col("exposure") < every["exposure"].sum())
            yield from self._lend(self._pool(every, has_shape=False), others)

    def _pool(self, cohorts: pl.DataFrame, has_shape: bool) -> _Lender:
        """Only these two families stay in their family when the hazard is multiplied."""
        families = (Exponential, Weibull) if has_shape else (Exponential,)
        lives = to_lives(_lives_of(cohorts, self._lives))
        selection = select_law(lives, families, cohorts["horizon"].to_numpy().max())
        fit = selection.fits[str(selection.family)]
        failures = cohorts["usable"].to_numpy()
        return _Lender(
            fit.law,
            fit.draw(N_DRAWS, self._seed),
            POOLED,
            f"the {count(round(failures.sum()), 'failure')} of all {self._type} assets",
            float(lives.last_usage[0]),
            variance_between(failures, self._expected(fit.law, cohorts)[0]),
        )

    def _bilajari(self, is_age_known: bool) -> _Lender:
        law: Law = published.BILAJARI if is_age_known else published.BILAJARI_RATE
        # Failures per km carry over, however many rails make a km.
        share = published.BILAJARI_RAILS_PER_KM / self._settings.usage.rails_per_km
        law = with_hazard_times(law, share, published.BILAJARI_TYPICAL_MT)
        basis = "the published curve of Bilajari station"
        return _Lender(law, law, PUBLISHED, basis, published.BILAJARI_LAST_MT)

    def _lend(self, lender: _Lender, cohorts: pl.DataFrame) -> Iterator[tuple[int, CohortLaw]]:
        """The lender's law, with its hazard multiplied as far as a cohort's own record supports."""
        expected, typical_age = self._expected(lender.law, cohorts)
        mean, shape = credible_multiplier(cohorts["usable"].to_numpy(), expected, lender.variance)
        drawn = mean * self._rng.gamma(shape, 1.0 / shape, (N_DRAWS, len(cohorts)))
        columns: Any = (np.reshape(value, (-1, 1)) for value in lender.draws.parameters.values())
        draws = with_hazard_times(type(lender.law)(*columns), drawn, typical_age)
        laws = with_hazard_times(lender.law, mean, typical_age)
        offer = CohortLaw(None, None, lender.evidence, 0, lender.basis, lender.oldest_usage)
        for i, (number, failures) in enumerate(cohorts.select("cohort_no", "n_failures").rows()):
            law = replace(offer, law=laws[i], draws=draws[:, i], n_failures=round(failures))
            if expected[i] > 0:
                own = count(law.n_failures, "failure")
                law = replace(law, basis=f"{law.basis}, times {mean[i]:.2g} for its own {own}")
            yield number, law

    def _expected(self, law: Law, cohorts: pl.DataFrame) -> tuple[FloatArray, FloatArray]:
        """Each cohort's failures under `law`, and the mean age at which they would come."""
        rows = _lives_of(cohorts, self._lives)
        place = np.searchsorted(cohorts["cohort_no"].to_numpy(), rows["cohort_no"].to_numpy())
        entry, end, weight = (rows[name].to_numpy() for name in ("entry", "usage", "weight"))
        weight = weight * rows["multiplier"].to_numpy()
        hazard = weight * (law.cumulative_hazard(end) - law.cumulative_hazard(entry))
        expected = np.bincount(place, hazard, len(cohorts)).astype(np.float64)
        moment = np.bincount(place, hazard * 0.5 * (entry + end), len(cohorts))
        unseen = np.full(len(cohorts), published.BILAJARI_TYPICAL_MT)
        return expected, np.divide(moment, expected, out=unseen, where=expected > 0)

    def _without_failures(self, cohorts: pl.DataFrame) -> Iterator[tuple[int, CohortLaw]]:
        """Half a failure over the type's exposure, which is the mean under Jeffreys' prior."""
        exposure, annual = (
            self._cohorts[n].to_numpy().sum() for n in ("exposure", "annual_exposure")
        )
        rates = self._rng.gamma(0.5, 1.0, N_DRAWS)
        for cohort in cohorts.iter_rows(named=True):
            law = CohortLaw(None, None, ASSUMED, round(cohort["n_failures"]), "", 0.0)
            if exposure <= _SHORTEST_WATCH_YEARS * annual:
                law = replace(law, basis="too little usage under observation")
            elif cohort["is_assembly"]:
                law = replace(law, basis=THROUGH_PARTS)
            else:
                law = replace(
                    law,
                    law=Exponential(exposure / 0.5),
                    draws=Exponential(exposure / rates),
                    basis=f"half a failure, since no {self._type} has failed",
                    oldest_usage=cohort["last_position"],
                )
            yield cohort["cohort_no"], law
