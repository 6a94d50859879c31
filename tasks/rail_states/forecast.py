"""Brings each station's rail states to its forecast, and to its own mix of families."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.defects.grids import running_mean
from railmath.defects.mix import Mix
from railmath.forecasting.pooling import sum_by
from schemas.results.forecasts import HORIZONS_DAYS
from tasks.defect_mix import DefectMix
from tasks.outlook import Outlook
from tasks.rail_states.outlook import DAYS, MEASURES, STATES
from tasks.rail_states.rails import Rails

HORIZONS = np.array([0, *HORIZONS_DAYS])
NEXT_YEAR = HORIZONS_DAYS.index(365)
_AT = np.searchsorted(DAYS, HORIZONS)


@dataclass(frozen=True)
class StationForecast:
    """By station.

    Attributes:
        defects: In 365 days, at the mean rate up to each of `HORIZONS`. NaN with no forecast.
        variation: The variance of that rate over its square.
        logged: The coded defects of each family.
    """

    defects: FloatArray
    variation: FloatArray
    mix: Mix
    logged: IntArray


def station_forecast(rails: Rails, outlook: Outlook, mix: DefectMix) -> StationForecast:
    asset_no, station = (rails.sections[name].to_numpy() for name in ("asset_no", "station"))
    row, expected = np.searchsorted(mix.asset_no, asset_no), outlook.expected[asset_no]
    defects, logged = (
        np.column_stack([sum_by(station, column) for column in values.T])
        for values in (expected * 365 / HORIZONS[1:], mix.logged[row, :-1])
    )
    variation = np.zeros(len(defects))
    np.fmax.at(variation, station, outlook.station_variation[asset_no])
    weight = np.nan_to_num(expected[:, NEXT_YEAR]) + 1e-100
    return StationForecast(
        np.column_stack([defects[:, 0], defects]),
        variation,
        mix.coded[row].of_stations(station, weight),
        logged.astype(np.int64),
    )


def per_defect(
    figures: list[FloatArray], forecast: StationForecast
) -> tuple[dict[str, FloatArray], FloatArray]:
    """Each measure for one defect a year, by station, scenario, family and horizon.

    With them come the stations' defects: the forecast's, or with none the cohorts'.

    Rates are means up to a horizon. Rails in a state are those on its day, so they follow that
    day's defects, which stand to the mean as the cohort's do.
    """
    on_the_day = figures[MEASURES.index("defects")][:, :1]
    mean = running_mean(on_the_day, DAYS)[..., _AT]
    on_the_day = on_the_day[..., _AT]
    rise = _ratio(on_the_day.sum(axis=2, keepdims=True), mean.sum(axis=2, keepdims=True))
    measures = {
        name: _ratio(values[..., _AT], on_the_day) * rise
        if name in STATES
        else _ratio(running_mean(values, DAYS)[..., _AT], mean)
        for name, values in zip(MEASURES, figures, strict=True)
    }
    return measures, np.where(np.isnan(forecast.defects), mean.sum(axis=(1, 2)), forecast.defects)


def _ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    return top / np.where(bottom > 0, bottom, np.inf)
