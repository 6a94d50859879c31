import json
import shutil
from datetime import UTC, datetime, timedelta

import pytest

from flows.session import start_run
from railcast.cli import main
from railcast.health import examine
from railcast.launch import run_load
from schemas.errors import RailcastError
from tests.workspaces import run, stored, write
from warehouse.database import Database
from warehouse.run_ledger import record_start
from warehouse.store import open_store
from warehouse.workspace import Workspace

NOW = datetime.now(UTC)


@pytest.fixture(scope="module")
def good_night(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("good"), assets="asset_id,asset_type\nA,crossing\n")
    run(root, NOW.date())
    return root


@pytest.fixture
def root(good_night, tmp_path):
    return shutil.copytree(good_night, tmp_path / "w")


@pytest.fixture
def status(root, capsys):
    def command(*flags):
        capsys.readouterr()
        return main(["status", str(root), *flags]), capsys.readouterr().out

    return command


def fail_a_night(root):
    with pytest.raises(RailcastError), start_run(root):
        raise RailcastError("The disk caught fire.")


def test_after_a_good_night_the_workspace_is_healthy(status):
    exit_status, printed = status("--json", "--check")
    state = json.loads(printed)
    assert (exit_status, state["is_healthy"], state["problems"]) == (0, True, [])
    assert state["published_as_of"] == str(NOW.date())
    assert state["last_night"]["status"] == "succeeded"
    assert datetime.fromisoformat(state["last_night"]["started_at"]) >= NOW.replace(microsecond=0)


def test_a_later_load_hides_no_failed_night_even_while_it_runs(root, status):
    fail_a_night(root)
    run_load(root, direct=True)
    assert status("--check")[0] == 1
    exit_status, printed = status()
    assert exit_status == 0 and "FAILED: The disk caught fire." in printed
    with start_run(root, kind="load"):
        state = json.loads(status("--json")[1])
    assert state["is_running"] and "The disk caught fire." in state["problems"][0]


def test_a_night_that_failed_before_its_first_step_is_in_the_ledger(root, status):
    write(root, "confidance = 0.8")
    with pytest.raises(RailcastError):
        run(root)
    write(root, "")
    exit_status, printed = status("--check")
    assert exit_status == 1 and "FAILED" in printed and "confidance" in printed


def test_a_run_that_died_is_closed_and_reported_at_the_next_start(root, status, receiver):
    with open_store(Workspace(root)) as store:
        record_start(store, NOW.date(), "nightly")
    assert status("--check")[0] == 1
    for _ in range(2):
        run_load(root, direct=True)
    (post,) = receiver.posts
    assert post["event"] == "run_failed" and "never ended" in post["text"]
    assert stored(root, "SELECT message FROM ops.runs WHERE status = 'interrupted'") == [
        (post["message"],)
    ]


@pytest.mark.parametrize(("hours", "is_healthy"), [(27, True), (29 + 24, False)])
def test_a_night_that_never_came_is_unhealthy(root, hours, is_healthy):
    problems = examine(Workspace(root), NOW + timedelta(hours=hours)).problems
    assert any("No night has run" in problem for problem in problems) != is_healthy


def test_a_weekly_schedule_is_healthy_all_week(root):
    write(root, f'[schedule]\ncron = "0 0 * * {NOW.isoweekday()}"')
    assert examine(Workspace(root), NOW + timedelta(days=6)).problems == []
    assert len(examine(Workspace(root), NOW + timedelta(days=8)).problems) == 2


def test_a_run_past_its_deadline_is_unhealthy(root):
    with start_run(root):
        assert examine(Workspace(root)).problems == []
        assert "past its deadline" in examine(Workspace(root), NOW + timedelta(hours=6)).problems[0]


def test_what_would_stop_the_next_night_is_unhealthy(root, status):
    with Database(root / "store/warehouse.duckdb"):
        assert "open in another program" in status()[1]
    write(root, "confidance = 0.8")
    (root / "published/railcast.duckdb").write_text("damaged")
    exit_status, printed = status("--check")
    assert exit_status == 1 and "confidance" in printed and "cannot be opened" in printed


def test_a_night_that_was_locked_out_of_the_ledger_is_unhealthy_until_the_next(root, status):
    with Database(root / "store/warehouse.duckdb", read_only=True), pytest.raises(RailcastError):
        run(root)
    assert "could not start" in status()[1]
    with start_run(root):
        pass
    assert status("--check")[0] == 0
