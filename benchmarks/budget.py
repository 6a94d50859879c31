"""Replays the demo's schedule under the budget policy against defects that it never saw.

python -m benchmarks.budget [--stations N] [--seeds N]
"""

import io
from argparse import ArgumentParser
from contextlib import redirect_stderr, redirect_stdout
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from railcast.demo import write_demo
from railcast.demo.records import simulate_railway
from railcast.demo.replay import replay
from railcast.launch import run_nightly
from warehouse.published import open_published

UNTIL = date(2025, 12, 31)


def measure(root: Path, stations: int, seed: int) -> str:
    write_demo(root, stations=stations, seed=seed, until=UNTIL)
    settings = root / "railcast.toml"
    text = settings.read_text().replace("[forecast]\n", "[forecast]\nbacktest_years = 0\n")
    settings.write_text(text.replace("[inspection]\n", '[inspection]\npolicy = "budget"\n'))
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        run_nightly(root, UNTIL, direct=True)
    with open_published(root / "published") as published:
        base = published.frame(
            "SELECT asset_id, current_interval_days AS base_days, interval_days "
            "FROM marts.inspection_budget JOIN marts.inspection_intervals USING (asset_id)"
        )
        schedule = published.frame("FROM marts.inspection_schedule")
        breaks = dict(
            published.frame("SELECT policy, rail_breaks FROM marts.policy_comparison").rows()
        )
    sections = simulate_railway(stations, seed, UNTIL).truth
    found = replay(sections.join(base, "asset_id", maintain_order="left"), schedule)
    claimed = 1 - breaks["budget"] / breaks["base"]
    return f"{found.fewer_breaks:12.1%}  {claimed:7.1%}  {found.test_km:7.1%}"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=24)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    print("seed  fewer breaks  claimed  test-km")
    for seed in range(1, args.seeds + 1):
        with TemporaryDirectory() as folder:
            print(f"{seed:4}  {measure(Path(folder), args.stations, seed)}")


if __name__ == "__main__":
    main()
