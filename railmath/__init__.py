"""The mathematics of railway reliability: arrays in, frozen results out."""

from railmath.laws import (
    Exponential,
    ExponentialNormalCompeting,
    ExponentialNormalMixture,
    Law,
    Lognormal,
    Normal,
    TruncatedNormal,
    Weibull,
)
from railmath.lifetimes.constant_rate import constant_rate
from railmath.lifetimes.fit import Fit, fit_law
from railmath.lifetimes.lives import Lives

__all__ = [
    "Exponential",
    "ExponentialNormalCompeting",
    "ExponentialNormalMixture",
    "Fit",
    "Law",
    "Lives",
    "Lognormal",
    "Normal",
    "TruncatedNormal",
    "Weibull",
    "constant_rate",
    "fit_law",
]
