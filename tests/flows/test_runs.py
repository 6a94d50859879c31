"""`railcast run` gives the same tables directly, through Prefect and on a Dask cluster."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from railcast.cli import main
from tests.processes import DEADLINE_SECONDS, free_port, started, wait_for, with_own_modules
from tests.small_network import write_network
from tests.workspaces import AS_OF, RAILCAST, assert_same_results, railcast, results

DASK = Path(sys.executable).with_name("dask")
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def direct(tmp_path_factory):
    root = with_own_modules(write_network(tmp_path_factory.mktemp("direct")))
    (root / "railcast.toml").unlink()
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = railcast("run", ".", "--as-of", AS_OF, "--direct", cwd=root, env=environment)
    assert done.returncode == 0
    return root, done


@pytest.fixture
def root(direct, tmp_path):
    shutil.copytree(direct[0] / "inbox", tmp_path / "workspace/inbox")
    return with_own_modules(tmp_path / "workspace")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client of a scheduler, and its two workers by name."""
    distributed = pytest.importorskip("distributed", reason="the extra [dask] is not installed")
    folder = tmp_path_factory.mktemp("dask")
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    options = {"cwd": folder, "env": os.environ | {"PREFECT_HOME": str(folder / "workers")}}
    with ExitStack() as stack:

        def start(name, *arguments):
            command = (DASK, *arguments, *ON_LOOPBACK)
            return stack.enter_context(started(*command, log=folder / f"{name}.log", **options))

        start("scheduler", "scheduler", "--port", port)
        worker = ("worker", address, "--no-nanny", "--nthreads", 1, "--local-directory", folder)
        workers = {name: start(name, *worker, "--name", name) for name in "ab"}
        client = stack.enter_context(distributed.Client(address, timeout=DEADLINE_SECONDS))
        client.wait_for_workers(2, DEADLINE_SECONDS)
        yield client, workers


def test_a_direct_run_never_imports_prefect(direct):
    imported = {line.rpartition("|")[2].strip() for line in direct[1].stderr.splitlines()}
    assert "duckdb" in imported and "prefect" not in imported


def test_through_prefect_and_dask_the_tables_are_the_same_though_a_worker_is_killed(
    direct, root, cluster, tmp_path
):
    client, workers = cluster
    profile = tmp_path / "home/.prefect/profiles.toml"
    profile.parent.mkdir(parents=True)
    profile.write_text("not to be read")
    command = (RAILCAST, "run", ".", "--as-of", AS_OF, "--dask", client.scheduler.address)
    log, environment = tmp_path / "run.log", os.environ | {"HOME": str(tmp_path / "home")}
    with started(*command, log=log, cwd=root, env=environment) as running:

        def busy():
            assert running.poll() is None, log.read_text()
            return [address for address, batches in client.processing().items() if batches]

        victim = wait_for(busy, every=0.1)[0]
        workers[client.scheduler_info()["workers"][victim]["name"]].kill()
        assert running.wait(DEADLINE_SECONDS) == 0, log.read_text()

    assert_same_results(results(root), results(direct[0]))
    assert log.read_text().split("\n", 1)[1] == direct[1].stdout.replace(str(direct[0]), str(root))
    assert list(profile.parent.iterdir()) == [profile]
    with closing(sqlite3.connect(root / "store/prefect/prefect.db")) as prefect:
        tasks = prefect.execute("SELECT name FROM task_run WHERE state_type = 'COMPLETED'")
        names = {name.partition("-")[0] for (name,) in tasks}
    assert names >= {
        "ingest",
        "validate",
        "usage",
        "fit",
        "forecast",
        "recommend",
        "publish",
        "batch",
    }


def test_a_direct_run_on_dask_gives_the_same_tables(direct, root, cluster):
    address = cluster[0].scheduler.address
    assert main(["run", str(root), "--as-of", str(AS_OF), "--direct", "--dask", address]) == 0
    assert_same_results(results(root), results(direct[0]))


def test_a_worker_that_looks_in_the_current_folder_first_still_finds_our_steps(root):
    shutil.rmtree(root / "flows")
    subprocess.run([sys.executable, "-c", "import flows.session"], cwd=root, check=True)


def test_a_wrong_dask_address_is_a_usage_error(root, capsys):
    assert main(["run", str(root), "--direct", "--dask", "my cluster"]) == 2
    assert "tcp://host:8786" in capsys.readouterr().err


def test_a_mistyped_setting_is_refused_before_prefect_starts(root, capsys):
    (root / "railcast.toml").write_text('[schedule]\ncron = "at two"')
    assert main(["run", str(root)]) == 2
    assert "schedule.cron" in capsys.readouterr().err
    assert not (root / "store").exists()
