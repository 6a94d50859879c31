"""Each station's defects by family, against the synthetic demo's truth for the next year.

    python -m benchmarks.defect_families [--seeds N]

The error is the root mean square over stations and families. The two plain mixes share out the
same forecast, so the comparison is of the mix alone. No relaying is planned, as in the truth.
"""

import io
from argparse import ArgumentParser
from contextlib import redirect_stderr, redirect_stdout
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from railcast.demo import write_demo
from railcast.demo.records import simulate_railway
from railcast.launch import run_nightly
from warehouse.database import Database

STATIONS, UNTIL = 24, date(2025, 12, 31)

_SCORES = """
WITH true_defects AS (
    SELECT station, defect_family, sum(defects) AS true_defects
    FROM truth JOIN marts.asset_status USING (asset_id) GROUP BY ALL
),
rows AS (
    SELECT
        true_defects,
        rail_km * defects_per_km_year AS pooled,
        true_defects / rail_km BETWEEN defects_per_km_year_lo AND defects_per_km_year_hi AS is_held,
        sum(rail_km * defects_per_km_year) OVER station AS forecast,
        forecast * n_defects / sum(n_defects) OVER station AS own,
        forecast * sum(n_defects) OVER family / sum(n_defects) OVER () AS network
    FROM marts.rail_defect_risks JOIN true_defects USING (station, defect_family)
    WINDOW station AS (PARTITION BY station), family AS (PARTITION BY defect_family)
)
SELECT
    sqrt(avg((pooled - true_defects) ^ 2)) AS pooled_error,
    sqrt(avg((own - true_defects) ^ 2)) AS own_mix_error,
    sqrt(avg((network - true_defects) ^ 2)) AS network_mix_error,
    sum(pooled) / sum(true_defects) AS total_over_truth,
    avg(is_held::INT) AS within_bounds
FROM rows
"""


def score(root: Path, seed: int) -> pl.DataFrame:
    write_demo(root, stations=STATIONS, seed=seed, until=UNTIL)
    renewals, settings = root / "inbox" / "renewals.synthetic.csv", root / "railcast.toml"
    pl.read_csv(renewals).filter(~pl.col("is_planned")).write_csv(renewals)
    settings.write_text(
        settings.read_text().replace("[forecast]", "[forecast]\nbacktest_years = 0")
    )
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        run_nightly(root, UNTIL, direct=True)
    truth = simulate_railway(STATIONS, seed, UNTIL).truth
    truth = truth.drop("track_id", "km_from", "km_to", "mt_per_day").unpivot(
        index="asset_id", variable_name="defect_family", value_name="defects"
    )
    with Database(root / "published" / "railcast.duckdb", read_only=True) as published:
        return published.frame(_SCORES, truth=truth)


def main() -> None:
    parser = ArgumentParser(description="Score the mix of defect families on the demo.")
    parser.add_argument("--seeds", type=int, default=5)
    scores = []
    for seed in range(1, parser.parse_args().seeds + 1):
        with TemporaryDirectory() as folder:
            scores.append(score(Path(folder), seed))
    for name, values in pl.concat(scores).to_dict().items():
        print(f"{name:18} {values.mean():.3f}  ({values.min():.3f} to {values.max():.3f})")


if __name__ == "__main__":
    main()
