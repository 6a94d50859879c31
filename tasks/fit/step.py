"""Fits lifetime laws to every cohort, and selects the one that each is forecast with."""

from collections import Counter
from collections.abc import Iterable

import polars as pl

from schemas.evidence import ASSUMED, OWN_DATA, POOLED, PUBLISHED
from schemas.results.fits import LIFETIME_FITS, OF_LAWS, RISK_FACTORS, SEASONS, TABLES
from schemas.settings import Settings
from schemas.stored import core
from tasks.cohort_laws import CohortLaw, CohortLaws
from tasks.declaration import step
from tasks.fit.batches import Batch, split
from tasks.fit.borrowing import THROUGH_PARTS, borrow
from tasks.fit.findings import flag_idle_settings, flag_rejected_laws, flag_thin_cohorts
from tasks.fit.of_assets import OfAssets, of_assets
from tasks.fit.ready_made import ready_made_samples
from tasks.fit.seasons import season_rows
from tasks.fit.selecting import laws_of
from tasks.fit.tables import tabulate
from tasks.history import History
from tasks.run import Run, Spread
from tasks.wording import count


def fit_laws(history: History, settings: Settings, spread: Spread = map) -> CohortLaws:
    """The same laws as `fit` gives, with nothing written."""
    assets, batches = _prepare(history, settings, spread)
    return _gather(assets, batches, spread(laws_of, batches))


@step(reads=(History, *core("life_data", "failure_counts")), writes=(CohortLaws, *TABLES))
def fit(run: Run, history: History) -> CohortLaws:
    """Fit each cohort's lifetime law, with its type's risk factors and seasons."""
    assets, own = _prepare(history, run.settings, run.spread)
    samples = ready_made_samples(run, history.cohorts["cohort"])
    batches = own + [batch for sample in samples for batch in split(sample, {}, run.settings)]
    if not batches:
        run.say("Skipped fit: no assets, life_data or failure_counts")
        return CohortLaws(())
    results = list(run.spread(tabulate, batches))
    for table in OF_LAWS:
        rows = pl.concat([result.rows[table.name] for result in results], how="diagonal")
        run.write(table, rows.sort(table.key))
        if table is LIFETIME_FITS:
            flag_rejected_laws(run, rows)

    laws = _gather(assets, own, (result.laws for result in results[: len(own)]))
    if assets:
        run.write(RISK_FACTORS, assets.risk_factors)
        run.write(SEASONS, season_rows(assets.seasons, run.settings.confidence))
        flag_idle_settings(run, history, assets.risk_factors)
        flag_thin_cohorts(run, history, laws)
    run.say(_account([law for result in results for law in result.laws]))
    return laws


def _prepare(
    history: History, settings: Settings, spread: Spread
) -> tuple[OfAssets | None, list[Batch]]:
    if history.cohorts.is_empty():
        return None, []
    assets = of_assets(history, settings, spread)
    return assets, split(assets.sample, borrow(assets.sample, settings), settings)


def _gather(
    assets: OfAssets | None, batches: list[Batch], results: Iterable[list[CohortLaw]]
) -> CohortLaws:
    if assets is None:
        return CohortLaws(())
    laws: dict[int, CohortLaw] = {}
    for batch, found in zip(batches, results, strict=True):
        laws.update(zip(batch.numbers.tolist(), found, strict=True))
    in_order = tuple(laws[number] for number in range(len(laws)))
    return CohortLaws(in_order, assets.hazard_ratio, assets.risk_ratio, assets.seasons)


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
