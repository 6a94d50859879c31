"""The results for each station, per rail and per km."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.defects.grids import between
from schemas.results.forecasts import HORIZONS_DAYS
from schemas.settings.states import Scenario
from tasks.rail_states.evidence import RANKS, in_words, prevailing
from tasks.rail_states.model import RailModel
from tasks.rail_states.outlook import DAYS, RATES, StationOutlook
from tasks.rail_states.rails import Rails

_HORIZONS = np.searchsorted(DAYS, [0, *HORIZONS_DAYS])
_NEXT_YEAR = np.searchsorted(DAYS, 365)


class StationTables:
    """Rows for the stations that have rails in service."""

    def __init__(self, rails: Rails, outlook: StationOutlook) -> None:
        self._sections = rails.sections.filter("is_active")
        used, self._station = np.unique(self._sections["station"].to_numpy(), return_inverse=True)
        self.names = rails.stations.gather(used)
        self._km, self._rails = (self._total(name) for name in ("km", "size"))
        self._in_state = outlook.in_state[used]
        self._rates, self._family_rates = (
            _mean_from_now(rates[used]) / self._km[:, None, None, None]
            for rates in (outlook.rates, outlook.family_rates)
        )

    def scenarios(self, scenarios: Sequence[Scenario], evidence: IntArray) -> pl.DataFrame:
        """The rows of marts.rail_scenarios. `evidence` is each cohort's."""
        in_state, rates = self._in_state[:, _HORIZONS], self._rates[:, _HORIZONS]
        station, horizon, scenario = np.indices(rates.shape[:3]).reshape(3, -1)
        degraded, limit = in_state.reshape(-1, 2).T / self._rails[station]
        return pl.DataFrame(
            {
                "station": self.names.gather(station),
                "scenario": pl.Series([s.name for s in scenarios]).gather(scenario),
                "horizon_days": DAYS[_HORIZONS][horizon],
                "rail_km": self._km[station],
                "sound_probability": np.maximum(1.0 - degraded - limit, 0.0),
                "degraded_probability": degraded,
                "limit_probability": limit,
                **{f"{name}_per_km_year": rates[..., k].ravel() for k, name in enumerate(RATES)},
                "evidence": in_words(self._prevailing(evidence)[station]),
            }
        )

    def risks(self, model: RailModel) -> pl.DataFrame:
        """The rows of marts.rail_defect_risks."""
        defects, stops = self._family_rates[:, _NEXT_YEAR].swapaxes(0, 1)
        station, family = np.indices(stops.shape).reshape(2, -1)
        total = stops.sum(axis=1, keepdims=True)
        evidence = np.column_stack([self._prevailing(e) for e in model.entry_evidence.T])
        share = stops / np.where(total > 0, total, np.nan)
        return pl.DataFrame(
            {
                "station": self.names.gather(station),
                "defect_family": pl.Series([f.name for f in model.graph.families]).gather(family),
                "rail_km": self._km[station],
                "defects_per_km_year": defects.ravel(),
                "limit_entries_per_km_year": stops.ravel(),
                "risk_share": pl.Series(share.ravel(), nan_to_null=True),
                "evidence": in_words(evidence),
            }
        ).with_columns(risk_rank=pl.col("risk_share").rank("min", descending=True).over("station"))

    def _total(self, column: str, where: np.ndarray | bool = True) -> FloatArray:
        values = self._sections[column].to_numpy() * where
        return np.bincount(self._station, values).astype(np.float64)

    def _prevailing(self, by_cohort: IntArray) -> IntArray:
        rank = by_cohort[self._sections["cohort"].to_numpy()]
        return prevailing([self._total("size", rank == r) for r in RANKS])


def _mean_from_now(rates: FloatArray) -> FloatArray:
    """The mean up to each of `DAYS`, by the trapezoid rule. Today's is the rate itself."""
    by_day = np.moveaxis(rates, 1, -1)
    so_far = np.cumsum(between(by_day) * np.diff(DAYS), axis=-1)
    return np.moveaxis(np.concatenate([by_day[..., :1], so_far / DAYS[1:]], axis=-1), -1, 1)
