"""Fitted laws, their curves and the tonnage norms."""

from functools import partial
from typing import get_args

import polars as pl

from schemas.results.columns import ASSET_TYPE, COHORT, EVIDENCE, UNIT
from schemas.settings.fit import Family
from schemas.table import BOOLEAN, INTEGER, NUMBER, TEXT, Column, Rule, mart

REPLACED, REPAIRED = "replaced", "repaired"

FAMILY = Column(
    "family", TEXT, "The family of laws.", required=True, one_of=(*get_args(Family), "normal")
)
METHOD = Column(
    "method",
    TEXT,
    "How the law was found. A borrowed law serves a cohort that has too few failures of its own.",
    required=True,
    one_of=("mle", "quantile_regression", "borrowed"),
)
IS_SELECTED = Column("is_selected", BOOLEAN, "The cohort's one law that forecasts use.", True)
_WITHIN_REACH = "Empty where it lies beyond three times the usage that the data reach."
_IS_OK = pl.col("status") == "ok"
_amount = partial(Column, type=NUMBER, at_least=0)
_share = partial(_amount, at_most=1)


def _bounded(name: str, comment: str, at_most: float | None = None) -> tuple[Column, ...]:
    comments = {"": comment, "_lo": f"Lower bound on {name}.", "_hi": f"Upper bound on {name}."}
    return tuple(_amount(name + end, comment=c, at_most=at_most) for end, c in comments.items())


LIFETIME_FITS = mart(
    "lifetime_fits",
    "A law of the usage at which one unit of a cohort fails. For assets on a track, usage is "
    "equivalent tonnage.",
    ("cohort", "family", "method"),
    COHORT,
    FAMILY,
    METHOD,
    Column(
        "dataset",
        TEXT,
        "Where the cohort comes from.",
        required=True,
        one_of=("assets", "life_data", "failure_counts"),
    ),
    Column("asset_type", TEXT, "The type of asset, for a cohort of assets."),
    Column(
        "status",
        TEXT,
        "ok, or why there is no estimate.",
        required=True,
        one_of=(
            "ok",
            "no_failures",
            "no_exposure",
            "too_few_failures",
            "no_finite_maximum",
            "not_converged",
        ),
    ),
    IS_SELECTED,
    Column("selection", TEXT, "Why it was selected, or passed over."),
    EVIDENCE,
    Column(
        "after_failure",
        TEXT,
        "Whether a failure restarts the age. For a repaired cohort the law's cumulative hazard is "
        "the mean count of failures, and its lives are those to the first failure.",
        one_of=(REPLACED, REPAIRED),
    ),
    Column("after_failure_basis", TEXT, "What decided that: a setting, the record or the type."),
    UNIT,
    _amount(
        "n_units",
        comment="Units observed, replacements included. Track counts in rails or in km.",
    ),
    _amount("n_failures", comment="Failures observed."),
    _amount("exposure", comment="Usage under observation, summed over the units."),
    _amount("oldest_usage", comment="The greatest usage observed. Beyond it the law extrapolates."),
    Column("location", NUMBER, "Centre of the normal part; for the lognormal, of ln usage."),
    Column(
        "scale",
        NUMBER,
        "Exponential: the mean. Weibull: the usage that 63.2% fail by. Others: the standard "
        "deviation of the normal part; for the lognormal, of ln usage.",
    ),
    _amount("shape", comment="Weibull shape. Above 1, the hazard rises with usage."),
    _amount("sudden_scale", comment="Mean of the exponential part of a mixture or competing law."),
    _share("sudden_share", comment="Share of a mixture's units that follow its exponential part."),
    *(
        _amount(f"{name}_se", comment=f"Standard error of {name}.")
        for name in ("location", "scale", "shape", "sudden_scale", "sudden_share")
    ),
    Column("log_likelihood", NUMBER, "The log-likelihood at its maximum."),
    Column("aic", NUMBER, "Akaike's criterion. Within a cohort, lower is better."),
    _amount("chi_square", comment="Pearson's statistic, over bins of usage."),
    Column("chi_square_dof", INTEGER, "Its degrees of freedom.", at_least=1),
    _share("chi_square_p", comment="Its p-value. Under 0.05, the data speak against the law."),
    Column(
        "mean_error",
        NUMBER,
        "Rails: mean of |fitted − observed| / observed failures per km, in sample. 0.1 is 10%.",
    ),
    *_bounded("failure_rate", "Exponential only: failures per unit of usage."),
    *_bounded("mean_life", f"The expected usage at failure. {_WITHIN_REACH}"),
    *_bounded("b10_life", f"The usage that 90% of units outlive. {_WITHIN_REACH}"),
    *_bounded("gamma_life", f"The usage that fit.gamma_percent of units outlive. {_WITHIN_REACH}"),
    rules=(Rule("status", "must be ok for a selected law", _IS_OK | ~pl.col("is_selected")),),
)

RELIABILITY_CURVES = mart(
    "reliability_curves",
    "A point on a law's curve, beside what was observed there.",
    ("cohort", "family", "method", "usage"),
    COHORT,
    FAMILY,
    METHOD,
    Column("usage", NUMBER, "Usage, as in lifetime_fits.", required=True),
    UNIT,
    IS_SELECTED,
    *_bounded("reliability", "The share of units that outlives this usage.", at_most=1),
    _amount("hazard", comment="Failures of one unit per unit of usage."),
    Column(
        "observed_reliability",
        NUMBER,
        "The Kaplan–Meier estimate, with late entry. The selected law bridges any stretch of usage "
        "in which no unit was observed.",
    ),
    *_bounded("failures_per_km", "Rails: failures per km by this usage, by the law."),
    _amount("observed_per_km", comment="Rails: the same, as observed."),
    *_bounded("mean_count", "Repaired cohorts: failures of one unit or km by this usage."),
    _amount("observed_mean_count", comment="The same as observed: the mean cumulative count."),
    Column("is_extrapolated", BOOLEAN, "The usage lies beyond the cohort's own data.", True),
)

TONNAGE_NORMS = mart(
    "tonnage_norms",
    "The gross tonnage at which a cohort of rails reaches a number of failures per km.",
    ("cohort", "family", "method", "limit_per_km"),
    COHORT,
    FAMILY,
    METHOD,
    Column("limit_per_km", NUMBER, "Cumulative failures per km.", required=True),
    IS_SELECTED,
    EVIDENCE,
    *_bounded(
        "tonnage_mt",
        f"Gross Mt carried by then, at the axle loads of the cohort's past. {_WITHIN_REACH}",
    ),
    _amount("norm_mt", comment="The fixed norm, Mt."),
    _amount("ratio_to_norm", comment="tonnage_mt over norm_mt."),
    Column("is_extrapolated", BOOLEAN, "The tonnage lies beyond the cohort's own data.", True),
)

RISK_FACTORS = mart(
    "risk_factors",
    "How one column of forecast.risk_factors scales the failure rate of a type, all else equal.",
    ("asset_type", "factor", "level"),
    ASSET_TYPE,
    Column("factor", TEXT, "The column of the register.", required=True),
    Column("level", TEXT, "A word in it, (blank), or a step such as per doubling.", required=True),
    Column("against", TEXT, "What the level is compared with.", required=True),
    *_bounded("rate_ratio", "Its rate over that one's, shrunk towards 1 by the evidence."),
)

SEASONS = mart(
    "seasons",
    "How a calendar month scales the failure rate of a type.",
    ("asset_type", "month"),
    ASSET_TYPE,
    Column("month", INTEGER, "1 is January.", required=True, at_least=1, at_most=12),
    *_bounded("factor", "Its failures a day over the year's, shrunk towards 1 by the evidence."),
)

OF_LAWS = (LIFETIME_FITS, RELIABILITY_CURVES, TONNAGE_NORMS)
TABLES = (*OF_LAWS, RISK_FACTORS, SEASONS)
