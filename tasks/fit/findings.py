"""What a reader should know about the laws before trusting them."""

import polars as pl

from schemas.evidence import ASSUMED, POOLED, PUBLISHED
from tasks.cohort_laws import CohortLaws
from tasks.history import History
from tasks.run import Run
from tasks.wording import count, some

# With enough failures any law is rejected. It matters when the counts by age are also this far off.
_REJECTED_BELOW_P = 0.001
_MISFIT_THAT_MATTERS = 0.2


def flag_thin_cohorts(run: Run, history: History, laws: CohortLaws) -> None:
    named = list(zip(history.cohorts["cohort"], laws, strict=True))
    if names := [name for name, law in named if law.evidence in (POOLED, PUBLISHED)]:
        message = (
            f"A law was borrowed for {count(len(names), 'cohort')} with fewer than "
            f"{run.settings.fit.min_failures} separate failures: {some(names)}."
        )
        run.flag("borrowed_law", "info", None, message, len(names))
    if names := [name for name, law in named if law.law is not None and law.evidence == ASSUMED]:
        message = (
            f"No asset of the same type has failed, so half a failure is assumed for "
            f"{some(names)}. Check that the failure log covers them, and does not give a part's "
            "failures to its turnout or machine."
        )
        run.flag("type_without_failures", "warning", None, message, len(names))


def flag_rejected_laws(run: Run, fits: pl.DataFrame) -> None:
    if "chi_square" not in fits:
        return
    # Beyond chance, χ² over the failures is the mean square of observed over expected, less 1.
    misfit = ((pl.col("chi_square") - pl.col("chi_square_dof")) / pl.col("n_failures")).sqrt()
    rejected = fits.with_columns(misfit=misfit).filter(
        "is_selected",
        pl.col("chi_square_p") < _REJECTED_BELOW_P,
        pl.col("misfit") > _MISFIT_THAT_MATTERS,
    )
    rejected = rejected.sort("misfit", "cohort", descending=[True, False])
    if cases := [
        f"{cohort} ({family}, about {off:.0%} off, p = {p:.1g})"
        for cohort, family, off, p in rejected["cohort", "family", "misfit", "chi_square_p"].rows()
    ]:
        message = (
            f"The failures by age do not follow the selected law of {some(cases)}. Treat its lives "
            "with caution, and compare it with the observed curve in marts.reliability_curves."
        )
        run.flag("law_rejected", "warning", some(rejected["cohort"].to_list()), message, len(cases))


def flag_idle_settings(run: Run, history: History, risk_factors: pl.DataFrame) -> None:
    given, used = set(history.attributes["name"].unique()), set(risk_factors["factor"])
    named = run.settings.forecast.risk_factors
    for names, cause in (
        ([n for n in named if n not in given], "no asset has a value in it. Check the spelling"),
        ([n for n in named if n in given - used], "it varies in no type with enough failures"),
    ):
        if names:
            message = f"forecast.risk_factors names {some(names)}, but {cause}."
            run.flag("risk_factor_unused", "warning", some(names), message, len(names))
    types = history.cohorts["asset_type"].unique().sort().to_list()
    if names := sorted(set(run.settings.usage.after_failure) - set(types)):
        message = (
            f"usage.after_failure names {some(names)}, but the types are {some(types, most=8)}."
        )
        run.flag("after_failure_unused", "warning", some(names), message, len(names))
