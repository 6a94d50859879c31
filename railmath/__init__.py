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
from railmath.lifetimes.kaplan_meier import kaplan_meier
from railmath.lifetimes.lives import Lives
from railmath.lifetimes.pearson import pearson_test
from railmath.lifetimes.quantile_method import quantile_method, regress_quantiles
from railmath.lifetimes.selection import select_law
from railmath.lifetimes.series import series_reliability
from railmath.markov.chain import MarkovChain

__all__ = [
    "Exponential",
    "ExponentialNormalCompeting",
    "ExponentialNormalMixture",
    "Fit",
    "Law",
    "Lives",
    "Lognormal",
    "MarkovChain",
    "Normal",
    "TruncatedNormal",
    "Weibull",
    "constant_rate",
    "fit_law",
    "kaplan_meier",
    "pearson_test",
    "quantile_method",
    "regress_quantiles",
    "select_law",
    "series_reliability",
]
