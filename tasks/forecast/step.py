"""Forecasts the failures of each asset, turnout, station and the network."""

import numpy as np

from railmath.forecasting.quantiles import gamma_bounds
from schemas.results.forecasts import (
    ASSEMBLY_CURVES,
    ASSET_STATUS,
    FAILURE_FORECAST,
    HORIZONS_DAYS,
    MONTHLY_FORECAST,
)
from tasks.cohort_laws import CohortLaws
from tasks.declaration import step
from tasks.forecast.network import Network, members
from tasks.forecast.places import totals_of_groups
from tasks.forecast.prediction import Prediction, predict
from tasks.forecast.tables import forecast_rows, status_rows
from tasks.history import History
from tasks.outlook import Outlook
from tasks.run import Run
from tasks.wording import count, some

__all__ = ["Network", "forecast", "members", "predict", "totals_of_groups"]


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
    outlook = _outlook(history, laws, prediction, confidence)
    run.write(ASSET_STATUS, status_rows(history, laws, prediction, outlook))
    run.write(FAILURE_FORECAST, forecast_rows(history, prediction, confidence))
    _flag_missing_laws(run, history, laws, prediction)

    if n_assets := int(np.sum(prediction.network.is_active & prediction.network.is_modelled)):
        expected = prediction.coming[365].mean.sum()
        shown = f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"
        run.say(f"Forecast {shown} failures in the next 365 days on {count(n_assets, 'asset')}")
    else:
        run.say("Skipped forecast: no asset in service has a lifetime law")
    return outlook


def _outlook(
    history: History, laws: CohortLaws, prediction: Prediction, confidence: float
) -> Outlook:
    cohort_no = history.assets["cohort_no"].to_numpy()
    has_law = np.array([cohort.law is not None for cohort in laws])[cohort_no]
    annual = np.where(has_law & prediction.network.is_active, prediction.coming[365].mean, np.nan)
    multiplier, variation = prediction.multiplier(365)
    low, high = gamma_bounds(multiplier, np.square(multiplier) * variation, confidence)

    centre, deviation = (annual * ratio for ratio in prediction.uncertainty[365])
    variation = variation * np.square(prediction.elasticity(365))
    variance = np.square(centre) * variation + np.square(deviation) * (1 + variation)
    annual_high = np.maximum(gamma_bounds(centre, variance, confidence)[1], annual)
    evidence = np.array([cohort.evidence for cohort in laws])[cohort_no]
    return Outlook(multiplier, low, high, annual, annual_high, evidence)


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
