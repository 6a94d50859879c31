"""Maximum likelihood estimates of one family, for every cohort in one call."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtr

from railmath.arrays import BoolArray, FloatArray
from railmath.laws import Exponential, Law
from railmath.lifetimes.bounds import confidence_boundary, follow_likelihood
from railmath.lifetimes.jet import variables
from railmath.lifetimes.likelihood import Likelihood
from railmath.lifetimes.lives import Lives
from railmath.lifetimes.newton import maximise

L = TypeVar("L", bound=Law)

OK = "ok"
NO_EXPOSURE = "no_exposure"
NO_FAILURES = "no_failures"
TOO_FEW_FAILURES = "too_few_failures"
NO_FINITE_MAXIMUM = "no_finite_maximum"
NOT_CONVERGED = "not_converged"

# A law of over two parameters can fit noise, so it is tried only on this many failures for each.
FAILURES_PER_PARAMETER = 10


@dataclass(frozen=True, eq=False)
class Fit(Generic[L]):
    """A family fitted to each cohort. Where `status` is not "ok" every estimate is NaN.

    Attributes:
        law: The estimate. Each parameter has one item for each cohort.
        status: "ok", "no_exposure", "no_failures", "too_few_failures", "no_finite_maximum" or
            "not_converged".
        log_likelihood: Its maximum.
    """

    law: L
    status: NDArray[np.str_]
    log_likelihood: FloatArray
    _likelihood: Likelihood = field(repr=False)
    _free: FloatArray = field(repr=False)
    _free_covariance: FloatArray = field(repr=False)

    @property
    def aic(self) -> FloatArray:
        """Akaike's criterion, 2k − 2ℓ."""
        return 2.0 * self._free.shape[1] - 2.0 * self.log_likelihood

    @cached_property
    def covariance(self) -> FloatArray:
        """The inverse observed information, (cohorts, k, k), in the order of `law.parameters`."""
        jacobian = np.zeros_like(self._free_covariance)
        with np.errstate(all="ignore"):
            law = self.law.from_free(variables(self._free), self._likelihood.reference)
            for row, jet in enumerate(law.parameters.values()):
                for column, slope in jet.first.items():
                    jacobian[:, row, column] = slope
            covariance = jacobian @ self._free_covariance @ jacobian.mT
        return covariance.reshape(self._likelihood.lives.shape + covariance.shape[1:])

    @property
    def standard_errors(self) -> dict[str, FloatArray]:
        """The standard error of each parameter."""
        names = self.law.parameters
        return {name: np.sqrt(self.covariance[..., i, i]) for i, name in enumerate(names)}

    def draw(self, n_draws: int, seed: int = 0) -> L:
        """Laws drawn from the estimate's uncertainty, with parameters shaped (n_draws, cohorts).

        They are normal in the fitter's own coordinates, which holds far better under heavy
        censoring than a normal in the parameters, and they are always valid laws. A constant rate
        is gamma instead, and a law of over two parameters follows its likelihood's own contours.
        Cohorts are independent.
        """
        half = np.random.default_rng(seed).standard_normal(((n_draws + 1) // 2, *self._free.shape))
        noise = np.concatenate([half, -half])[:n_draws]
        family = type(self.law)
        if family is Exponential:
            d = self._axes[:, 0] ** -2.0
            return self._laws_at(self._free + np.log(gammaincinv(d, ndtr(noise)) / d))
        if self._free.shape[1] > 2:
            return self._laws_at(
                follow_likelihood(family, self._likelihood, self._free, self._axes, noise)
            )
        return self._laws_at(self._free + np.einsum("nij,dnj->dni", self._axes, noise))

    def only(self, is_kept: BoolArray) -> "Fit[L]":
        """The same fit, whose draws and bounds are spared for the other cohorts."""
        return replace(self, _free=np.where(is_kept[:, None], self._free, np.nan))

    def boundary(self, confidence: float = 0.9) -> L:
        """Laws on the edge of the confidence region, with parameters shaped (points, cohorts)."""
        free = confidence_boundary(
            type(self.law), self._likelihood, self._free, self._axes, confidence
        )
        return self._laws_at(free)

    def bounds(
        self, quantity: Callable[[L], FloatArray], confidence: float = 0.9
    ) -> tuple[FloatArray, FloatArray]:
        """Two-sided likelihood-ratio bounds on any one number that a law gives for each cohort.

        For example `fit.bounds(lambda law: law.mean_life())`. An exponential law fitted to exact
        lives gets the χ² bounds instead, which also hold with no failures.
        """
        with np.errstate(all="ignore"):
            values = quantity(self.boundary(confidence))
        return np.fmin.reduce(values), np.fmax.reduce(values)

    @cached_property
    def _axes(self) -> FloatArray:
        """A square root of the covariance of the free coordinates."""
        axes = np.full_like(self._free_covariance, np.nan)
        is_ok = np.atleast_1d(self.status == OK)
        axes[is_ok] = np.linalg.cholesky(self._free_covariance[is_ok])
        return axes

    def _laws_at(self, free: FloatArray) -> L:
        low, high = np.array(self.law.free_limits).T
        inside = np.where(np.isfinite(free), np.clip(free, low, high), free)
        with np.errstate(all="ignore"):
            laws = self.law.from_free(list(np.moveaxis(inside, -1, 0)), self._likelihood.reference)
        return laws if self._likelihood.lives.shape else laws[:, 0]


def fit_law(family: type[L], lives: Lives) -> Fit[L]:
    """Fit `family`, such as `Weibull`, to each cohort of `lives` by maximum likelihood."""
    return fit_prepared(family, Likelihood(lives))


def fit_prepared(family: type[L], likelihood: Likelihood, fewest_for_shape: int = 0) -> Fit[L]:
    """As `fit_law`, on lives that were arranged once for several families."""
    lives, limits = likelihood.lives, np.array(family.free_limits)
    n, k = lives.n_cohorts, len(limits)
    status = np.full(n, NO_FINITE_MAXIMUM)
    fewest = max(fewest_for_shape if k > 1 else 0, FAILURES_PER_PARAMETER * k if k > 2 else 0)
    status[lives.n_failures < fewest] = TOO_FEW_FAILURES
    status[lives.n_failures == 0] = NO_FAILURES
    status[lives.exposure <= 0] = NO_EXPOSURE
    cohorts = np.flatnonzero(status == NO_FINITE_MAXIMUM)

    starts = family.starts(likelihood.level[cohorts], likelihood.spread[cohorts])
    start = np.concatenate([np.column_stack(np.broadcast_arrays(*point)) for point in starts])
    owner = np.tile(cohorts, len(starts))
    optimum = maximise(
        lambda free, rows: likelihood.derivatives(family, free, owner[rows]), start, limits
    )

    height = np.where(optimum.is_maximum, optimum.value, -np.inf).reshape(len(starts), -1)
    best = height.argmax(axis=0) * len(cohorts) + np.arange(len(cohorts))
    is_ok: BoolArray = optimum.is_maximum[best]
    status[cohorts[~optimum.is_unbounded.reshape(height.shape).any(axis=0)]] = NOT_CONVERGED
    cohorts, best = cohorts[is_ok], best[is_ok]
    status[cohorts] = OK

    free, value = np.full((n, k), np.nan), np.full(n, np.nan)
    covariance = np.full((n, k, k), np.nan)
    free[cohorts], value[cohorts] = optimum.point[best], optimum.value[best]
    exact = np.flatnonzero(lives.event & ~lives.is_interval)
    value += lives.total(lives.weight[exact] * np.log(lives.multiplier[exact]), exact)
    covariance[cohorts] = np.linalg.inv(-optimum.hessian[best])
    law = family.from_free(list(free.T), likelihood.reference)
    each: Any = slice(None) if lives.shape else 0
    return Fit(law[each], status[each], value[each], likelihood, free, covariance)
