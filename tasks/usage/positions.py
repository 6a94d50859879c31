"""Puts gross usage, axle loads and failures together as a History."""

from datetime import date

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray, IntArray
from schemas.settings import Settings
from tasks.history import History
from tasks.usage.accumulation import Log
from tasks.usage.equivalence import Equivalence
from tasks.usage.lives import split_into_lives
from tasks.usage.register import read_assets, with_cohorts
from tasks.usage.spectra import Spectra
from warehouse.database import Database


def assemble(
    store: Database, settings: Settings, as_of: date, log: Log, spectra: Spectra
) -> History:
    assets, new_no = read_assets(store)
    assets, cohorts = with_cohorts(store, assets, settings.usage.rails_per_km)
    failures = store.frame("SELECT * EXCLUDE (estimated) FROM usage.failures ORDER BY ALL")
    failures = failures.with_columns(asset_no=new_no.gather(failures["asset_no"]))
    equivalence = Equivalence(store, settings, spectra, cohorts, assets)
    origin = equivalence.convert(assets["origin_reading"].to_numpy())
    share = assets["share"].to_numpy()

    def position(reading: ArrayLike, asset_no: IntArray | slice = slice(None)) -> FloatArray:
        travelled = equivalence.convert(np.asarray(reading), asset_no) - origin[asset_no]
        return np.maximum(share[asset_no] * travelled, 0)

    entry, end, now = (position(assets[f"{at}_reading"]) for at in ("entry", "exit", "now"))
    end = np.maximum(end, entry)
    meter = assets["meter_no"].to_numpy()
    year_marks = np.empty((len(assets), len(log.year_ends) + 1), order="F")
    yearly = store.frame(
        "SELECT reading FROM usage.readings WHERE purpose = 'year' ORDER BY day DESC, meter_no"
    )
    for k, readings in enumerate(yearly["reading"].to_numpy().reshape(len(log.year_ends), -1)):
        year_marks[:, k] = np.clip(position(readings[meter]), entry, end)
    year_marks[:, 0], year_marks[:, -1] = end, entry

    assets = assets.with_columns(
        entry=entry,
        exit=end,
        now=now,
        age=now - position(assets["unit_reading"]),
        annual_equivalent_usage=pl.col("annual_usage") * equivalence.future_factor,
    ).drop("^.*_reading$", "share", "meter_no")
    owner = failures["asset_no"].to_numpy()
    year_starts = np.array(log.year_ends[:0:-1], dtype="datetime64[D]")
    failures = failures.with_columns(
        position=np.clip(position(failures["reading"], owner), entry[owner], end[owner]),
        years_back=len(year_starts)
        - np.searchsorted(year_starts, failures["failed_on"].to_numpy(), side="right"),
    ).drop("reading")
    lives, failure_age = split_into_lives(assets, failures)
    failures = failures.with_columns(age=failure_age)
    mix = _expected_mix(settings, spectra, assets)
    return History(as_of, log.end, assets, cohorts, failures, lives, year_marks, mix)


def _expected_mix(settings: Settings, spectra: Spectra, assets: pl.DataFrame) -> pl.DataFrame:
    if (load := settings.usage.future_axle_load_t) is None:
        return spectra.recent_mix()
    tracks = assets["track_id"].drop_nulls().unique().sort().extend_constant(None, 1)
    return tracks.to_frame().with_columns(axle_load_t=float(load), tonnes=1.0)
