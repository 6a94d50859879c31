"""Forecasts past years as they would have been forecast, beside plain baselines."""

import json
from contextlib import closing
from datetime import date, timedelta
from functools import partial

import polars as pl

from schemas.results.forecasts import BACKTEST, BACKTEST_VERDICT
from schemas.settings import Settings
from schemas.stored import CACHE
from tasks.backtest.baselines import outcomes_of
from tasks.backtest.fingerprints import fingerprints
from tasks.backtest.scores import score_origin
from tasks.backtest.verdict import give_verdict
from tasks.declaration import step
from tasks.history import History
from tasks.memory import return_freed_memory
from tasks.progress import counted
from tasks.run import Run
from tasks.threads import one_ahead
from tasks.usage.step import MEASURED_FROM, measure


@step(reads=(History, *MEASURED_FROM), writes=(BACKTEST, BACKTEST_VERDICT), amends=(CACHE,))
def backtest(run: Run, history: History) -> None:
    """Forecast past years from what was known then, and score that against baselines."""
    if not run.settings.forecast.backtest_years:
        run.say("Skipped backtest: forecast.backtest_years is 0")
        return
    origins = _origins(history, run.settings.forecast.backtest_years)
    settings = _without_plans(run.settings)
    outcomes = {origin: outcomes_of(history, origin.year + 1) for origin in origins}
    digests = fingerprints(run.store, settings, outcomes) if origins else {}
    stale = {o: d for o, d in digests.items() if _kept(run, o, d) is None}
    _score_anew(run, settings, stale, outcomes)
    rows = [
        {"origin": origin, **score}
        for origin, fingerprint in digests.items()
        for score in json.loads(_kept(run, origin, fingerprint) or "[]")
    ]
    if not rows:
        run.say("Skipped backtest: no asset has a law and two whole calendar years of failure log")
        return
    scores = pl.DataFrame(rows, infer_schema_length=None)
    run.write(BACKTEST, scores)
    give_verdict(run, scores)


def _origins(history: History, most: int) -> list[date]:
    """The latest year-ends that have a whole observed year on each side."""
    first_day = history.assets["observed_from"].min()
    if history.log_end is None or not isinstance(first_day, date):
        return []
    first = (first_day - timedelta(days=1)).year + 1
    last = (history.log_end + timedelta(days=1)).year - 2
    return [date(year, 12, 31) for year in range(max(first, last - most + 1), last + 1)]


def _without_plans(settings: Settings) -> Settings:
    """Today's plans for traffic say nothing about a past year."""
    usage = settings.usage.model_copy(update={"traffic_growth": 0.0, "future_axle_load_t": None})
    return settings.model_copy(update={"usage": usage})


def _kept(run: Run, origin: date, fingerprint: str) -> str | None:
    """The scores as JSON, unless something that they depend on has changed."""
    content: str | None = run.store.value(
        "SELECT content FROM core.cache WHERE name = $name AND fingerprint = $fingerprint",
        name=f"backtest {origin}",
        fingerprint=fingerprint,
    )
    return content


def _score_anew(
    run: Run, settings: Settings, digests: dict[date, str], outcomes: dict[date, pl.DataFrame]
) -> None:
    with (
        run.store.for_another_thread() as twin,
        closing(one_ahead(partial(measure, twin, settings), list(digests))) as histories,
    ):
        for origin, fingerprint in counted(digests.items(), "year"):
            scores = json.dumps(
                score_origin(next(histories), outcomes[origin], settings, run.spread)
            )
            row = {"name": f"backtest {origin}", "fingerprint": fingerprint, "content": scores}
            with run.store.transaction():
                run.store.execute("DELETE FROM core.cache WHERE name = $name", **row)
                run.store.insert(CACHE, pl.DataFrame([row]))
            return_freed_memory()
