"""Fitted laws, their curves and the tonnage norms."""

from typing import get_args

from schemas.results.columns import COHORT, EVIDENCE, UNIT
from schemas.settings.fit import Family
from schemas.table import BOOLEAN, INTEGER, NUMBER, TEXT, Column, mart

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
IS_SELECTED = Column("is_selected", BOOLEAN, "The cohort's one law that forecasts use.")


def _bounded(name: str, comment: str) -> tuple[Column, ...]:
    return (
        Column(name, NUMBER, comment),
        Column(f"{name}_lo", NUMBER, f"Lower bound on {name}."),
        Column(f"{name}_hi", NUMBER, f"Upper bound on {name}."),
    )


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
        one_of=("assets", "life_data", "failure_counts"),
    ),
    Column("asset_type", TEXT, "The type of asset, for a cohort of assets."),
    Column(
        "status",
        TEXT,
        "ok, or why there is no estimate.",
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
    Column("n_units", NUMBER, "Units observed, replacements included. Track counts in rails."),
    Column("n_failures", NUMBER, "Failures observed."),
    Column("exposure", NUMBER, "Usage under observation, summed over the units."),
    Column("oldest_usage", NUMBER, "The greatest usage observed. Beyond it the law extrapolates."),
    Column("location", NUMBER, "Centre of the normal part; for the lognormal, of ln usage."),
    Column(
        "scale",
        NUMBER,
        "Exponential: the mean. Weibull: the usage that 63.2% fail by. Others: the standard "
        "deviation of the normal part; for the lognormal, of ln usage.",
    ),
    Column("shape", NUMBER, "Weibull shape. Above 1, the hazard rises with usage."),
    Column("sudden_scale", NUMBER, "Mean of the exponential part of a mixture or competing law."),
    Column("sudden_share", NUMBER, "Share of a mixture's units that follow its exponential part."),
    *(
        Column(f"{name}_se", NUMBER, f"Standard error of {name}.")
        for name in ("location", "scale", "shape", "sudden_scale", "sudden_share")
    ),
    Column("log_likelihood", NUMBER, "The log-likelihood at its maximum."),
    Column("aic", NUMBER, "Akaike's criterion. Within a cohort, lower is better."),
    Column("chi_square", NUMBER, "Pearson's statistic, over bins of usage."),
    Column("chi_square_dof", INTEGER, "Its degrees of freedom."),
    Column("chi_square_p", NUMBER, "Its p-value. Under 0.05, the data speak against the law."),
    Column(
        "mean_error",
        NUMBER,
        "Rails: mean of |fitted − observed| / observed failures per km, in sample. 0.1 is 10%.",
    ),
    *_bounded("failure_rate", "Exponential only: failures per unit of usage."),
    *_bounded("mean_life", "The expected usage at failure."),
    *_bounded("b10_life", "The usage that 90% of units outlive."),
    *_bounded("gamma_life", "The usage that fit.gamma_percent of units outlive."),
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
    *_bounded("reliability", "The share of units that outlives this usage."),
    Column("hazard", NUMBER, "Failures of one unit per unit of usage."),
    Column(
        "observed_reliability",
        NUMBER,
        "The Kaplan–Meier estimate, with late entry. The selected law bridges any stretch of usage "
        "in which no unit was observed.",
    ),
    *_bounded("failures_per_km", "Rails: failures per km by this usage, by the law."),
    Column("observed_per_km", NUMBER, "Rails: the same, as observed."),
    Column("is_extrapolated", BOOLEAN, "The usage lies beyond the cohort's own data."),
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
    Column("norm_mt", NUMBER, "The fixed norm, Mt."),
    Column("ratio_to_norm", NUMBER, "tonnage_mt over norm_mt."),
    Column("is_extrapolated", BOOLEAN, "The tonnage lies beyond the cohort's own data."),
)

TABLES = (LIFETIME_FITS, RELIABILITY_CURVES, TONNAGE_NORMS)
