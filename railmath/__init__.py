"""The mathematics of railway reliability: arrays in, frozen results out."""

from railmath.defects.mix import pooled_mix
from railmath.forecasting.scoring import pit_share, poisson_deviance, top_share
from railmath.forecasting.seasons import fit_seasons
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
from railmath.lifetimes.joint import fit_jointly
from railmath.lifetimes.kaplan_meier import kaplan_meier
from railmath.lifetimes.lives import Lives
from railmath.lifetimes.pearson import pearson_test
from railmath.lifetimes.quantile_method import quantile_method, regress_quantiles
from railmath.lifetimes.repairs import mean_cumulative_count, repaired_lives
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
    "fit_jointly",
    "fit_law",
    "fit_seasons",
    "kaplan_meier",
    "mean_cumulative_count",
    "pearson_test",
    "pit_share",
    "poisson_deviance",
    "pooled_mix",
    "quantile_method",
    "regress_quantiles",
    "repaired_lives",
    "select_law",
    "series_reliability",
    "top_share",
]
