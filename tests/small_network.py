"""A network that runs in a moment, with stations named to break whatever handles them as code."""

import re
from datetime import date, timedelta
from pathlib import Path

import polars as pl

from tests.workspaces import AS_OF, run, write

HTML, SQL, PATH, FORMULA = "<b>Bakı</b> ```", "x'); DROP TABLE ops.runs; --", "../../up", "=1+1"
STATIONS = ("Alat", HTML, SQL, PATH, FORMULA)
# Short enough that no other rule binds, so a test can set the advised interval.
BASE_DAYS = 4


def write_network(root, settings="", base_days=None, moved=None, more_failures=()):
    """Rail sections R0 to R9, two a station. `base_days` and `moved` change some, by their id."""
    ids = [f"R{n}" for n in range(10)]
    assets = pl.DataFrame(
        {
            "asset_id": ids,
            "asset_type": "rail",
            "design": "R65",
            "station": [(moved or {}).get(id, STATIONS[n // 2]) for n, id in enumerate(ids)],
            "track_id": "T",
            "km_from": range(10),
            "km_to": range(1, 11),
            "installed_on": date(2020, 1, 1),
            "base_interval_days": [(base_days or {}).get(id, BASE_DAYS) for id in ids],
        }
    )
    failed = [ids[n * n % 7] for n in range(30)] + list(more_failures)
    days = [date(2024, 12, 1) - timedelta(days=53 * n % 1700) for n in range(len(failed))]
    return write(
        root,
        f"[forecast]\nbacktest_years = 0\n{settings}",
        assets=assets,
        failures=pl.DataFrame({"asset_id": failed, "failed_on": days}),
        tonnage=pl.DataFrame({"track_id": "T", "year": range(2020, 2025), "gross_mt": 20}),
    )


def two_nights(root):
    """Run twice, with an interval shortened in between."""
    run(write(write_network(root), inspections="track_id,inspected_on\nT,2024-12-31\n"))
    run(write_network(root, base_days={"R0": 2}), AS_OF + timedelta(days=1))
    return root


def example_queries():
    page = (Path(__file__).parents[1] / "docs/bi.md").read_text(encoding="utf-8")
    return re.findall(r"```sql\n(.*?)```", page, re.DOTALL)
