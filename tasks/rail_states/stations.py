"""The results for each station, per rail and per km."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.pooling import sum_by
from railmath.forecasting.quantiles import gamma_bounds
from schemas.settings import Settings
from schemas.settings.states import Scenario
from tasks.defect_mix import mix_evidence
from tasks.rail_states.evidence import RANKS, in_words, prevailing
from tasks.rail_states.forecast import HORIZONS, NEXT_YEAR, StationForecast, per_defect
from tasks.rail_states.model import RailModel
from tasks.rail_states.outlook import RATES, STATES, look_ahead
from tasks.rail_states.rails import Rails

_SIDES = ("", "_lo", "_hi")


class StationTables:
    """Each figure is defects forecast × the station's mix × what one defect of a family brings."""

    def __init__(
        self,
        rails: Rails,
        model: RailModel,
        forecast: StationForecast,
        scenarios: Sequence[Scenario],
        settings: Settings,
    ) -> None:
        self._names, self._scenarios = rails.stations, pl.Series([s.name for s in scenarios])
        self._model, self._forecast, self._settings = model, forecast, settings
        self._station, self._cohort, self._size, km = (
            rails.sections[name].to_numpy() for name in ("station", "cohort", "size", "km")
        )
        self._km, self._rails = sum_by(self._station, km), sum_by(self._station, self._size)
        self._per_defect, self._defects = per_defect(look_ahead(rails, model, scenarios), forecast)

    def scenarios(self, evidence: IntArray) -> pl.DataFrame:
        """The rows of marts.rail_scenarios. `evidence` is each cohort's."""
        errors = self._model.family_errors()
        totals = {name: self._total(name, errors.get(name)) for name in (*STATES, *RATES)}
        columns = {
            f"{name}_per_km_year{side}": values / self._km[:, None, None]
            for name in RATES
            for side, values in zip(_SIDES, totals[name], strict=False)
        }
        # A short section with a long record can be forecast more open defects than it has rails.
        defective = totals["degraded"][0] + totals["limit"][0]
        rails = np.maximum(self._rails[:, None, None], defective)
        columns["sound_probability"] = 1 - defective / rails
        for name in STATES:
            for side, values in zip(_SIDES, totals[name], strict=True):
                columns[f"{name}_probability{side}"] = np.minimum(values / rails, 1)

        station, scenario, horizon = np.indices(defective.shape).reshape(3, -1)
        return pl.DataFrame(
            {name: values.ravel() for name, values in columns.items()}
        ).with_columns(
            station=self._names.gather(station),
            scenario=self._scenarios.gather(scenario),
            horizon_days=HORIZONS[horizon],
            rail_km=self._km[station],
            evidence=in_words(self._prevailing(evidence)[station]),
        )

    def risks(self) -> pl.DataFrame:
        """The rows of marts.rail_defect_risks."""
        forecast, families, states = (
            self._forecast,
            self._model.graph.families,
            self._settings.states,
        )
        per_km = (self._defects[:, 1 + NEXT_YEAR] / self._km)[:, None]
        defects, variation = per_km * forecast.mix.share, forecast.variation[:, None]
        variance = defects**2 * variation + per_km**2 * forecast.mix.variance * (1 + variation)
        low, high = gamma_bounds(defects, variance, self._settings.confidence)
        stops = defects * self._per_defect["limit_entries"][:, 0, :, 1 + NEXT_YEAR]
        station, family = np.indices(stops.shape).reshape(2, -1)
        total = stops.sum(axis=1, keepdims=True)
        share = stops / np.where(total > 0, total, np.nan)
        evidence = mix_evidence(forecast.logged.sum(axis=1), states.min_defects)
        return pl.DataFrame(
            {
                "station": self._names.gather(station),
                "defect_family": pl.Series([f.name for f in families]).gather(family),
                "can_break": pl.Series([states.can_break(f) for f in families]).gather(family),
                "rail_km": self._km[station],
                "n_defects": forecast.logged.ravel(),
                "defects_per_km_year": defects.ravel(),
                "defects_per_km_year_lo": low.ravel(),
                "defects_per_km_year_hi": high.ravel(),
                "limit_entries_per_km_year": stops.ravel(),
                "risk_share": pl.Series(share.ravel(), nan_to_null=True),
                "evidence": evidence.gather(station),
            }
        ).with_columns(risk_rank=pl.col("risk_share").rank("min", descending=True).over("station"))

    def _total(self, measure: str, log_error: FloatArray | None) -> tuple[FloatArray, ...]:
        """By station, scenario and horizon. Given the errors by cohort and family, bounds too."""
        mix, values = self._forecast.mix, self._per_defect[measure]
        defects, variation = self._defects[:, None], self._forecast.variation[:, None, None]
        mean = np.einsum("sf,scfh->sch", mix.share, values)
        if log_error is None:
            return (defects * mean,)
        weighted = self._size * log_error[self._cohort].T
        error = (
            np.column_stack([sum_by(self._station, row) for row in weighted]) / self._rails[:, None]
        )
        # Families borrow their intensities from each other, so their errors add in full.
        variance = np.einsum("sf,scfh->sch", mix.share * error, values) ** 2
        variance += np.einsum("sf,scfh->sch", mix.spread, (values - mean[:, :, None]) ** 2)
        variance = defects**2 * (mean**2 * variation + variance * (1 + variation))
        return defects * mean, *gamma_bounds(defects * mean, variance, self._settings.confidence)

    def _prevailing(self, by_cohort: IntArray) -> IntArray:
        rank = by_cohort[self._cohort]
        return prevailing([sum_by(self._station, self._size * (rank == r)) for r in RANKS])
