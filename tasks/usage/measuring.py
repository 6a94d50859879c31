"""Puts observation, gross usage and axle loads together as a History."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import date, timedelta

import duckdb
import numpy as np
import polars as pl

from schemas.frames.history import ASSETS
from schemas.settings import Settings
from tasks.history import History
from tasks.usage.accumulation import accumulate
from tasks.usage.equivalence import Equivalence
from tasks.usage.meters import Meters
from tasks.usage.observation import Log, observe
from tasks.usage.positions import Positions
from tasks.usage.register import read_assets, with_cohorts
from tasks.usage.register_columns import read_attributes
from tasks.usage.spectra import Spectra, read_spectra, weighed_months
from warehouse.database import Database, sql_file


@contextmanager
def measuring(
    store: Database, settings: Settings, as_of: date, *, with_plans: bool
) -> Iterator[tuple[History, Log]]:
    """Within the block, the tables `usage.*` hold what was known at the end of `as_of`."""
    months = weighed_months(store, as_of)
    store.execute("ATTACH ':memory:' AS usage")
    try:
        with store.for_another_thread() as twin, ThreadPoolExecutor(1) as aside:
            spectra = aside.submit(read_spectra, twin, as_of, months)
            log = observe(store, settings, as_of)
            accumulate(store, as_of)
            history = _history(store, settings, as_of, log, spectra.result(), with_plans)
        yield history, log
    finally:
        with suppress(duckdb.Error):
            store.execute("DETACH usage")


def _history(
    store: Database, settings: Settings, as_of: date, log: Log, spectra: Spectra, with_plans: bool
) -> History:
    assets, new_no = read_assets(store, settings, as_of)
    assets, cohorts = with_cohorts(store, assets, settings.usage.rails_per_km)

    def renumbered(rows: pl.DataFrame) -> pl.DataFrame:
        return rows.with_columns(asset_no=new_no.gather(rows["asset_no"])).drop_nulls("asset_no")

    meters = Meters(store)
    positions = Positions(meters, assets, Equivalence(meters, settings, spectra, cohorts, assets))
    spells = renumbered(store.frame("FROM usage.spells").sort("asset_no", "starts_on"))
    spells = positions.of_spells(spells)
    failures = renumbered(store.frame(sql_file(__file__, "counted")))
    failures = failures[np.repeat(np.arange(len(failures)), failures["count"])].drop("count")
    failures = positions.of_failures(failures, spells, log.year_ends)
    plans = sql_file(__file__, "planned_renewals")
    planned = renumbered(store.frame(plans, as_of=as_of, with_plans=with_plans))
    next_planned = planned.unique("asset_no", keep="first").rename(
        {"renewed_on": "planned_renewal_on"}
    )
    is_observed_today = (pl.col("left_at") == as_of + timedelta(days=1)) & (log.end is not None)
    assets = (
        positions.of_assets(spells, failures)
        .join(next_planned, on="asset_no", how="left", maintain_order="left")
        .with_columns(
            is_observed_today=is_observed_today,
            observed_from=pl.when(log.end is not None).then("observed_from"),
        )
        .select(ASSETS.names)
    )
    return History(
        as_of=as_of,
        log_end=log.end,
        assets=assets,
        cohorts=cohorts,
        failures=failures,
        year_marks=positions.year_marks(spells, log.year_ends),
        recent_axle_mix=_expected_mix(settings, spectra, assets),
        spells=spells,
        planned_renewals=planned,
        attributes=renumbered(read_attributes(store, settings.forecast.risk_factors)),
        year_ends=log.year_ends,
    )


def _expected_mix(settings: Settings, spectra: Spectra, assets: pl.DataFrame) -> pl.DataFrame:
    if (load := settings.usage.future_axle_load_t) is None:
        return spectra.recent_mix()
    tracks = assets["track_id"].drop_nulls().unique().sort().extend_constant(None, 1)
    return tracks.to_frame().with_columns(axle_load_t=float(load), tonnes=1.0)
