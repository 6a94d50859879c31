"""Axle-load spectra per track and month: tonnes carried at each load of a fine grid."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import BoolArray, IntArray
from warehouse.database import Database, sql_file

_STEP_T = 0.25
LOADS_T = np.arange(0, 60 + _STEP_T, _STEP_T)


@dataclass(frozen=True)
class Spectra:
    """Row i of `grams` is the month `months[i]`, which are in order of track and time."""

    tracks: pl.Series
    track_no: IntArray
    month_no: IntArray
    grams: sparse.csr_array

    @property
    def months(self) -> pl.DataFrame:
        first_days = self.month_no.astype("datetime64[M]").astype("datetime64[D]")
        return pl.DataFrame({"track_id": self.tracks.gather(self.track_no), "month": first_days})

    def first_year(self) -> sparse.csr_array:
        first = np.searchsorted(self.track_no, self.track_no)
        return self._by_track(self.month_no < self.month_no[first] + 12)

    def latest_year(self) -> sparse.csr_array:
        last = np.searchsorted(self.track_no, self.track_no, side="right") - 1
        return self._by_track(self.month_no > self.month_no[last] - 12)

    def recent_mix(self) -> pl.DataFrame:
        """Each track's latest year, then the whole network's, with no track_id."""
        latest = self.latest_year()
        mix = sparse.vstack([latest, sparse.csr_array(latest.sum(axis=0)[None])]).tocoo()
        return pl.DataFrame(
            {
                "track_id": self.tracks.extend_constant(None, 1).gather(mix.row),
                "axle_load_t": LOADS_T[mix.col],
                "tonnes": mix.data / 1e6,
            }
        )

    def _by_track(self, chosen: BoolArray) -> sparse.csr_array:
        rows = np.flatnonzero(chosen)
        shape = (len(self.tracks), len(self.track_no))
        picker = sparse.csr_array((np.ones(len(rows)), (self.track_no[rows], rows)), shape=shape)
        return (picker @ self.grams).sorted_indices()


def read_spectra(store: Database, as_of: date) -> Spectra:
    days = store.frame(sql_file("usage/weighed_days"), as_of=as_of)
    months = days.unique("row").sort("row")
    grams = sparse.csr_array((len(months), len(LOADS_T)))
    for batch in store.batches(
        "SELECT row, axle_load_t, axle_load_t * axles * 1e6 AS grams FROM core.axle_loads "
        "JOIN days USING (track_id, measured_on) WHERE axle_load_t > 0",
        days=days,
    ):
        grams += _on_grid(batch, grams.shape)
    return Spectra(
        months["track_id"].unique(maintain_order=True),
        months["track_no"].to_numpy(),
        months["month_no"].to_numpy(),
        grams,
    )


def _on_grid(bins: pl.DataFrame, shape: tuple[int, int]) -> sparse.csr_array:
    """Share each bin between its two neighbours on the grid, which keeps its mean load."""
    row, grams = bins["row"].to_numpy(), bins["grams"].to_numpy()
    place = np.round(bins["axle_load_t"].to_numpy() / _STEP_T, 6)
    below = np.minimum(place.astype(np.int32), len(LOADS_T) - 2)
    upper_share = place - below
    # Whole grams add up exactly, in whatever order the rows come.
    shared = np.round(np.concatenate([grams * (1 - upper_share), grams * upper_share]))
    cells = (np.concatenate([row, row]), np.concatenate([below, below + 1]))
    return sparse.csr_array((shared, cells), shape=shape)
