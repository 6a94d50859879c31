"""Fits the families to a batch, and settles each cohort's law."""

from dataclasses import dataclass, replace

import numpy as np

from railmath import Exponential, Law, Weibull
from railmath.laws import FAMILIES
from railmath.lifetimes.fit import fit_prepared
from railmath.lifetimes.likelihood import Likelihood
from railmath.lifetimes.selection import (
    HORIZON_SHARE,
    Selection,
    Survivors,
    select_among,
)
from schemas.evidence import ASSUMED, OWN_DATA
from tasks.cohort_laws import N_DRAWS, CohortLaw
from tasks.fit.batches import Batch
from tasks.fit.sample import to_lives
from tasks.wording import count

_AFTER_FAILURE = ("is_repaired", "after_failure_basis", "steady_from")


@dataclass(frozen=True)
class Fitted:
    """`laws` has each cohort's law, whether its own or borrowed."""

    likelihood: Likelihood
    selection: Selection
    laws: list[CohortLaw]


def laws_of(batch: Batch) -> list[CohortLaw]:
    """Fits only the families that could be selected."""
    allowed = (Exponential.family, *batch.settings.fit.families)
    return fit_batch(batch, tuple(family for family in FAMILIES if family.family in allowed)).laws


def fit_batch(batch: Batch, families: tuple[type[Law], ...] = FAMILIES) -> Fitted:
    cohorts, settings = batch.sample.cohorts, batch.settings.fit
    lives = to_lives(batch.sample.lives, len(cohorts))
    likelihood = Likelihood(lives)
    if not batch.has_ages:
        families = (Exponential,)
    elif batch.is_repaired:
        families = tuple(family for family in families if family in (Exponential, Weibull))
    fewest = settings.min_failures if cohorts["dataset"][0] == "assets" else 0
    fits = {family.family: fit_prepared(family, likelihood, fewest) for family in families}

    horizon = cohorts["horizon"].to_numpy()
    survivors = Survivors(lives, np.where(horizon > 0, horizon, HORIZON_SHARE * lives.last_usage))
    selection = select_among(fits, settings.families, survivors)

    own = selection.family.copy()
    own[list(batch.borrowed)] = ""
    laws = dict(batch.borrowed)
    for name, fit in fits.items():
        if not (own == name).any():
            continue
        # Seeded apart from other batches, whose cohorts are independent of these.
        draws = fit.only(own == name).draw(N_DRAWS, seed=int(batch.numbers[0]))
        for i in np.flatnonzero(own == name).tolist():
            failures = round(lives.n_failures[i])
            basis = f"its own {count(failures, 'failure')}"
            oldest = float(lives.last_usage[i])
            laws[i] = CohortLaw(fit.law[i], draws[:, i], OWN_DATA, failures, basis, oldest)
    nothing = CohortLaw(None, None, ASSUMED, 0, "no estimate", 0.0)
    settled = [
        replace(laws.get(i, nothing), **row)
        for i, row in enumerate(cohorts.select(_AFTER_FAILURE).iter_rows(named=True))
    ]
    return Fitted(likelihood, selection, settled)
