"""Fitted laws, their curves and the tonnage norms."""

from functools import partial
from typing import get_args

import polars as pl

from schemas.results.columns import COHORT, EVIDENCE, UNIT
from schemas.settings.fit import Family
from schemas.table import BOOLEAN, INTEGER, NUMBER, TEXT, Column, Rule, mart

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
    UNIT,
    _amount("n_units", comment="Units observed, replacements included. Track counts in rails."),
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
    *_bounded("mean_life", "The expected usage at failure."),
    *_bounded("b10_life", "The usage that 90% of units outlive."),
    *_bounded("gamma_life", "The usage that fit.gamma_percent of units outlive."),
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
    *_bounded("tonnage_mt", "Gross Mt carried by then, at the axle loads of the cohort's past."),
    _amount("norm_mt", comment="The fixed norm, Mt."),
    _amount("ratio_to_norm", comment="tonnage_mt over norm_mt."),
    Column("is_extrapolated", BOOLEAN, "The tonnage lies beyond the cohort's own data.", True),
)

TABLES = (LIFETIME_FITS, RELIABILITY_CURVES, TONNAGE_NORMS)
