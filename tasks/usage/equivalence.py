"""Turns gross tonnage into the tonnage at the reference axle load that does the same damage."""

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import FloatArray, IntArray
from schemas.settings import Settings
from tasks.axle_damage import damage_per_tonne
from tasks.usage.spectra import LOADS_T, Spectra
from warehouse.database import Database, sql_file


class Equivalence:
    """For each meter and fatigue curve, a broken line from gross to equivalent readings.

    A weighed month's spectrum holds until the next. Earlier traffic takes the track's first
    weighed year, and a track with no weighings the network's recent mix.
    """

    def __init__(
        self,
        store: Database,
        settings: Settings,
        spectra: Spectra,
        cohorts: pl.DataFrame,
        assets: pl.DataFrame,
    ) -> None:
        self._damage, curve_of_cohort = _damage_curves(settings, cohorts)
        self._curve = curve_of_cohort[assets["cohort_no"].to_numpy()]
        self._meter = assets["meter_no"].to_numpy()
        latest = spectra.latest_year
        network = sparse.csr_array(latest.sum(axis=0)[None])
        knots = store.frame(
            sql_file(__file__, "equivalence_knots"),
            months=spectra.months,
            n_months=len(spectra.track_no),
            n_tracks=len(spectra.tracks),
        )
        mixes = self._mean_damage(spectra.grams, spectra.first_year(), network)
        self._factor = mixes[knots["mix_no"].to_numpy()]
        self._reading = knots["reading"].to_numpy()
        meter = knots["meter_no"].to_numpy()
        self._first_knot = np.searchsorted(meter, self._meter)
        self._last_knot = np.searchsorted(meter, self._meter, side="right") - 1
        # Only the excess over gross is summed, so a factor of 1 changes no digit.
        steps = np.diff(self._reading) * (np.diff(meter) == 0)
        self._excess = np.zeros_like(self._factor)
        np.cumsum((self._factor[:-1] - 1) * steps[:, None], axis=0, out=self._excess[1:])
        self._excess -= self._excess[np.searchsorted(meter, meter)]
        self._span = 2 * np.abs(self._reading).max(initial=0) + 1
        self._key = meter * self._span + self._reading

        if (future_load := settings.usage.future_axle_load_t) is None:
            recent = self._mean_damage(latest, network)
            self.future_factor = recent[knots["track_no"].to_numpy()[self._first_knot], self._curve]
        else:
            at_load = [np.interp(future_load, LOADS_T, curve) for curve in self._damage.T]
            self.future_factor = np.array(at_load)[self._curve]

    def convert(self, reading: FloatArray, asset_no: IntArray | slice = slice(None)) -> FloatArray:
        """The equivalent of each asset's gross reading. Only differences have a meaning."""
        found = np.searchsorted(self._key, self._meter[asset_no] * self._span + reading, "right")
        knot = np.clip(found - 1, self._first_knot[asset_no], self._last_knot[asset_no])
        curve = self._curve[asset_no]
        since_knot = (self._factor[knot, curve] - 1) * (reading - self._reading[knot])
        return np.asarray(reading + self._excess[knot, curve] + since_knot)

    def _mean_damage(self, *mixes: sparse.csr_array) -> FloatArray:
        total = np.concatenate([mix.sum(axis=1) for mix in mixes])[:, None]
        excess = np.vstack([mix @ (self._damage - 1) for mix in mixes])
        return np.asarray(1 + excess / np.where(total > 0, total, 1))


def _damage_curves(settings: Settings, cohorts: pl.DataFrame) -> tuple[FloatArray, IntArray]:
    """The distinct curves of damage per tonne as columns, and each cohort's column."""
    kinds = cohorts.select("asset_type", "design", "unit").rows()
    by_kind = {
        (asset_type, design, unit): damage_per_tonne(settings, asset_type, design, LOADS_T)
        if unit == "Mt"
        else np.ones_like(LOADS_T)
        for asset_type, design, unit in set(kinds)
    }
    by_cohort = np.array([by_kind[kind] for kind in kinds]).reshape(-1, len(LOADS_T))
    curves, column = np.unique(by_cohort, axis=0, return_inverse=True)
    return curves.T, column.reshape(-1)
