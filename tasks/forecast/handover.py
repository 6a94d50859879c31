"""The Outlook of a prediction."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.combining import elasticity
from railmath.forecasting.quantiles import gamma_bounds
from tasks.cohort_laws import CohortLaws
from tasks.forecast.ages import age_by_the_records
from tasks.forecast.network import members
from tasks.forecast.prediction import Prediction
from tasks.history import History
from tasks.outlook import Outlook


def outlook_of(
    history: History, laws: CohortLaws, prediction: Prediction, confidence: float
) -> Outlook:
    cohort_no, network = history.assets["cohort_no"].to_numpy(), prediction.network
    is_forecast = laws.has_law[cohort_no]
    blank = np.where(is_forecast & network.is_active, 1.0, np.nan)
    annual = blank * prediction.coming[365].mean
    multiplier, variation = prediction.multiplier(365)
    # It is stated on the asset's own cohort's law and usage, whatever the forecast put in for them.
    traffic = prediction.traffic_over_guess
    rows = np.flatnonzero(is_forecast & ((prediction.ages.law_no != cohort_no) | (traffic != 1)))

    def hazard_ahead(of: History, law_no: IntArray) -> FloatArray:
        pace = of.assets["annual_equivalent_usage"].to_numpy()
        return laws.hazard(
            law_no[rows], (prediction.ages.in_place(of, laws) + pace / 2)[rows] + 1e-6
        )

    used = traffic[rows] * hazard_ahead(prediction.history, prediction.ages.law_no)
    stated = hazard_ahead(history, cohort_no)
    multiplier[rows] *= np.clip(used / np.maximum(stated, 1e-300), 1e-6, 1e6)
    low, high = gamma_bounds(multiplier, np.square(multiplier) * variation, confidence)

    centre, deviation = (annual * ratio for ratio in prediction.uncertainty[365])
    variation = variation * np.square(elasticity(prediction.coming[365]))
    variance = np.square(centre) * variation + np.square(deviation) * (1 + variation)
    annual_high = np.maximum(gamma_bounds(centre, variance, confidence)[1], annual)
    groups = prediction.counts(365, with_chance=False)
    groups = groups.total(members(network.group_no, network.is_active))
    return Outlook(
        *(multiplier, low, high, annual, annual_high),
        evidence=pl.Series([cohort.evidence for cohort in laws]).gather(cohort_no),
        age=age_by_the_records(history, laws),
        station_variation=(groups.variance / np.maximum(groups.mean**2, 1e-300))[network.group_no],
        expected=np.array([blank * coming.mean for coming in prediction.coming.values()]).T,
    )
