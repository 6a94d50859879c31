"""Fits lifetime laws to every cohort, and selects the one that each is forecast with."""

import numpy as np

from railmath import Exponential, Lives, Weibull, fit_law
from schemas.settings import Settings
from tasks.fit.cohort_laws import N_DRAWS, CohortLaw, CohortLaws
from tasks.run import Run, Spread
from tasks.usage.history import History

__all__ = ["CohortLaw", "CohortLaws", "fit", "fit_laws"]


def fit_laws(history: History, settings: Settings, spread: Spread = map) -> CohortLaws:
    spells, n = history.lives, len(history.cohorts)
    if not n:
        return CohortLaws(())
    lives = Lives(
        spells["exit"], spells["failed"], entry=spells["entry"], weight=spells["weight"],
        cohort=spells["cohort_no"], n_cohorts=n,
    )  # fmt: skip
    weibull = fit_law(Weibull, lives)
    draws = weibull.draw(N_DRAWS)
    failures = np.bincount(history.assets["cohort_no"], history.assets["failures"], n)
    laws = []
    for i, d in enumerate(failures):
        oldest = float(lives.last_usage[i])
        if weibull.status[i] == "ok" and d >= settings.fit.min_failures:
            laws.append(CohortLaw(weibull.law[i], draws[:, i], "own_data", int(d), "", oldest))
        elif lives.exposure[i] > 0:
            rates = np.random.default_rng(0).gamma(d + 0.5, 1 / lives.exposure[i], N_DRAWS)
            law = Exponential(lives.exposure[i] / (d + 0.5))
            laws.append(CohortLaw(law, Exponential(1 / rates), "own_data", int(d), "", oldest))
        else:
            laws.append(CohortLaw(None, None, "assumed", 0, "no usage was observed", 0.0))
    return CohortLaws(tuple(laws))


def fit(run: Run, history: History) -> CohortLaws:
    return fit_laws(history, run.settings, run.spread)
