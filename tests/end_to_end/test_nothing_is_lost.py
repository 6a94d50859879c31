import os
import resource
import shutil
import signal
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from railcast.status import describe_status
from tests.small_network import write_network
from tests.workspaces import AS_OF, assert_same_results, query, railcast, results, run, write
from warehouse.database import Database
from warehouse.store import open_store
from warehouse.workspace import Workspace

YESTERDAY = date(2024, 12, 30)
LEDGER = (
    "SELECT file, status, rows_read, rows_loaded, rows_rejected, rows_superseded "
    "FROM ops.files ORDER BY ALL"
)


@pytest.fixture(scope="module")
def yesterday(tmp_path_factory):
    """Published results, and an inbox with a corrected file and a new one."""
    root = write(
        write_network(tmp_path_factory.mktemp("yesterday")),
        "[forecast]\nbacktest_years = 1",
        assets_devices="asset_id,asset_type,design\nD,device,X\n",
        components="design,block,component,quantity,failure_rate_per_1e6h\nX,b,relay,2,5\n",
    )
    run(root, YESTERDAY)
    with (root / "inbox" / "failures.csv").open("a", encoding="utf-8") as log:
        log.write("R3,2023-05-05\nR3,never\n")
    write(root, axle_loads="track_id,measured_on,axle_load_t,axles\nT,2023-06-01,25,400\n")
    return root, results(root)


@pytest.fixture(scope="module")
def clean(yesterday, tmp_path_factory):
    root = shutil.copytree(yesterday[0], tmp_path_factory.mktemp("clean") / "w")
    run(root)
    return results(root), query(root, LEDGER)


@pytest.fixture
def root(yesterday, tmp_path):
    return shutil.copytree(yesterday[0], tmp_path / "w")


def assert_the_next_run_completes(root, clean):
    assert run(root).exit_status == 0
    assert_same_results(results(root), clean[0])
    assert query(root, LEDGER).equals(clean[1])


@pytest.mark.parametrize(
    ("place", "n"),
    [
        ("ingest", 15),
        ("validate", 8),
        ("usage", 8),
        ("fit", 3),
        ("forecast", 2),
        ("backtest", 2),
        ("rail_states", 2),
        ("devices", 2),
        ("axle_loads", 1),
        ("recommend", 3),
        ("rank_stations", 2),
        ("publish", 12),
        ("rename", 2),
    ],
)
def test_a_run_killed_in_any_step_leaves_whole_results_and_the_next_completes(
    root, yesterday, clean, place, n
):
    script = Path(__file__).with_name("killed_run.py")
    killed = subprocess.run([sys.executable, script, root, str(AS_OF), place, str(n)], check=False)
    assert killed.returncode == -signal.SIGKILL
    day = query(root, "SELECT max(as_of) FROM marts.asset_status").item()
    assert_same_results(results(root), yesterday[1] if day == YESTERDAY else clean[0])
    assert "INTERRUPTED" in describe_status(Workspace(root))
    assert_the_next_run_completes(root, clean)


def test_a_reader_holding_the_published_file_neither_blocks_a_run_nor_sees_it(root, clean):
    days = "SELECT DISTINCT as_of FROM marts.failure_forecast"
    with Database(root / "published" / "railcast.duckdb", read_only=True) as reader:
        assert railcast("run", root, "--direct", "--as-of", AS_OF).returncode == 0
        assert reader.rows(days) == [{"as_of": YESTERDAY}]
    assert_same_results(results(root), clean[0])


def test_a_second_run_at_the_same_time_exits_with_a_clear_message(root):
    with open_store(Workspace(root)):
        second = railcast("run", root, "--direct")
        assert "A run is in progress" in describe_status(Workspace(root))
    assert (second.returncode, "Another run is using" in second.stderr) == (1, True)


def test_a_run_refuses_a_huge_file_and_publishes_within_2_gb_of_address_space(root, clean):
    with (root / "inbox" / "axle_loads_huge.csv").open("wb") as sparse_file:
        sparse_file.truncate(30 * 10**9)

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])

    capped = railcast("run", root, "--direct", "--as-of", AS_OF, preexec_fn=limit_memory)
    assert (capped.returncode, capped.stderr) == (1, "")
    assert "max_file_mb" in capped.stdout
    assert_same_results(results(root), clean[0])


@pytest.mark.parametrize("most_bytes", [20_000, 600_000])
def test_a_disk_that_fills_loses_nothing(root, yesterday, clean, most_bytes):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    starved = railcast("run", root, "--direct", "--as-of", AS_OF, preexec_fn=limit_files)
    assert starved.returncode == 1
    assert "is full. Nothing is lost" in starved.stderr
    assert "Traceback" not in starved.stderr
    assert_same_results(results(root), yesterday[1])
    assert_the_next_run_completes(root, clean)
