"""Runs the SQL that accumulates gross usage."""

from datetime import date

import numpy as np
import polars as pl

from railmath.traffic_steps import MONTHS, level_after_step
from schemas.asset_types import TRACKWORK
from tasks.history import DAYS_PER_YEAR
from warehouse.database import Database, sql_file


def accumulate(store: Database, as_of: date) -> None:
    """Fill the tables `usage.meters`, `spans` and `timeline`, after the observation's."""

    def carry_out(*names: str) -> None:
        for name in names:
            store.execute(
                # A view cannot take parameters.
                sql_file(__file__, f"traffic/{name}").format(as_of=as_of),
                as_of=as_of,
                track_types=list(TRACKWORK),
            )

    carry_out("macros", "pieces", "overlaps", "odometers", "gaps")
    _follow_steps(store)
    carry_out("sites", "meters", "spans", "timeline")


def _follow_steps(store: Database) -> None:
    """Where traffic has moved to a new level, that level is its future."""
    months = store.frame(sql_file(__file__, "traffic/recent_months"), months=MONTHS)
    pieces, row = np.unique(months["piece_no"].to_numpy(), return_inverse=True)
    amount, days = np.zeros((2, len(pieces), MONTHS))
    cell = row, months["months_back"].to_numpy()
    amount[cell], days[cell] = months["amount"], months["days"]
    level = np.round(DAYS_PER_YEAR * level_after_step(amount, days), 7)
    store.execute(
        "UPDATE usage.gaps SET per_year = level, has_step = true FROM steps "
        "WHERE is_last AND piece_no = piece",
        steps=pl.DataFrame({"piece": pieces, "level": level}).drop_nans(),
    )
