"""A law fitted together with risk factors and with the multipliers of places.

Fitted first and alone, a law takes the blame for bad places: they are relaid early, so the old
track that is left looks as if it had stopped ageing.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.pooling import sum_by
from railmath.laws import Weibull
from railmath.lifetimes.lives import Lives
from railmath.lifetimes.places import Places, scaled, totals
from railmath.lifetimes.power_law import PowerLaws

_MOST_STEPS = 40
_LONGEST_STEP = 1.0
# With so few parameters dense matrices are several times as fast.
_MOST_DENSE = 32
# In standard errors, over all the parameters together.
_SETTLED = 0.02
# A risk factor's effects are taken to be of about this size, with the weight of half an effect.
_TYPICAL_EFFECT, _ITS_WEIGHT = 0.2, 0.5


@dataclass(frozen=True, eq=False)
class JointFit:
    """A unit's hazard is that of `law`, times exp(x·`effects`), times its place's `multiplier`.

    Attributes:
        law: A Weibull for each cohort. For repaired units it is the power-law process.
        multiplier: The posterior mean of each place's.
        place_variance: Of a place's multiplier about its group's.
        group_variance: Of a group's about 1.
        effects: The logarithm of each covariate's rate ratio, shrunk towards zero.
        covariance: That of `effects`.
        log_likelihood: With the multipliers integrated out. The higher one tells whether the same
            failures are better read as repairs or as replacements.
    """

    law: Weibull
    multiplier: FloatArray
    place_variance: float
    group_variance: float
    effects: FloatArray
    covariance: FloatArray
    log_likelihood: float


def fit_jointly(
    lives: Lives,
    place: ArrayLike,
    *,
    group: ArrayLike | None = None,
    covariates: ArrayLike | sparse.csr_array | None = None,
    factor: ArrayLike | None = None,
    row: ArrayLike | None = None,
    has_ages: ArrayLike = True,
) -> JointFit:
    """Fit Weibull laws, rate ratios and a gamma multiplier for each place, all at once.

    With θ ~ gamma(a, a), a place with N failures against Λ expected adds
    Σ ln λ(tⱼ) + ln Γ(a + N) − ln Γ(a) + a ln a − (a + N) ln(a + Λ) to the log-likelihood.

    Args:
        lives: With exact failures, and some in each cohort.
        place: Each life's place, numbered from 0. Successive units in one place share it.
        group: Each place's group, such as its station. Groups have multipliers too.
        covariates: A column for each, centred, and scaled to about 1.
        factor: Each column's risk factor. A factor's columns are shrunk together.
        row: Each life's row of `covariates`, where lives share rows.
        has_ages: False for a cohort whose rate is to be constant.
    """
    if len(bare := lives.labels[(lives.n_failures <= 0) | (lives.exposure <= 0)]):
        raise ValueError(
            f"Cohort {bare[0]} has no failure or no usage. Drop it, or join it to another."
        )
    place = np.asarray(place, dtype=np.int64)
    row = np.arange(len(place)) if row is None else np.asarray(row, dtype=np.int64)
    x = sparse.csr_array((row.max() + 1, 0) if covariates is None else covariates, dtype=float)
    factor = np.arange(x.shape[1]) if factor is None else np.asarray(factor, dtype=np.int64)
    model = _Model(lives, place, group, x, row, np.broadcast_to(has_ages, lives.n_cohorts))
    spread = np.full(factor.max(initial=-1) + 1, 1.0)
    for _ in range(_MOST_STEPS):
        moved = model.improve(1 / spread[factor])
        # MacKay's rule: the effects' mean square, over as many of them as the data determine.
        determined = sum_by(factor, 1 - np.diag(model.covariance) / spread[factor], len(spread))
        squares = sum_by(factor, np.square(model.effects), len(spread))
        spread = (squares + _ITS_WEIGHT * _TYPICAL_EFFECT**2) / (determined + _ITS_WEIGHT)
        if moved < _SETTLED:
            break
    return model.result()


class _Model:
    """The parameters are each cohort's level, then each one's shape, then the effects."""

    def __init__(
        self,
        lives: Lives,
        place: IntArray,
        group: ArrayLike | None,
        x: sparse.csr_array,
        row: IntArray,
        has_ages: BoolArray,
    ) -> None:
        self._laws = PowerLaws(lives, row, x.shape[0], has_ages)
        self._place = np.zeros(x.shape[0], np.int64)
        self._place[row] = place
        group = np.zeros(place.max() + 1, np.int64) if group is None else np.asarray(group)
        self._places = Places(sum_by(self._place, self._laws.failures, len(group)), group)
        self._members = totals(self._place, len(group))
        self._is_dense = 2 * lives.n_cohorts + x.shape[1] <= _MOST_DENSE
        self._x = x.toarray() if self._is_dense else x
        self.effects, self.covariance = np.zeros(x.shape[1]), np.eye(x.shape[1])

    def improve(self, precision: FloatArray) -> float:
        """One step of Newton's method. Gives its length."""
        laws, places = self._laws, self._places
        expected, log_age, spread_of_log_age = laws.moments(np.exp(self._x @ self.effects))
        moved = places.update(sum_by(self._place, expected, len(places.failures)))
        theta = places.multiplier[self._place]
        mean = theta * expected

        # Row i holds the slope of ln(expected failures) in each parameter.
        blocks = [laws.slopes(log_age, self._is_dense), self._x]
        slopes = np.hstack(blocks) if self._is_dense else sparse.hstack(blocks, format="csr")
        surprise, prior, prior_precision = laws.surprise_and_prior(log_age)
        gradient = slopes.T @ (laws.failures - mean)
        gradient += np.concatenate([surprise + prior, -precision * self.effects])
        weighted = scaled(slopes, places.prior[self._place] * expected)
        diagonal = np.concatenate([prior_precision, precision])
        diagonal[laws.shapes] += sum_by(laws.cohort, mean * spread_of_log_age, laws.n_cohorts)
        information = slopes.T @ weighted - places.absorbed(self._members @ weighted)
        solver = splu(sparse.csc_array(information) + sparse.diags_array(diagonal, format="csc"))

        step = solver.solve(gradient)
        length = float(np.sqrt(np.abs(step @ gradient)))
        step /= max(np.abs(step).max() / _LONGEST_STEP, 1.0)
        laws.move(step[: 2 * laws.n_cohorts])
        self.effects = self.effects + step[2 * laws.n_cohorts :]
        self.covariance = _last_block(solver, len(self.effects))
        return max(length, moved)

    def result(self) -> JointFit:
        laws, places, risk = self._laws, self._places, self._x @ self.effects
        places.update(sum_by(self._place, laws.moments(np.exp(risk))[0], len(places.failures)))
        value = laws.log_hazards() + float(np.sum(laws.failures * risk)) + places.log_likelihood()
        place_variance, group_variance = places.variances.tolist()
        return JointFit(
            *(laws.law(), places.multiplier, place_variance, group_variance),
            *(self.effects, self.covariance, value),
        )


def _last_block(solver: SuperLU, n: int) -> FloatArray:
    """The last n rows and columns of the inverse."""
    size = solver.shape[0]
    return solver.solve(np.eye(size, n, n - size))[size - n :] if n else np.zeros((0, 0))
