"""Turns gross tonnage into the tonnage at the reference axle load that does the same damage."""

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import FloatArray, IntArray
from schemas.settings import Settings
from tasks.axle_damage import damage_per_tonne
from tasks.usage.meters import Meters, day_numbers, ranges
from tasks.usage.spectra import LOADS_T, Spectra


class Equivalence:
    """For each meter and fatigue curve, a broken line from gross to equivalent readings.

    A weighed month's spectrum holds until the next. Earlier traffic takes the track's first
    weighed year, and a track with no weighings the network's recent mix.
    """

    def __init__(
        self,
        meters: Meters,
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
        track_no, n_knots, mix_no, self._reading = _knots(meters, spectra)
        self._mix_no, self._span = mix_no, 2 * np.abs(self._reading).max(initial=0) + 1
        self._key = np.repeat(np.arange(len(n_knots)) * self._span, n_knots) + self._reading
        last = np.cumsum(n_knots) - 1
        first = last - n_knots + 1
        self._first_knot, self._last_knot = first[self._meter], last[self._meter]
        # Only the excess over gross is summed, so a factor of 1 changes no digit.
        mixes = self._mean_damage(spectra.grams, spectra.first_year(), network)
        self._over_one = np.ascontiguousarray(mixes.T) - 1
        steps = np.diff(self._reading)
        steps[last[:-1]] = 0
        self._excess = np.zeros((len(self._over_one), len(mix_no)))
        for excess, over_one in zip(self._excess, self._over_one, strict=True):
            if over_one.any():
                np.cumsum(over_one[mix_no[:-1]] * steps, out=excess[1:])
                excess -= np.repeat(excess[first], n_knots)

        if (future_load := settings.usage.future_axle_load_t) is None:
            recent = self._mean_damage(latest, network)
            self.future_factor = recent[track_no[self._meter], self._curve]
        else:
            at_load = [np.interp(future_load, LOADS_T, curve) for curve in self._damage.T]
            self.future_factor = np.array(at_load)[self._curve]

    def convert(self, reading: FloatArray, asset_no: IntArray | slice = slice(None)) -> FloatArray:
        """The equivalent of each asset's gross reading. Only differences have a meaning."""
        found = np.searchsorted(self._key, self._meter[asset_no] * self._span + reading, "right")
        knot = np.clip(found - 1, self._first_knot[asset_no], self._last_knot[asset_no])
        curve = self._curve[asset_no]
        since_knot = self._over_one[curve, self._mix_no[knot]] * (reading - self._reading[knot])
        return np.asarray(reading + self._excess[curve, knot] + since_knot)

    def _mean_damage(self, *mixes: sparse.csr_array) -> FloatArray:
        total = np.concatenate([mix.sum(axis=1) for mix in mixes])[:, None]
        excess = np.vstack([mix @ (self._damage - 1) for mix in mixes])
        return np.asarray(1 + excess / np.where(total > 0, total, 1))


def _knots(meters: Meters, spectra: Spectra) -> tuple[IntArray, IntArray, IntArray, FloatArray]:
    """Each meter's weighed track and number of knots, and each knot's mix and gross reading.

    A meter opens with a knot for all earlier time, and has one for each weighed month. Mixes are
    numbered: the weighed months, then each track's first year, then the network's.
    """
    n_tracks = len(spectra.tracks)
    numbers = dict(zip(spectra.tracks, range(n_tracks), strict=True))
    track_no = meters.track_id.replace_strict(numbers, default=n_tracks, return_dtype=pl.Int64)
    track = track_no.fill_null(n_tracks).to_numpy()
    n_months = np.bincount(spectra.track_no, minlength=n_tracks + 1)
    n_knots, first_month = n_months[track] + 1, (np.cumsum(n_months) - n_months)[track]
    opening = np.cumsum(n_knots) - n_knots
    mix_no = ranges(first_month - 1, n_knots)
    mix_no[opening] = first_month
    days = np.append(day_numbers(spectra.months["month"]), 0)
    reading = meters.read(np.repeat(np.arange(len(track)), n_knots), days[mix_no])
    reading[opening[n_knots == 1]] = 0
    mix_no[opening] = len(spectra.track_no) + track
    return track, n_knots, mix_no, reading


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
