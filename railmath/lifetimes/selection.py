"""Choosing among families by AIC, with guards on what a law says beyond the data."""

from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railmath.arrays import BoolArray, FloatArray
from railmath.laws import FAMILIES, Exponential, Law, Lognormal, Normal
from railmath.laws.sudden_and_wear import SuddenAndWear
from railmath.lifetimes.condense import condense
from railmath.lifetimes.fit import OK, Fit, fit_prepared
from railmath.lifetimes.likelihood import Likelihood
from railmath.lifetimes.lives import Lives

SELECTED = "lowest AIC of the laws that pass the guards"
STANDS_IN = "no allowed law passes the guards"
HIGHER_AIC = "another law has a lower AIC"
NO_ESTIMATE = "no estimate"
NOT_ALLOWED = "not among the allowed families"
BELOW_ZERO = "has failures below zero usage"
TOO_FEW_FAILURES = "too few failures to trust its shape"
SLIGHT_GAIN = "too little better than a simpler or safer law"
CLUSTER = "its wear is only a cluster of failures"
RUNS_WILD = "departs too far from a simpler law beyond the data"
LONG_TAIL = "promises a far longer life than a law that fits nearly as well"

_FEWEST_FAILURES = 3
# With no better knowledge, survivors are expected to go on by this share of the oldest usage.
HORIZON_SHARE = 0.5


@dataclass(frozen=True)
class _Guard:
    """What a law must show against the best simpler one."""

    least_gain: float
    most_departure: float
    gain_that_excuses: float


# Wear does multiply a constant rate several times over, so clear evidence may excuse a departure.
# None excuses a flexible law, which can fit the last few points well and then go anywhere.
_TWO_PARAMETERS = _Guard(least_gain=0.0, most_departure=5.0, gain_that_excuses=6.0)
_FLEXIBLE = _Guard(least_gain=2.0, most_departure=2.0, gain_that_excuses=np.inf)
# The lognormal's hazard sinks to zero with age, which flatters the oldest units. So it counts as
# less simple than the other laws of two parameters, and must beat them too.
_LOGNORMAL = _Guard(least_gain=2.0, most_departure=5.0, gain_that_excuses=6.0)
# AIC judges a law only where there are data, but a mean life lies mostly beyond them.
_MOST_LIFE_RATIO = 2.0
_GAIN_THAT_EXCUSES_A_LONG_LIFE = 6.0
# One bad section or year makes a cluster of failures. A flexible law fits it as a narrow spike of
# wear, or as wear that spares nearly all units, and then has the oldest fail least.
_NARROWEST_WEAR = 0.08
_GAIN_THAT_EXCUSES_A_SPIKE = 30.0
_LEAST_WEAR_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Selection:
    """Every family's fit, by name, and the one selected for each cohort.

    Attributes:
        family: The selected family's name, or "" where no law has an estimate.
        verdicts: Why each family was selected or passed over.
    """

    fits: dict[str, Fit[Any]]
    family: NDArray[np.str_]
    verdicts: dict[str, NDArray[np.str_]]


def select_law(
    lives: Lives, families: Iterable[type[Law]] = FAMILIES, horizon: ArrayLike | None = None
) -> Selection:
    """Fit `families` to each cohort, and select the lowest AIC among those that pass the guards.

    A law's *departure* is the factor by which the survivors' expected failures over the next
    `horizon` of usage change if, beyond the oldest usage seen, the best simpler law takes over.
    """
    likelihood = Likelihood(lives)
    fits = {family.family: fit_prepared(family, likelihood) for family in families}
    if horizon is None:
        horizon = HORIZON_SHARE * lives.last_usage
    return select_among(fits, fits, Survivors(lives, horizon))


class Survivors:
    """The units still working, and the usage that lies ahead of them."""

    def __init__(self, lives: Lives, horizon: ArrayLike) -> None:
        self.lives = lives
        rows = np.flatnonzero(~lives.event & (lives.weight > 0) & (lives.time > 0))
        self.cohort, now, self._weight = condense(
            lives.cohort[rows], lives.time[rows], lives.weight[rows], lives.n_cohorts
        )
        later = now + np.broadcast_to(horizon, lives.n_cohorts)[self.cohort]
        self._marks = np.stack([now, np.minimum(later, lives.last_usage[self.cohort]), later])

    def hazards(self, law: Law) -> FloatArray:
        """Each survivor's hazard to come: within the data, and beyond them."""
        with np.errstate(all="ignore"):
            each = law[self.cohort] if self.lives.shape else law
            return np.diff(each.cumulative_hazard(self._marks), axis=0)

    def failures(self, hazard: FloatArray) -> FloatArray:
        failed = -self._weight * np.expm1(-hazard)
        return np.bincount(self.cohort, failed, self.lives.n_cohorts) + np.float64(1e-12)


def select_among(
    fits: dict[str, Fit[Any]], allowed: Collection[str], survivors: Survivors
) -> Selection:
    """As `select_law`. The exponential stands in where no `allowed` family can be selected."""
    lives = survivors.lives
    best = _Best(survivors)
    verdicts = {}
    for guard in (None, _TWO_PARAMETERS, _LOGNORMAL, _FLEXIBLE):
        simpler = copy(best)
        for name, fit in fits.items():
            if _guard_of(fit.law) is not guard:
                continue
            rival = _Candidate.of(fit, survivors)
            objections = {
                NO_ESTIMATE: fit.status != OK,
                BELOW_ZERO: isinstance(fit.law, Normal),
                NOT_ALLOWED: name not in allowed,
            }
            if guard:
                objections[TOO_FEW_FAILURES] = lives.n_failures < _FEWEST_FAILURES
                objections |= simpler.objections(guard, rival)
            holds = np.broadcast_arrays(rival.aic, *objections.values())[1:]
            verdicts[name] = np.select(holds, list(objections), "")
            best.offer(rival, verdicts[name] == "")

    each: Any = slice(None) if lives.shape else 0
    if stand_in := fits.get(Exponential.family):
        is_needed = (best.family == "") & (stand_in.status == OK)
        best.family = np.where(is_needed, Exponential.family, best.family)
    for name, verdict in verdicts.items():
        passed = np.where(best.family == name, SELECTED, HIGHER_AIC)
        failed = np.where(best.family == name, STANDS_IN, verdict)
        verdicts[name] = np.where(verdict == "", passed, failed)[each]
    return Selection(fits, best.family[each], verdicts)


def _guard_of(law: Law) -> _Guard | None:
    if isinstance(law, Lognormal):
        return _LOGNORMAL
    return {1: None, 2: _TWO_PARAMETERS}.get(len(law.parameters), _FLEXIBLE)


@dataclass(frozen=True)
class _Candidate:
    law: Law
    aic: FloatArray
    mean_life: FloatArray
    hazards: FloatArray

    @classmethod
    def of(cls, fit: Fit[Any], survivors: Survivors) -> "_Candidate":
        with np.errstate(all="ignore"):
            mean_life = fit.law.mean_life()
        return cls(fit.law, np.atleast_1d(fit.aic), mean_life, survivors.hazards(fit.law))


class _Best:
    """Each cohort's best law so far."""

    def __init__(self, survivors: Survivors) -> None:
        self._survivors = survivors
        self.family = np.full(survivors.lives.n_cohorts, "")
        self.aic = np.full(survivors.lives.n_cohorts, np.inf)
        self._mean_life = np.full(survivors.lives.n_cohorts, np.inf)
        self._beyond = np.full(len(survivors.cohort), np.nan)

    def offer(self, rival: _Candidate, passes: BoolArray) -> None:
        is_better = passes & (rival.aic < self.aic)
        self.family = np.where(is_better, rival.law.family, self.family)
        self.aic = np.where(is_better, rival.aic, self.aic)
        self._mean_life = np.where(is_better, rival.mean_life, self._mean_life)
        self._beyond = np.where(is_better[self._survivors.cohort], rival.hazards[1], self._beyond)

    def objections(self, guard: _Guard, rival: _Candidate) -> dict[str, Any]:
        within, beyond = rival.hazards
        failures = self._survivors.failures
        ratio = failures(within + beyond) / failures(within + self._beyond)
        is_wild = (ratio > guard.most_departure) | (ratio < 1.0 / guard.most_departure)
        is_long = rival.mean_life > _MOST_LIFE_RATIO * self._mean_life
        gain = self.aic - rival.aic
        return {
            HIGHER_AIC: gain <= 0,
            SLIGHT_GAIN: gain < guard.least_gain,
            RUNS_WILD: is_wild & (gain < guard.gain_that_excuses),
            CLUSTER: isinstance(rival.law, SuddenAndWear) and _fits_a_cluster(rival.law, gain),
            LONG_TAIL: is_long & (gain < _GAIN_THAT_EXCUSES_A_LONG_LIFE),
        }


def _fits_a_cluster(law: SuddenAndWear, gain: FloatArray) -> BoolArray:
    is_spike = law.scale < _NARROWEST_WEAR * law.location
    spares_most = 1.0 - law.parameters.get("sudden_share", 0.0) < _LEAST_WEAR_SHARE
    return (is_spike & (gain < _GAIN_THAT_EXCUSES_A_SPIKE)) | (spares_most & np.isfinite(gain))
