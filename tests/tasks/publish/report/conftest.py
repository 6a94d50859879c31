import shutil
from datetime import timedelta

import polars as pl
import pytest

from railcast.demo import write_demo
from tests.tasks.publish.report.reader import (
    DESKTOP,
    ODD_DESIGN,
    ODD_ID,
    ODD_STATIONS,
    ODD_TRACK,
    Reader,
)
from tests.workspaces import AS_OF, run, write

QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not on PATH, so the report is not opened in a browser")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def tab(browser):
    return Reader(browser.new_page())


@pytest.fixture
def open_report(tab):
    """Opens a report, and fails the test if the page logs an error or asks for anything."""
    tab.complaints.clear()
    tab.requests.clear()
    tab.resize(DESKTOP)
    yield tab.open
    assert tab.complaints == []
    assert set(tab.requests) <= {tab.url}


@pytest.fixture(scope="session")
def network(tmp_path_factory):
    """The demo, run once, with names that would do harm if they were taken for code."""
    root = tmp_path_factory.mktemp("network")
    write_demo(root, stations=len(ODD_STATIONS), seed=1, until=AS_OF)
    for path in (root / "inbox").glob("*.csv"):
        rows = pl.read_csv(path, infer_schema=False, glob=False)
        if "station" in rows.columns:
            names = rows["station"].unique(maintain_order=True)
            rows = rows.with_columns(pl.col("station").replace(names, ODD_STATIONS))
        rows.with_columns(
            pl.col("^design$").replace("UKSPS", ODD_DESIGN),
            pl.col("^block$").replace("receiver", ODD_ID),
            pl.col("^asset_id$").replace("S001-T1-R1", ODD_ID),
            pl.col("^track_id$").replace("L01-T1", ODD_TRACK),
            pl.col("^maker$").replace("Sham Rolling", ODD_DESIGN),
            pl.col("^axle_load_t$").replace("22.5.0", ODD_STATIONS[0]),
        ).write_csv(path)
    settings = root / "railcast.toml"
    one_year = settings.read_text().replace("[forecast]\n", "[forecast]\nbacktest_years = 1\n")
    settings.write_text(one_year)
    run(root)
    return root


@pytest.fixture(scope="session")
def report(network):
    return network / "published" / "report.html"


@pytest.fixture(scope="session")
def log_alone(tmp_path_factory):
    """Four years of rail defects by track and km, and of turnout faults by station only."""
    rails = [
        {
            "failed_on": AS_OF - timedelta(days=9 * n),
            "station": ODD_STATIONS[n * 7 % 20 // 10],
            "track_id": (ODD_TRACK, ODD_TRACK, "2")[n % 3],
            "km": n * 7 % 20 + n % 9 / 10,
            "defect_code": ODD_ID,
        }
        for n in range(160)
    ]
    turnouts = [
        {"failed_on": AS_OF - timedelta(days=30 * n), "station": "=1+1", "asset_type": "turnout"}
        for n in range(48)
    ]
    root = tmp_path_factory.mktemp("log_alone")
    log = pl.DataFrame(rails + turnouts, infer_schema_length=None)
    run(write(root, "[forecast]\nbacktest_years = 1\n", failures=log))
    return root
