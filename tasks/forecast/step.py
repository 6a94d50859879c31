"""Forecasts the failures of each asset, turnout, station and the network."""

from dataclasses import replace

import numpy as np
import polars as pl

from railmath.arrays import BoolArray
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
from tasks.forecast.rails_alone import around_rails, only_rail_failures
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
        return Outlook(nothing, nothing, nothing, nothing, nothing, pl.Series(dtype=pl.String))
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
    history: History, is_kept: BoolArray, settings: Settings, spread: Spread = map
) -> tuple[History, CohortLaws, Outlook]:
    """The whole model of the rails again, as if the log held only the failures that are kept.

    So the others move neither a law nor a multiplier. Assets and cohorts keep their numbers, and
    the Outlook's `expected` has the 365 days alone.
    """
    kept = only_rail_failures(history, is_kept)
    rails, new_no = around_rails(kept)
    laws = fit_laws(rails, settings, spread)
    outlook = outlook_of(rails, laws, predict(rails, laws, (365,), spread), settings.confidence)
    ratios = {name: getattr(laws, name)[new_no] for name in ("hazard_ratio", "risk_ratio")}
    by_asset = {name: values[new_no] for name, values in vars(outlook).items()}
    return kept, replace(laws, **ratios), Outlook(**by_asset)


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
