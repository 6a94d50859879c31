"""Exact first and second derivatives by the chain rule, so that a law is written only once.

A `Jet` stands in for a parameter array. It knows + − × ÷, `np.square`, `np.exp`, `np.expm1`,
`np.log`, `np.logaddexp` and `scipy.special.log_ndtr`. Derivatives that are zero are not stored,
and the others keep their smallest broadcast shape.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from scipy.special import log_ndtr

from railmath.arrays import FloatArray
from railmath.laws.normal import LOG_SQRT_TWO_PI


@dataclass(frozen=True, eq=False)
class Jet(NDArrayOperatorsMixin):
    """A value with its derivatives: `first[i]` is ∂/∂θᵢ, and `second[i, j]` has i ≤ j."""

    value: Any
    first: dict[int, Any]
    second: dict[tuple[int, int], Any]

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or ufunc not in _RULES:
            return NotImplemented
        return _RULES[ufunc](*(x if isinstance(x, Jet) else Jet(x, {}, {}) for x in inputs))


def variables(point: FloatArray) -> list[Jet]:
    """One independent variable for each column of `point`."""
    return [Jet(np.ascontiguousarray(column), {i: 1.0}, {}) for i, column in enumerate(point.T)]


def _accumulate(terms: dict[Any, Any], key: Any, term: Any) -> None:
    terms[key] = terms[key] + term if key in terms else term


def _add(a: Jet, b: Jet) -> Jet:
    first, second = dict(a.first), dict(a.second)
    for i, term in b.first.items():
        _accumulate(first, i, term)
    for pair, term in b.second.items():
        _accumulate(second, pair, term)
    return Jet(a.value + b.value, first, second)


def _negative(a: Jet) -> Jet:
    return Jet(-a.value, {i: -d for i, d in a.first.items()}, {p: -d for p, d in a.second.items()})


def _multiply(a: Jet, b: Jet) -> Jet:
    first: dict[int, Any] = {}
    second: dict[tuple[int, int], Any] = {}
    # Cross terms first: they are often the small arrays, and so the cheap ones to add.
    for i, by_a in a.first.items():
        for j, by_b in b.first.items():
            _accumulate(second, (min(i, j), max(i, j)), (2.0 * by_a if i == j else by_a) * by_b)
    for one, other in ((a, b), (b, a)):
        for i, term in one.first.items():
            _accumulate(first, i, term * other.value)
        for pair, term in one.second.items():
            _accumulate(second, pair, term * other.value)
    return Jet(a.value * b.value, first, second)


def _compose(a: Jet, value: Any, slope: Any, bend: Any) -> Jet:
    """g(a), from g, g′ and g″ at the value of a."""
    first = {i: slope * term for i, term in a.first.items()}
    bent = first if bend is slope else {i: bend * term for i, term in a.first.items()}
    second = {
        (i, j): bent[i] * a.first[j] for i, j in combinations_with_replacement(sorted(bent), 2)
    }
    for pair, term in a.second.items():
        _accumulate(second, pair, slope * term)
    return Jet(value, first, second)


def _reciprocal(a: Jet) -> Jet:
    value = 1.0 / a.value
    return _compose(a, value, -(value**2), 2.0 * value**3)


def _exp(a: Jet) -> Jet:
    value = np.exp(a.value)
    return _compose(a, value, value, value)


def _expm1(a: Jet) -> Jet:
    slope = np.exp(a.value)
    return _compose(a, np.expm1(a.value), slope, slope)


def _log(a: Jet) -> Jet:
    # Dividing first keeps a huge or tiny value from overflowing when squared.
    first = {i: term / a.value for i, term in a.first.items()}
    second = {
        (i, j): -first[i] * first[j] for i, j in combinations_with_replacement(sorted(first), 2)
    }
    for pair, term in a.second.items():
        _accumulate(second, pair, term / a.value)
    return Jet(np.log(a.value), first, second)


def _log_ndtr(a: Jet) -> Jet:
    value = log_ndtr(a.value)
    slope = np.exp(-0.5 * np.square(a.value) - LOG_SQRT_TWO_PI - value)
    return _compose(a, value, slope, -slope * (a.value + slope))


def _logaddexp(a: Jet, b: Jet) -> Jet:
    value = np.logaddexp(a.value, b.value)
    share_a, share_b = np.exp(a.value - value), np.exp(b.value - value)
    first: dict[int, Any] = {}
    second: dict[tuple[int, int], Any] = {}
    for part, share in ((a, share_a), (b, share_b)):
        for i, term in part.first.items():
            _accumulate(first, i, share * term)
        for pair, term in part.second.items():
            _accumulate(second, pair, share * term)
    gap = {i: a.first.get(i, 0.0) - b.first.get(i, 0.0) for i in sorted(first)}
    bent = {i: share_a * share_b * term for i, term in gap.items()}
    for i, j in combinations_with_replacement(gap, 2):
        _accumulate(second, (i, j), bent[i] * gap[j])
    return Jet(value, first, second)


_RULES: dict[Any, Callable[..., Jet]] = {
    np.add: _add,
    np.subtract: lambda a, b: _add(a, _negative(b)),
    np.negative: _negative,
    np.multiply: _multiply,
    np.true_divide: lambda a, b: _multiply(a, _reciprocal(b)),
    np.square: lambda a: _compose(a, np.square(a.value), 2.0 * a.value, 2.0),
    np.exp: _exp,
    np.expm1: _expm1,
    np.log: _log,
    np.logaddexp: _logaddexp,
    log_ndtr: _log_ndtr,
}
