"""Writes the demo's workspace."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from railcast.demo import papers
from railcast.demo.records import simulate_railway
from railcast.demo.settings import settings_text
from railcast.demo.traffic import axle_histograms
from schemas.errors import UsageError
from warehouse.workspace import Workspace

NOTE_NAME = "SYNTHETIC.txt"
NOTE = """\
This workspace was written by `railcast demo` ({stations} stations, seed {seed}, up to {until}).

inbox/*.synthetic.csv is simulated: no station, asset or failure in it exists. These things are
planted in it, for the report to find (some only in a network of eight stations or more):
- Ore trains with 25 t axles run on track 1 of line L01, and of every sixth line after.
- Four rails have broken on section S003-T2-R4 at Samplewick in the last 60 days.
- The loop at Fauxbridge and the machine at Testhaven have missed their inspections. The loop has
  been walked, but a walk is no ultrasonic test.
- Stations differ in their families of defects. Shamfield and every fourth station after it have
  much corrugation, which breaks no rail.
- Rails fail more on sharp curves (radius_m), when Sham Rolling made them (maker), and in winter.
- Turnouts have faults of their own, most in winter. A repair leaves them as old as they were.
- Rail sections and some crossings were renewed before they failed, and more relaying is planned.
- The derailment detectors at Fablebury fail far more often than their parts list predicts.
- One stretch in 50 lacks half a year of tonnage, and some old rails have no date of laying.
- Five rows are mistyped.

inbox/*.published.csv holds two published tables:
- failure_counts: E. K. Manafov, "Assessment of operational reliability and forecast of failures
  of rails at railway stations" (Bilajari station).
- components: E. I. Khidirov, "Determination of the reliability of rolling stock derailment
  control devices", Journal of Transport 2(4), 2025.
"""

SOURCES_NOTE = """
# Each `railcast demo` simulates the whole history anew, so its files replace the earlier ones.
"""
SOURCE = """
[[sources]]
files = "{dataset}.synthetic.csv"
dataset = "{dataset}"
mode = "replace"
"""

# Each is a copy of the dataset's first row, with these cells mistyped.
MISTAKES = {
    "failures": (
        {"failure_id": "F-typo-1", "failed_on": "2023-02-31"},
        {"failure_id": "F-typo-2", "asset_id": "S999-T9-P9", "track_id": None, "km": None},
    ),
    "tonnage": ({"track_id": "S001-T9", "gross_mt": "-3.2"},),
    "axle_loads": ({"axle_load_t": "22.5.0"},),
    "mileage": ({"read_on": None},),
}


def write_demo(directory: Path, *, stations: int, seed: int, until: date) -> None:
    """Write every dataset into `directory`/inbox, with about ten years of log up to `until`."""
    workspace = Workspace(directory)
    _refuse_real_data(workspace)
    railway = simulate_railway(stations, seed, until)
    rng = np.random.default_rng(seed)
    synthetic = railway.datasets | {
        "axle_loads": axle_histograms(railway.traffic, rng),
        "life_data": _bench_test(rng),
    }
    inbox = workspace.inbox
    inbox.mkdir(parents=True, exist_ok=True)
    note = NOTE.format(stations=stations, seed=seed, until=until)
    (directory / NOTE_NAME).write_text(note, encoding="utf-8")
    if not workspace.settings_file.exists():
        sources = "".join(SOURCE.format(dataset=dataset) for dataset in synthetic)
        settings = settings_text(railway.traffic) + SOURCES_NOTE + sources
        workspace.settings_file.write_text(settings, encoding="utf-8")
    for dataset, rows in synthetic.items():
        _with_mistakes(dataset, rows).write_csv(inbox / f"{dataset}.synthetic.csv")
    papers.bilajari_curve().write_csv(inbox / "failure_counts.published.csv")
    papers.detector_parts_list().write_csv(inbox / "components.published.csv")


def _refuse_real_data(workspace: Workspace) -> None:
    holds_data = workspace.store.exists() or any(workspace.inbox.glob("*"))
    if holds_data and not (workspace.root / NOTE_NAME).exists():
        raise UsageError(
            f"{workspace.root} already holds data, and the demo would mix synthetic rows into it. "
            "Name a new folder."
        )


def _bench_test(rng: np.random.Generator) -> pl.DataFrame:
    """Sixty point motors with Weibull lives, run until the test stops."""
    lives, stop = 900_000 * rng.weibull(2.2, 60), 800_000
    return pl.DataFrame(
        {
            "cohort": "point motor bench test",
            "usage": np.minimum(lives, stop).round().astype(int),
            "failed": lives < stop,
            "unit": "throws",
        }
    )


def _with_mistakes(dataset: str, rows: pl.DataFrame) -> pl.DataFrame:
    text = rows.cast(pl.String)
    wrong = [text.row(0, named=True) | cells for cells in MISTAKES.get(dataset, ())]
    return pl.concat([text, pl.DataFrame(wrong, schema=text.schema)])
