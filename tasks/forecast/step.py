"""Forecasts the failures of each asset, turnout, station and the network."""

from dataclasses import replace

import numpy as np

from railmath.arrays import BoolArray
from schemas.asset_types import RAIL
from schemas.results.forecasts import (
    ASSEMBLY_CURVES,
    ASSET_STATUS,
    FAILURE_FORECAST,
    HORIZONS_DAYS,
    MONTHLY_FORECAST,
)
from schemas.settings import Settings
from tasks.cohort_laws import CohortLaws
from tasks.declaration import step
from tasks.fit.step import fit_laws
from tasks.forecast.handover import outlook_of
from tasks.forecast.network import Network, members
from tasks.forecast.over_time import curve_rows, monthly_rows
from tasks.forecast.places import totals_of_groups
from tasks.forecast.prediction import Prediction, predict
from tasks.forecast.tables import forecast_rows, status_rows
from tasks.history import History
from tasks.outlook import Outlook
from tasks.run import Run, Spread
from tasks.wording import count, some

__all__ = ["Network", "forecast", "forecast_of", "members", "predict", "totals_of_groups"]


@step(
    reads=(History, CohortLaws),
    writes=(Outlook, ASSET_STATUS, FAILURE_FORECAST, MONTHLY_FORECAST, ASSEMBLY_CURVES),
)
def forecast(run: Run, history: History, laws: CohortLaws) -> Outlook:
    """Forecast the failures of each asset, turnout, station and the network."""
    if history.assets.is_empty():
        run.say("Skipped forecast: no assets")
        nothing = np.zeros(0)
        return Outlook(nothing, nothing, nothing, nothing, nothing, np.zeros(0, str))
    confidence = run.settings.confidence
    prediction = predict(history, laws, HORIZONS_DAYS, run.spread)
    outlook = outlook_of(history, laws, prediction, confidence)
    run.write(ASSET_STATUS, status_rows(history, laws, prediction, outlook))
    run.write(FAILURE_FORECAST, forecast_rows(history, prediction, confidence))
    run.write(MONTHLY_FORECAST, monthly_rows(history, laws, prediction, confidence))
    run.write(ASSEMBLY_CURVES, curve_rows(history, laws, prediction))
    _flag_missing_laws(run, history, laws, prediction)

    if n_assets := int(np.sum(prediction.network.is_active & prediction.network.is_modelled)):
        expected = prediction.coming[365].mean.sum()
        shown = f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"
        run.say(f"Forecast {shown} failures in the next 365 days on {count(n_assets, 'asset')}")
    else:
        run.say("Skipped forecast: no asset in service has a lifetime law")
    return outlook


def forecast_of(
    history: History,
    is_kept: BoolArray,
    settings: Settings,
    spread: Spread = map,
    *,
    rails_only: bool = False,
) -> tuple[History, CohortLaws, Outlook]:
    """The whole model again, as if the log held only the failures that are kept.

    So the others move neither a law nor a multiplier. Assets and cohorts keep their numbers, and
    the Outlook's `expected` has the 365 days alone.
    """
    is_wanted = ((history.assets["asset_type"] == RAIL) | (not rails_only)).to_numpy()
    kept = _narrowed(history, is_kept, is_wanted)
    laws = fit_laws(kept, settings, spread)
    prediction = predict(kept, laws, (365,), spread)
    return kept, laws, outlook_of(kept, laws, prediction, settings.confidence)


def _narrowed(history: History, is_kept: BoolArray, is_wanted: BoolArray) -> History:
    is_watched = is_wanted[history.spells["asset_no"].to_numpy()]
    failures = history.failures.filter(is_kept & is_wanted[history.failures["asset_no"].to_numpy()])
    spell_no = (np.cumsum(is_watched) - 1)[failures["spell_no"].to_numpy()]
    present, every = (
        np.bincount(rows["asset_no"].to_numpy(), minlength=len(is_wanted))
        for rows in (failures.filter("is_present"), failures)
    )
    return replace(
        history,
        assets=history.assets.with_columns(failures=present, all_failures=every),
        spells=history.spells.filter(is_watched),
        failures=failures.with_columns(spell_no=spell_no),
    )


def _flag_missing_laws(
    run: Run, history: History, laws: CohortLaws, prediction: Prediction
) -> None:
    lacking = np.bincount(history.assets["cohort_no"].to_numpy()[prediction.network.lacks_law])
    by_reason: dict[str, list[int]] = {}
    for cohort_no in np.flatnonzero(lacking).tolist():
        by_reason.setdefault(laws[cohort_no].basis, []).append(cohort_no)
    for reason, cohorts in by_reason.items():
        n_assets = int(lacking[cohorts].sum())
        names = some(history.cohorts["cohort"].gather(cohorts).to_list())
        message = (
            f"No forecast for {count(n_assets, 'asset')} ({names}): {reason}. Totals leave them "
            "out. Load failures and usage that cover them."
        )
        run.flag("no_forecast", "warning", names, message, n_assets)
