"""Times the report of a workspace that has been run: writing it, and opening its main views.

    python -m benchmarks.report WORKSPACE

Writing is set against copying the same results to Parquet, which a run does beside it.
"""

import shutil
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from schemas.settings.loading import load_settings
from tasks.publish.report import write_report
from warehouse.database import Database
from warehouse.publishing import PARQUET, PUBLISHED_TABLES, write_parquet

IS_DRAWN = """() => document.querySelector("main").dataset.address === location.hash
    && !document.querySelector(".chart:not(.js-plotly-plot), .diagram:empty")"""


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    started = clock()
    work()
    return clock() - started


def time_views(report: Path) -> dict[str, float]:
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()

        def show(address: str) -> None:
            page.goto(f"{report.as_uri()}{address}")
            page.wait_for_function(IS_DRAWN, timeout=120_000)

        def first_link(kind: str) -> str:
            return page.locator(f"table a[href^='#/{kind}/']").first.get_attribute("href") or ""

        times = {"front page": seconds(lambda: show("#/"))}
        addresses = {kind: first_link(kind) for kind in ("track", "asset", "station")}
        addresses |= {"plan": "#/plan", "search": "#/search/no such name"}
        return times | {name: seconds(partial(show, to)) for name, to in addresses.items()}


def main(workspace: Path) -> None:
    settings = load_settings(workspace / "railcast.toml")
    with (
        TemporaryDirectory() as folder,
        Database(workspace / "published" / "railcast.duckdb", read_only=True) as results,
    ):
        report = Path(folder) / "report.html"
        (Path(folder) / PARQUET).mkdir()
        copy = partial(write_parquet, results, Path(folder), PUBLISHED_TABLES)
        copying = seconds(copy, time.process_time)
        writing = seconds(lambda: write_report(results, report, settings), time.process_time)
        print(f"Writing: {writing:.1f} s of CPU, {writing / copying:.2f} times the Parquet copies")
        print(f"Size: {report.stat().st_size / 1e6:.1f} MB")
        for name, took in time_views(report).items():
            print(f"Opening {name}: {took:.1f} s")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
