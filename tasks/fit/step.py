"""Fits lifetime laws to every cohort, and selects the one that each is forecast with."""

from collections import Counter
from collections.abc import Iterable

import polars as pl

from schemas.evidence import ASSUMED, OWN_DATA, POOLED, PUBLISHED
from schemas.results.fits import OF_LAWS, TABLES
from schemas.settings import Settings
from schemas.stored import core
from tasks.cohort_laws import CohortLaw, CohortLaws
from tasks.declaration import step
from tasks.fit.batches import Batch, split
from tasks.fit.borrowing import THROUGH_PARTS, borrow
from tasks.fit.ready_made import ready_made_samples
from tasks.fit.sample import sample_of_assets
from tasks.fit.selecting import laws_of
from tasks.fit.tables import tabulate
from tasks.history import History
from tasks.run import Run, Spread
from tasks.wording import count, some


def fit_laws(history: History, settings: Settings, spread: Spread = map) -> CohortLaws:
    """The same laws as `fit` gives, with nothing written."""
    batches = _batches_of_assets(history, settings)
    return _gather(batches, spread(laws_of, batches))


@step(reads=(History, *core("life_data", "failure_counts")), writes=(CohortLaws, *TABLES))
def fit(run: Run, history: History) -> CohortLaws:
    """Fit lifetime laws to each cohort, and select one."""
    of_assets = _batches_of_assets(history, run.settings)
    samples = ready_made_samples(run, history.cohorts["cohort"])
    batches = of_assets + [batch for sample in samples for batch in split(sample, {}, run.settings)]
    if not batches:
        run.say("Skipped fit: no assets, life_data or failure_counts")
        return CohortLaws(())
    results = list(run.spread(tabulate, batches))
    for table in OF_LAWS:
        rows = pl.concat([result.rows[table.name] for result in results], how="diagonal")
        run.write(table, rows.sort(table.key))

    laws = _gather(of_assets, (result.laws for result in results[: len(of_assets)]))
    _flag_thin_cohorts(run, history, laws)
    run.say(_account([law for result in results for law in result.laws]))
    return laws


def _batches_of_assets(history: History, settings: Settings) -> list[Batch]:
    if history.cohorts.is_empty():
        return []
    sample = sample_of_assets(history, settings)
    return split(sample, borrow(sample, settings), settings)


def _gather(batches: list[Batch], results: Iterable[list[CohortLaw]]) -> CohortLaws:
    laws: dict[int, CohortLaw] = {}
    for batch, found in zip(batches, results, strict=True):
        laws.update(zip(batch.numbers.tolist(), found, strict=True))
    return CohortLaws(tuple(laws[number] for number in range(len(laws))))


def _flag_thin_cohorts(run: Run, history: History, laws: CohortLaws) -> None:
    named = list(zip(history.cohorts["cohort"], laws, strict=True))
    if names := [name for name, law in named if law.evidence in (POOLED, PUBLISHED)]:
        message = (
            f"A law was borrowed for {count(len(names), 'cohort')} with fewer than "
            f"{run.settings.fit.min_failures} failures: {some(names)}."
        )
        run.flag("borrowed_law", "info", None, message, len(names))
    if names := [name for name, law in named if law.law is not None and law.evidence == ASSUMED]:
        message = (
            f"No asset of the same type has failed, so half a failure is assumed for "
            f"{some(names)}. Check that the failure log covers them, and does not give a part's "
            "failures to its turnout or machine."
        )
        run.flag("type_without_failures", "warning", None, message, len(names))


def _account(laws: list[CohortLaw]) -> str:
    tally = Counter(
        law.evidence if law.law is not None else "parts" if law.basis == THROUGH_PARTS else None
        for law in laws
    )
    words = {
        OWN_DATA: "from own data",
        POOLED: "pooled by type",
        PUBLISHED: "on a published law",
        ASSUMED: "on an assumed rate",
        "parts": "through their parts",
        None: "with no law",
    }
    parts = [f"{tally[key]:,} {text}" for key, text in words.items() if tally[key]]
    return f"Fitted {count(len(laws), 'cohort')}: {', '.join(parts)}"
