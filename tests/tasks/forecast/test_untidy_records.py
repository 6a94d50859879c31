"""Whatever a small register and log hold, the tables pass their checks and the sums hold."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from flows import graph
from flows.session import start_run
from tasks.fit.step import fit
from tasks.forecast.step import forecast
from tasks.usage.step import measure
from tests.workspaces import AS_OF, write

SETTINGS = '[forecast]\nrisk_factors = ["grade", "maker"]\n[usage]\nafter_failure = { %s = "%s" }'
TYPES = ["rail", "crossing", "turnout", "pipe", "machine"]


def untidy(root, seed):
    rng = np.random.default_rng(seed)
    n, m = rng.choice([6, 30, 90]), rng.choice([5, 60, 400])

    def days(size, first, last):
        return [
            date(2020, 1, 1) + timedelta(int(d))
            for d in rng.integers(365 * first, 365 * last, size)
        ]

    def some(values, share):
        return [value if rng.random() < share else None for value in values]

    km = rng.integers(0, 8, n) * 1.0
    assets = pl.DataFrame(
        {
            "asset_id": range(n),
            "asset_type": rng.choice(TYPES, n),
            "design": rng.choice(["a", "a", "a", "b"], n),
            "station": rng.integers(0, 4, n),
            "track_id": rng.integers(0, 4, n),
            "km_from": km,
            "km_to": km + rng.choice([0.001, 0.5, 1], n),
            "installed_on": some(days(n, -20, 5), 0.7),
            "removed_on": some(days(n, 3, 5), 0.15),
            "grade": some(rng.choice([0, 1, 2, 5, 1e6], n).tolist(), 0.8),
            "maker": some(rng.choice(list("xyz"), n).tolist(), 0.8),
        }
    )
    failures = {
        "asset_id": (n * rng.random(m) ** 3).astype(int),
        "failed_on": days(m, rng.choice([0, 4]), 5),
        "count": rng.choice([1, 1, 1, 9], m),
    }
    renewed = pl.DataFrame({"asset_id": rng.integers(0, n, 8), "renewed_on": days(8, 0, 9)})
    tonnage = pl.DataFrame({"track_id": [0, 1, 2], "gross_mt": [40, 5, 0]})
    return write(
        root,
        SETTINGS % (rng.choice(TYPES), rng.choice(["repaired", "replaced"])),
        assets=assets,
        failures=pl.DataFrame(failures),
        renewals=renewed.with_columns(is_planned=pl.col("renewed_on") > AS_OF),
        tonnage=tonnage.join(pl.DataFrame({"year": range(2020, 2025)}), how="cross"),
    )


@pytest.mark.parametrize("seed", range(3))
def test_forecasts_are_finite_and_grow_with_the_horizon_and_stay_near_the_record(tmp_path, seed):
    with start_run(untidy(tmp_path, seed), as_of=AS_OF, say=lambda line: None) as run:
        graph.load(run)
        history = measure(run.store, run.settings, AS_OF)
        outlook = forecast(run, history, fit(run, history))
    expected = outlook.expected[~np.isnan(outlook.annual_failures)]
    assert np.isfinite(expected).all()
    assert (np.diff(expected, axis=1) >= 0).all()
    years = max((AS_OF - history.failures["failed_on"].min()).days / 365, 1)
    assert expected[:, -1].sum() < 5 * 4 * (len(history.failures) / years + len(history.assets) / 5)
