"""One `railcast serve`, which the tests use in turn and the last one stops."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import psutil
import pytest

from flows.runner import has_missed_a_run
from flows.session import start_run
from railcast.health import examine
from schemas.settings.operations import ScheduleSettings
from tests.processes import DEADLINE_SECONDS, is_alive, started, wait_for, with_own_modules
from tests.receiver import receiving
from tests.small_network import HTML, write_network
from tests.workspaces import RAILCAST, query, railcast
from warehouse.workspace import Workspace

ENDED = ("COMPLETED", "FAILED", "CRASHED", "CANCELLED")


class Served:
    def __init__(self, root, process, log, receiver):
        self.root, self.process, self.log, self.receiver = root, process, log, receiver
        wait_for(lambda: "Serving nightly/north" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        self.ui = re.search(r"http://127\.0\.0\.1:\d+", log.read_text())[0]
        self.password = (root / "store/prefect/password").read_text().strip()
        auth = tuple(self.password.split(":"))
        self.api = httpx.Client(base_url=f"{self.ui}/api", auth=auth, timeout=120, trust_env=False)
        self.client_environment = os.environ | {
            "PREFECT_API_URL": f"{self.ui}/api",
            "PREFECT_API_AUTH_STRING": self.password,
            "PREFECT_HOME": str(root.with_name("client")),
        }

    def find(self, what, **filters):
        return self.api.post(f"/{what}/filter", json=filters).raise_for_status().json()

    def ended_runs(self, **filters):
        return self.find("flow_runs", flow_runs={"state": {"type": {"any_": ENDED}}, **filters})

    def running_runs(self):
        running = {"state": {"type": {"any_": ["RUNNING"]}}}
        return self.find("flow_runs", flow_runs=running, flows={"name": {"any_": ["nightly"]}})

    def trigger(self, flow, **parameters):
        deployment = self.api.get(f"/deployments/name/{flow}/north").json()["id"]
        body = {"parameters": parameters}
        created = self.api.post(f"/deployments/{deployment}/create_flow_run", json=body).json()
        return wait_for(lambda: self.ended_runs(id={"any_": [created["id"]]}), every=2)[0]

    def artifact(self, flow_run):
        wanted = {"flow_run_id": {"any_": [flow_run["id"]]}, "type": {"any_": ["markdown"]}}
        return self.find("artifacts", artifacts=wanted)[0]["data"]


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serve")
    root = with_own_modules(write_network(folder / "north", '[schedule]\ncron = "* * * * *"'))
    log, environment = folder / "log", os.environ | {"HOME": str(folder)}
    with receiving() as receiver:
        environment |= {"RAILCAST_WEBHOOK_URL": receiver.url, "no_proxy": "127.0.0.1"}
        command = (RAILCAST, "serve", ".", "--port", 0)
        with started(*command, log=log, cwd=root, env=environment) as process:
            yield Served(root, process, log, receiver)


def test_the_missed_night_is_caught_up_and_then_the_schedule_fires(served):
    def scheduled():
        return [run for run in served.ended_runs() if run["auto_scheduled"]]

    fired = wait_for(scheduled, every=2)[0]
    served.api.post(f"/deployments/{fired['deployment_id']}/pause_deployment").raise_for_status()
    (caught_up,) = served.ended_runs(tags={"all_": ["catch-up"]})
    assert [caught_up["state_type"], fired["state_type"]] == ["COMPLETED"] * 2, (
        served.log.read_text()
    )
    first, second = sorted([caught_up, fired], key=lambda run: run["start_time"])
    assert first["end_time"] <= second["start_time"]
    assert query(served.root, "FROM ops.runs WHERE status = 'succeeded'").height >= 2
    assert served.artifact(fired).startswith("````\n") and HTML in served.artifact(fired)


def test_a_run_can_be_triggered_with_prefects_own_command(served):
    command = [Path(sys.executable).with_name("prefect"), "deployment", "run", "what-if/north"]
    environment = served.client_environment
    subprocess.run([*command, "-p", "axle_load_t=25", "--tag", "hand"], env=environment, check=True)
    (by_hand,) = wait_for(lambda: served.ended_runs(tags={"all_": ["hand"]}), every=2)
    assert by_hand["state_type"] == "COMPLETED", served.log.read_text()
    assert (served.root / "what-if/axles-25t/railcast.duckdb").exists()


def test_the_documented_flow_of_a_team_triggers_a_night_and_fails_when_that_is_killed(
    served, tmp_path
):
    page = (Path(__file__).parents[2] / "docs/operations.md").read_text(encoding="utf-8")
    script = with_own_modules(tmp_path) / "etl.py"
    script.write_text(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0])
    at_rest, log = set(served.process.children()), tmp_path / "log"
    with started(sys.executable, script, log=log, env=served.client_environment) as team:
        assert wait_for(lambda: team.poll() is not None or served.running_runs(), every=0.1)
        for run_process in set(served.process.children()) - at_rest:
            run_process.kill()
        assert team.wait(DEADLINE_SECONDS) == 1 and "railcast ended as Crashed" in log.read_text()
    wait_for(lambda: any("Its process died" in post["text"] for post in served.receiver.posts))
    assert "Its process died" in examine(Workspace(served.root)).last_night["message"]


def test_a_users_error_fails_the_run_plainly(served):
    failed = served.trigger("nightly", stations=["Alatt"])
    assert failed["state_type"] == "FAILED"
    assert 'Did you mean "Alat"?' in served.artifact(failed)

    def log():
        return str(served.find("logs", logs={"flow_run_id": {"any_": [failed["id"]]}}))

    wait_for(lambda: "Finished in state Failed" in log())
    assert "Traceback" not in log()


def test_the_api_needs_the_password_and_listens_on_loopback_only(served):
    assert served.api.post("/flow_runs/filter", auth=None).status_code == 401
    assert served.api.post("/flow_runs/filter", auth=("admin", "guess")).status_code == 401
    assert "<html" in served.api.get(served.ui, auth=None, follow_redirects=True).text
    family = [served.process, *served.process.children(recursive=True)]
    listening = set()
    for member in family:
        with suppress(psutil.NoSuchProcess):
            found = member.net_connections()
            listening |= {each.laddr.ip for each in found if each.status == psutil.CONN_LISTEN}
    assert listening == {"127.0.0.1"}
    assert (served.root / "store/prefect/password").stat().st_mode & 0o077 == 0


def test_it_stops_cleanly_with_no_process_left(served):
    family = served.process.children(recursive=True)
    served.process.send_signal(signal.SIGTERM)
    assert served.process.wait(DEADLINE_SECONDS) == 0
    assert family and wait_for(lambda: not any(map(is_alive, family)))
    output = served.log.read_text()
    assert served.password not in output and "Traceback" not in output
    assert not served.root.with_name(".prefect").exists()


def test_a_port_in_use_gets_a_plain_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = railcast("serve", write_network(tmp_path), "--port", taken.getsockname()[1])
    assert done.returncode == 1 and "Choose another with --port" in done.stderr


def test_a_night_is_missed_only_if_nothing_ran_since_it_was_due(tmp_path):
    (tmp_path / "inbox").mkdir()
    workspace, now = Workspace(tmp_path), datetime.now(UTC)
    schedule = ScheduleSettings(cron=f"0 {(now.hour + 12) % 24} * * *")
    assert has_missed_a_run(workspace, schedule, now)
    with start_run(tmp_path, as_of=now.date()):
        pass
    assert not has_missed_a_run(workspace, schedule, now + timedelta(hours=10))
    assert has_missed_a_run(workspace, schedule, now + timedelta(hours=13))
