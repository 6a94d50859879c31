"""What every lifetime law provides, and what follows from its cumulative hazard."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray

# A number or an array. The fitter also passes its `Jet`, which carries derivatives along.
Parameter = Any

_TINY = np.finfo(np.float64).tiny


@dataclass(frozen=True)
class Law(ABC):
    """A law of the usage at failure. Its parameters broadcast against each other and against `t`.

    The fitter differentiates `cumulative_hazard`, `log_hazard` and `from_free` itself, so write
    them with arithmetic and the functions that `railmath.lifetimes.jet` knows.
    """

    family: ClassVar[str]
    # The range of each free coordinate. A likelihood still rising at its edge has no maximum.
    free_limits: ClassVar[tuple[tuple[float, float], ...]]

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if type(value) in (list, tuple):
                object.__setattr__(self, name, np.asarray(value, dtype=np.float64))

    @abstractmethod
    def cumulative_hazard(self, t: ArrayLike) -> FloatArray:
        """H(t) = −ln R(t)."""

    @abstractmethod
    def log_hazard(self, t: ArrayLike) -> FloatArray:
        """ln h(t), which stays finite far into the tails."""

    @abstractmethod
    def inverse_cumulative_hazard(self, h: ArrayLike) -> FloatArray:
        """The usage t at which H(t) = h."""

    @abstractmethod
    def mean_life(self) -> FloatArray:
        """The expected usage at failure."""

    @classmethod
    @abstractmethod
    def from_free(cls, free: Sequence[Parameter], reference: FloatArray) -> Self:
        """The law at the fitter's coordinates, which have no unit and are little correlated.

        `reference` is the mean usage of the observed failures.
        """

    @classmethod
    @abstractmethod
    def starts(cls, level: FloatArray, spread: FloatArray) -> list[tuple[ArrayLike, ...]]:
        """Free coordinates to climb from.

        `level` is H(reference) at a constant rate; `spread` is the failures' relative deviation.
        """

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters by name."""
        return dict(vars(self))

    def __getitem__(self, index: Any) -> Self:
        """The law with each parameter indexed: `law[3]` for a cohort, `law[:, None]` for curves."""
        return type(self)(*(p[index] for p in np.broadcast_arrays(*self.parameters.values())))

    def hazard(self, t: ArrayLike) -> FloatArray:
        """h(t) = f(t) / R(t), in failures per unit of usage."""
        return np.exp(self.log_hazard(t))

    def reliability(self, t: ArrayLike) -> FloatArray:
        """R(t), the share of units that outlives t."""
        return np.exp(-self.cumulative_hazard(t))

    def failure_probability(self, t: ArrayLike) -> FloatArray:
        """F(t) = 1 − R(t), accurate when it is small."""
        return -np.expm1(-self.cumulative_hazard(t))

    def gamma_percent_life(self, survival: ArrayLike) -> FloatArray:
        """Usage that the share `survival` of units outlives: R(t) = survival."""
        return self.inverse_cumulative_hazard(-np.log(survival))


def of_rows(law: Law, rows: Any) -> Law:
    """`law[rows]`, unless its parameters are single numbers, which hold for every row."""
    return law[rows] if any(map(np.ndim, law.parameters.values())) else law


def log_usage(t: ArrayLike) -> FloatArray:
    """ln t, which is −∞ at zero."""
    with np.errstate(divide="ignore"):
        return np.log(t)


def finite_log_usage(t: ArrayLike) -> FloatArray:
    """ln t, kept finite at zero so that a hazard there is its limit rather than 0 × ∞."""
    return np.log(np.maximum(t, _TINY))
