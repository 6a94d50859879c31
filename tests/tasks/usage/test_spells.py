"""Random records, whose dates often coincide, against a calendar painted day by day."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from schemas.checking import checked
from tests.workspaces import AS_OF, history_of, write

START, N = date(2024, 12, 1), 400
SETTINGS = """
    [usage]
    log_start = 2024-12-03
    find_silences = false
    log_periods = [{ from_on = 2024-12-12, to_on = 2024-12-15, is_covered = false, station = "B" }]
"""


def test_spells_never_overlap_and_hold_just_the_failures_of_observed_days(tmp_path):
    rng = np.random.default_rng(0)

    def days(n, blank=0.0):
        drawn = rng.integers(36, size=n)
        return [None if rng.random() < blank else START + timedelta(int(d)) for d in drawn]

    def ids(n):
        return [f"{i:03}" for i in rng.integers(N, size=n)]

    assets = pl.DataFrame(
        {
            "asset_id": [f"{i:03}" for i in range(N)],
            "asset_type": rng.choice(["rail", "crossing"], N),
            "station": rng.choice(["A", "B"], N),
            "track_id": "T",
            "length_km": 1,
            "installed_on": days(N, 0.3),
            "observed_from": days(N, 0.7),
            "removed_on": days(N, 0.7),
            "prior_mt": [None, None, 50, 0] * (N // 4),
        }
    ).filter((pl.col("installed_on") <= pl.col("removed_on")).fill_null(True))
    failures = pl.DataFrame({"asset_id": ids(4 * N), "failed_on": days(4 * N)})
    renewals = pl.DataFrame({"asset_id": ids(N), "renewed_on": days(N)})
    tonnage = "track_id,period_start,period_end,gross_mt\nT,2024-12-10,2024-12-29,2\n"
    write(tmp_path, SETTINGS, assets=assets, failures=failures, renewals=renewals, tonnage=tonnage)
    history = history_of(tmp_path)
    for table, rows in history.frames():
        checked(table, rows)

    known = history.assets.select("asset_no", "asset_id")
    painted = (
        assets.join(known, on="asset_id")
        .join(pl.date_range(START, AS_OF, eager=True).to_frame("day"), how="cross")
        .filter(
            pl.col("day") >= pl.col("observed_from").fill_null(date(2024, 12, 3)),
            pl.col("day") <= pl.col("removed_on").fill_null(AS_OF),
            ~(pl.col("day").dt.day().is_between(12, 15) & (pl.col("station") == "B")),
        )
    )
    spelt = history.spells.select(
        "asset_no", day=pl.date_ranges("starts_on", "ends_on", closed="left")
    ).explode("day")
    assert sorted(spelt.rows()) == sorted(painted.select("asset_no", "day").rows())
    seen = painted.join(failures, left_on=["asset_id", "day"], right_on=["asset_id", "failed_on"])
    assert (
        sorted(seen["asset_no", "day"].rows()) == history.failures["asset_no", "failed_on"].rows()
    )
    assert (
        history.spells["entry"].diff().filter(history.spells["asset_no"].diff() == 0) >= 0
    ).all()
