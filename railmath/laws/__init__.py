"""Lifetime laws. Each is one file; `FAMILIES` lists them, simplest first."""

from railmath.laws.competing import ExponentialNormalCompeting
from railmath.laws.exponential import Exponential
from railmath.laws.law import Law
from railmath.laws.lognormal import Lognormal
from railmath.laws.mixture import ExponentialNormalMixture
from railmath.laws.normal import Normal
from railmath.laws.truncated_normal import TruncatedNormal
from railmath.laws.weibull import Weibull

FAMILIES: tuple[type[Law], ...] = (
    Exponential,
    Weibull,
    Lognormal,
    TruncatedNormal,
    Normal,
    ExponentialNormalCompeting,
    ExponentialNormalMixture,
)
