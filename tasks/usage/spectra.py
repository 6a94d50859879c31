"""Axle-load spectra per track and month: tonnes carried at each load of a fine grid."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl
from scipy import sparse

from railmath.arrays import BoolArray, IntArray
from warehouse.database import Database, sql_file

_STEP_T = 0.25
LOADS_T = np.arange(0, 60 + _STEP_T, _STEP_T)


@dataclass(frozen=True)
class Spectra:
    """Row i of `grams` is row i of `months`, as `weighed_months` gives them."""

    months: pl.DataFrame
    tracks: pl.Series
    track_no: IntArray
    month_no: IntArray
    grams: sparse.csr_array

    def first_year(self) -> sparse.csr_array:
        first = np.searchsorted(self.track_no, self.track_no)
        return self._by_track(self.month_no < self.month_no[first] + 12)

    @cached_property
    def latest_year(self) -> sparse.csr_array:
        last = np.searchsorted(self.track_no, self.track_no, side="right") - 1
        return self._by_track(self.month_no > self.month_no[last] - 12)

    def recent_mix(self) -> pl.DataFrame:
        """Each track's latest year, then the whole network's, with no track_id."""
        latest = self.latest_year
        mix = sparse.vstack([latest, sparse.csr_array(latest.sum(axis=0)[None])]).tocoo()
        return pl.DataFrame(
            {
                "track_id": self.tracks.extend_constant(None, 1).gather(mix.row),
                "axle_load_t": LOADS_T[mix.col],
                "tonnes": mix.data / 1e6,
            }
        )

    def _by_track(self, chosen: BoolArray) -> sparse.csr_array:
        # Indices of the same width as those of `grams`, or the product would copy it.
        rows = np.flatnonzero(chosen).astype(np.int32)
        tracks = self.track_no[rows].astype(np.int32)
        shape = (len(self.tracks), len(self.track_no))
        picker = sparse.csr_array((np.ones(len(rows)), (tracks, rows)), shape=shape)
        return (picker @ self.grams).sorted_indices()


def weighed_months(store: Database, as_of: date) -> pl.DataFrame:
    """A row for each track and month with weighings, in order, and numbered by `row`."""
    return store.frame(sql_file(__file__, "weighed_months"), as_of=as_of)


def read_spectra(store: Database, as_of: date, months: pl.DataFrame) -> Spectra:
    grams = sparse.csr_array((len(months), len(LOADS_T)))
    for days in store.batches(sql_file(__file__, "weighed_days"), months=months, as_of=as_of):
        rows = days["row"].to_numpy()
        in_month = (np.ones(len(rows)), (rows, np.arange(len(rows), dtype=np.int32)))
        added = sparse.csr_array(in_month, shape=(len(months), len(rows))) @ _on_grid(days)
        grams = grams + added if grams.nnz else added
    grams.sort_indices()
    return Spectra(
        months,
        months["track_id"].unique(maintain_order=True),
        months["track_no"].to_numpy(),
        months["month_no"].to_numpy(),
        grams,
    )


def _on_grid(days: pl.DataFrame) -> sparse.csr_array:
    """Share each bin between its two neighbours on the grid, which keeps its mean load."""
    loads_t, axles = (days[name].explode().to_numpy() for name in ("loads_t", "axles"))
    # A scale's stray reading under one step counts as one step, so that no load is zero.
    place = np.maximum(np.round(loads_t / _STEP_T, 6), 1)
    cells = np.empty((len(place), 2), np.int32)
    cells[:, 0] = np.minimum(place, len(LOADS_T) - 2)
    cells[:, 1] = cells[:, 0] + 1
    # Whole grams add up exactly, in whatever order the rows come.
    grams = np.empty((len(place), 2))
    total = np.rint(loads_t * axles * 1e6)
    grams[:, 1] = np.rint(total * (place - cells[:, 0]))
    grams[:, 0] = total - grams[:, 1]
    ends = np.append(0, 2 * np.cumsum(days["axles"].list.len().to_numpy())).astype(np.int32)
    return sparse.csr_array((grams.ravel(), cells.ravel(), ends), shape=(len(days), len(LOADS_T)))
