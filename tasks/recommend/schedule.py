"""When each asset was last inspected, and when it is next due."""

from datetime import date

import numpy as np
import polars as pl

from tasks.assemblies import Assemblies
from warehouse.database import Database, sql_file


def tests_of(facts: pl.DataFrame, store: Database, as_of: date) -> pl.DataFrame:
    """Inspecting an assembly inspects its parts, and inspecting all its parts inspects it."""
    places = facts.select(
        "asset_no",
        "asset_id",
        "km_from",
        track_id=pl.when("is_on_track").then("track_id"),
        km_to=pl.coalesce("km_to", "km_from"),
    )
    found = store.frame(sql_file(__file__, "latest"), places=places, as_of=as_of)
    last, gap = np.full(len(facts), -np.inf), np.full(len(facts), np.nan)
    last[found["asset_no"]] = found["last_inspected_on"].to_physical()
    gap[found["asset_no"]] = found["gap_days"].to_numpy()

    assemblies = Assemblies.of(facts)
    last = assemblies.down(np.maximum, last)
    of_leaves = last.copy()
    of_leaves[assemblies.whole] = np.inf
    last = np.maximum(last, assemblies.up(np.minimum, of_leaves))
    day = pl.Series(np.where(np.isfinite(last), last, np.nan), nan_to_null=True)
    # A log with holes overstates the gaps, so it counts only where it shows more frequent tests.
    tested_days = np.fmin(assemblies.down(np.fmin, gap), facts["current_days"].to_numpy())
    return pl.DataFrame(
        {"last_inspected_on": day.cast(pl.Int32).cast(pl.Date), "tested_days": tested_days}
    )


def due_dates(as_of: date) -> dict[str, pl.Expr]:
    """An asset never inspected is due now, unless it is new or its whole type goes unrecorded."""
    last, interval = pl.col("last_inspected_on"), pl.duration(days="interval_days")
    first_due = pl.col("installed_on") + interval
    is_recorded = last.is_not_null().any().over("asset_type")
    is_new = (first_due >= as_of).fill_null(False)
    return {
        "next_due_on": pl.coalesce(
            last + interval, pl.when(is_recorded).then(pl.max_horizontal(first_due, as_of))
        ),
        "is_overdue": pl.coalesce(last + interval < as_of, pl.when(is_recorded).then(~is_new)),
    }
