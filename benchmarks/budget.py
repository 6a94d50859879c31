"""Replays the demo network's rail defects against the base intervals and against the budget plan.

The plan is made two years before the end of the log. The defects that came after it, which it never
saw, are then replayed one by one with the simulator's true delay time and that period's tonnage.

    python -m benchmarks.budget [--stations N] [--seeds N]
"""

import io
from argparse import ArgumentParser
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from railcast.demo import truth, write_demo
from railcast.demo.records import simulate_railway
from railcast.demo.truth import Floats
from railcast.launch import run_nightly
from warehouse.database import Database

PLANNED_ON, UNTIL = date(2023, 12, 31), date(2025, 12, 31)
REPLAYS = 4000

_LATER_DEFECTS = """
WITH traffic AS (
    SELECT track_id, sum(gross_mt) / sum(period_end - period_start + 1) AS daily_mt
    FROM tonnage WHERE period_start > $day GROUP BY track_id
)
SELECT daily_mt, current_interval_days, optimal_interval_days
FROM failures
JOIN traffic USING (track_id)
JOIN marts.asset_status AS section
    ON section.track_id = failures.track_id AND km >= km_from AND km < km_to
JOIN marts.inspection_budget AS plan ON plan.asset_id = section.asset_id
WHERE failed_on > $day
ORDER BY failure_id
"""


@dataclass(frozen=True)
class Outcome:
    """The plan's figures over those of the base intervals."""

    defects: int
    breaks: float
    predicted_breaks: float
    test_km: float


def breaks_among(between_mt: Floats, rng: np.random.Generator) -> float:
    """Mean count of these defects that break before one of their tests finds them."""
    shape = (REPLAYS, len(between_mt))
    breaks_at = truth.DELAY_SCALE_MT * rng.weibull(truth.DELAY_SHAPE, shape)
    test_at, is_hidden = rng.random(shape) * between_mt, np.ones(shape, bool)
    while (is_tested := is_hidden & (test_at < breaks_at)).any():
        is_hidden &= ~(is_tested & (rng.random(shape) < truth.DETECTION_PROBABILITY))
        test_at += between_mt
    return float(is_hidden.sum() / REPLAYS)


def replay(root: Path, stations: int, seed: int) -> Outcome:
    write_demo(root, stations=stations, seed=seed, until=UNTIL)
    with (root / "railcast.toml").open("a") as settings:
        settings.write("\n[forecast]\nbacktest_years = 0\n")
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        run_nightly(root, PLANNED_ON, direct=True)
    log = simulate_railway(stations, seed, UNTIL).datasets
    with Database(root / "published" / "railcast.duckdb", read_only=True) as published:
        defects = published.frame(
            _LATER_DEFECTS, day=PLANNED_ON, failures=log["failures"], tonnage=log["tonnage"]
        )
        plan = published.frame("FROM marts.inspection_budget").select(pl.col(pl.Float64).sum())
    rng = np.random.default_rng(seed)
    base, planned = (
        breaks_among((defects["daily_mt"] * defects[f"{name}_interval_days"]).to_numpy(), rng)
        for name in ("current", "optimal")
    )
    predicted, test_km = (
        plan[f"optimal_{name}"].item() / plan[f"current_{name}"].item()
        for name in ("service_failures", "test_km")
    )
    return Outcome(len(defects), planned / base, predicted, test_km)


def main() -> None:
    parser = ArgumentParser(description="Replay the demo's defects against the budget plan.")
    parser.add_argument("--stations", type=int, default=24)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    print("seed  defects  fewer breaks  predicted  test-km")
    for seed in range(1, args.seeds + 1):
        with TemporaryDirectory() as folder:
            found = replay(Path(folder), args.stations, seed)
        print(
            f"{seed:4}  {found.defects:7}  {1 - found.breaks:12.1%}  "
            f"{1 - found.predicted_breaks:9.1%}  {found.test_km:7.1%}"
        )


if __name__ == "__main__":
    main()
