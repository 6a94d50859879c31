"""Whether harmless defects, or the length of the register's sections, move the advice.

python -m benchmarks.advice [--seeds N]
"""

import io
from argparse import ArgumentParser
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from railcast.demo.plain_rail import UNTIL, PlainRail, simulate_plain_rail
from railcast.launch import run_nightly
from warehouse.published import open_published

TRACKS = 30
SECTIONS_KM = (1, 0.25, 0.1)
_ADVICE = """
SELECT budget.*, interval_days, due_on - as_of AS days_left
FROM marts.inspection_budget AS budget
JOIN marts.inspection_intervals USING (asset_id, as_of)
LEFT JOIN marts.renewal_plan USING (asset_id, as_of)
ORDER BY asset_id
"""


def advice_on(files: dict[str, pl.DataFrame]) -> pl.DataFrame:
    with TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "inbox").mkdir()
        (root / "railcast.toml").write_text("[forecast]\nbacktest_years = 0\n")
        for name, rows in files.items():
            rows.write_csv(root / "inbox" / f"{name}.csv")
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            run_nightly(root, UNTIL, direct=True)
        with open_published(root / "published") as published:
            return published.frame(_ADVICE)


def with_harmless_defects(rail: PlainRail, seed: int) -> str:
    before = advice_on(rail.files(2))
    after = advice_on(rail.files(2, rail.harmless_defects("40", seed)))
    kept = ((after["interval_days"] / before["interval_days"] - 1).abs() <= 0.15).to_numpy().mean()
    same = after["days_left"].eq_missing(before["days_left"]).to_numpy().mean()
    plans = ("optimal", "current")
    claimed = [after[f"{plan}_service_failures"].to_numpy().sum() for plan in plans]
    true = [rail.true_breaks(after, f"{plan}_interval_days") for plan in plans]
    gains = f"{1 - claimed[0] / claimed[1]:7.1%}  {1 - true[0] / true[1]:5.1%}"
    return f"{kept:9.0%}  {same:8.0%}  {gains}"


def km_due(rail: PlainRail, section_km: float) -> str:
    advice = advice_on(rail.files(section_km))
    now, soon = (advice.filter(pl.col("days_left") <= d)["length_km"].sum() for d in (0, 1826))
    return f"{now:5.1f} /{soon:6.1f}"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    cuts = "  ".join(f"{f'{km:g} km':>13}" for km in SECTIONS_KM)
    print("      with corrugation added              km due now / within five years, by cut")
    print(f"seed  intervals  renewals  claimed   true  {cuts}")
    for seed in range(1, parser.parse_args().seeds + 1):
        rail = simulate_plain_rail(TRACKS, seed)
        due = "  ".join(km_due(rail, km) for km in SECTIONS_KM)
        print(f"{seed:4}  {with_harmless_defects(rail, seed)}  {due}", flush=True)


if __name__ == "__main__":
    main()
