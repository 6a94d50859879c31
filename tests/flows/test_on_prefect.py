import asyncio
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest
import yaml
from prefect import flow, get_client
from prefect.flows import load_flow_from_entrypoint
from prefect.states import Running

from flows import graph, pipeline, prefect_tasks
from flows.connection import prefect_for_one_run
from flows.graph import STEPS
from flows.runner import catch_up, close_what_died
from flows.server import Server
from flows.session import start_run
from railcast.cli import main
from railcast.health import examine
from railcast.launch import run_load, run_nightly
from schemas.errors import RailcastError, TransientError
from schemas.settings.operations import ScheduleSettings
from schemas.stored import CACHE
from tasks.declaration import name_of, step
from tasks.publish.alerts import Alerts
from tests.processes import DEADLINE_SECONDS, wait_for
from tests.small_network import write_network
from tests.workspaces import AS_OF, stored, write
from warehouse.run_ledger import record_start
from warehouse.store import open_store
from warehouse.workspace import Workspace


@pytest.fixture(scope="module")
def team_server(tmp_path_factory):
    server = Server(Workspace(tmp_path_factory.mktemp("team")))
    with server.running(for_one_run=True) as running:
        url = running.url
        httpx.get(f"{url}/health", timeout=400, trust_env=False)
        yield {"PREFECT_API_URL": url, "PREFECT_API_AUTH_STRING": server.password}


@pytest.fixture(autouse=True)
def _use_the_team_server(team_server, monkeypatch):
    for name, value in team_server.items():
        monkeypatch.setenv(name, value)


@pytest.mark.parametrize(
    ("fault", "n_tries"), [(TransientError, 3), (RailcastError, 1), (ValueError, 1)]
)
def test_only_a_fault_that_may_pass_is_retried(tmp_path, monkeypatch, fault, n_tries):
    monkeypatch.setattr(prefect_tasks, "_RETRY_DELAYS_SECONDS", [0.01, 0.01])
    tries = []

    @step(writes=(CACHE,))
    def failing(run):
        tries.append(1)
        raise fault("no")

    with (
        prefect_for_one_run(Workspace(write(tmp_path))),
        start_run(tmp_path) as run,
        pytest.raises(fault),
    ):
        flow(lambda: prefect_tasks.StepsAsTasks()(failing, run), name="trial")()
    assert len(tries) == n_tries


def test_a_named_server_is_used_and_a_refused_file_fails_the_flow_run(team_server, tmp_path):
    summary = run_load(write(write_network(tmp_path), mileage="asset_id\nR0\n"))
    assert summary.exit_status == 1 and "mileage.csv" in summary.text
    ((flow_run_id,),) = stored(tmp_path, "SELECT flow_run_id FROM ops.runs")
    (flow_run,) = ask(team_server, "flow_runs/filter", flow_runs={"id": {"any_": [flow_run_id]}})
    assert flow_run["state_type"] == "FAILED" and "mileage.csv" in flow_run["state"]["message"][:99]
    assert not (tmp_path / "store/prefect/prefect.db").exists()


def ask(server, path, **body):
    return httpx.post(
        f"{server['PREFECT_API_URL']}/{path}",
        auth=tuple(server["PREFECT_API_AUTH_STRING"].split(":")),
        json=body,
        timeout=120,
        trust_env=False,
    ).json()


def test_prefect_sees_the_links_and_assets_that_the_steps_declare(team_server, tmp_path):
    run_nightly(write_network(tmp_path), AS_OF)

    def ended():
        found = ask(team_server, "task_runs/filter", flows={"name": {"any_": ["nightly"]}})
        done = [run for run in found if run["state_type"] == "COMPLETED"]
        return len(done) == len(STEPS) and done

    task_runs = wait_for(ended)
    names = {run["id"]: run["name"].rpartition("-")[0] for run in task_runs}
    links = {
        names[run["id"]]: {names[link["id"]] for link in run["task_inputs"].get("wait_for", [])}
        for run in task_runs
    }
    assert links == {one.name: {e.name for e in STEPS if one.needs(e)} for one in STEPS}
    assert "fit" not in links["devices"] and "recommend" in links["rank_stations"]

    def name(resource):
        return resource["prefect.resource.id"].split("/", 3)[3].replace("/", ".")

    written = {name_of(table): one for one in STEPS for table in one.writes}
    for table, writer in written.items():
        resource = {
            "id_prefix": ["railcast://"],
            "labels": {"prefect.resource.name": f"{tmp_path.name}: {table}"},
        }
        only = {
            "event": {"name": ["prefect.asset.materialization.succeeded"]},
            "resource": resource,
        }
        (event,) = wait_for(
            lambda only=only: ask(team_server, "events/filter", filter=only)["events"]
        )
        assert name(event["resource"]) == table
        sources = {name(r) for r in event["related"] if r["prefect.resource.role"] == "asset"}
        assert sources == set(map(name_of, writer.reads)), table


def test_a_wrong_password_for_a_named_server_gets_a_plain_message(tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_API_AUTH_STRING", "admin:wrong")
    with pytest.raises(RailcastError, match="answers 401"):
        run_load(write_network(tmp_path))


def test_each_start_leaves_one_catch_up_run_and_keeps_those_asked_for(tmp_path):
    workspace = Workspace(tmp_path)
    with prefect_for_one_run(workspace), get_client(sync_client=True) as client:
        nightly = client.create_deployment(client.create_flow_from_name("nightly"), name="north")
        client.create_flow_run_from_deployment(nightly, tags=["hand"])
        for _ in range(2):
            asyncio.run(catch_up(nightly, workspace, ScheduleSettings()))
        waiting = [run.tags for run in client.read_flow_runs() if run.deployment_id == nightly]
    assert sorted(waiting) == [["catch-up"], ["hand"]]


def test_prefect_yaml_deploys_every_flow():
    declared = yaml.safe_load((Path(__file__).parents[2] / "prefect.yaml").read_text())
    flows = [load_flow_from_entrypoint(entry["entrypoint"]) for entry in declared["deployments"]]
    assert set(flows) == {getattr(pipeline, name) for name in pipeline.__all__}


def test_a_hung_run_fails_at_its_deadline_and_frees_the_workspace(
    team_server, tmp_path, monkeypatch, receiver
):
    @step(writes=(CACHE,))
    def hanging(run):
        time.sleep(DEADLINE_SECONDS)

    monkeypatch.setattr(graph, "load", lambda run, call: call(hanging, run))
    with pytest.raises(RailcastError, match="timeout_minutes"):
        run_load(write(tmp_path, "[schedule]\ntimeout_minutes = 0.02"))
    ((status, flow_run_id),) = stored(tmp_path, "SELECT status, flow_run_id FROM ops.runs")
    (flow_run,) = ask(team_server, "flow_runs/filter", flow_runs={"id": {"any_": [flow_run_id]}})
    assert (status, flow_run["state_type"]) == ("failed", "FAILED")
    assert ["timeout_minutes" in post["text"] for post in receiver.posts] == [True]
    assert not examine(Workspace(tmp_path)).is_running


@pytest.mark.parametrize("next_start", [run_load, lambda root: close_what_died(Workspace(root))])
def test_a_run_that_died_with_its_host_is_closed_in_prefect_too(tmp_path, receiver, next_start):
    workspace = Workspace(write(tmp_path))
    with prefect_for_one_run(workspace), get_client(sync_client=True) as client:
        dead = client.create_flow_run(pipeline.backfill, state=Running())
        with open_store(workspace) as store:
            record_start(store, AS_OF, "backfill", str(dead.id))
        next_start(tmp_path)
        assert client.read_flow_run(dead.id).state.is_crashed()
    Alerts.of(tmp_path, print).deliver()
    assert ["never ended" in post["text"] for post in receiver.posts] == [True]


def test_no_way_of_deploying_repoints_another_workspaces_deployments(
    team_server, tmp_path, capsys, monkeypatch
):
    ask(team_server, "work_pools/", name="pool", type="process")
    schedule = '[schedule]\ncron = "5 3 * * *"\ntimezone = "Asia/Baku"'
    first, second = (str(write(tmp_path / site / "railcast", schedule)) for site in "ab")
    assert main(["deploy", first, "--pool", "pond"]) == 2
    assert "prefect work-pool create pond" in capsys.readouterr().err
    assert [main(["deploy", first, "--pool", "pool"]) for _ in range(2)] == [0, 0]

    for command in (["deploy", second, "--pool", "pool"], ["serve", second]):
        assert main(command) == 1
        assert f"another workspace, {first}. Give this one its own name" in capsys.readouterr().err
    from_the_checkout = subprocess.run(
        [Path(sys.executable).with_name("prefect"), "--no-prompt", "deploy", "--all"],
        cwd=Path(__file__).parents[2],
        env=os.environ
        | {"RAILCAST_WORKSPACE": second, "RAILCAST_WORK_POOL": "pool", "PREFECT_HOME": second},
        capture_output=True,
        text=True,
    )
    printed = " ".join((from_the_checkout.stdout + from_the_checkout.stderr).split())
    assert from_the_checkout.returncode == 1 and "belongs to another workspace" in printed
    assert main(["deploy", second, "--pool", "pool", "--name", "south"]) == 0

    # The same path on another machine.
    shutil.rmtree(Path(first, "store"))
    monkeypatch.setattr(socket, "gethostname", lambda: "another-machine")
    assert main(["deploy", first, "--pool", "pool"]) == 1

    deployed = ask(team_server, "deployments/filter", work_pools={"name": {"any_": ["pool"]}})
    places = sorted((one["name"], one["parameters"]["directory"]) for one in deployed)
    assert places == [("railcast", first)] * 4 + [("south", second)] * 4
    stays_put = [{"prefect.deployments.steps.set_working_directory": {"directory": "/"}}]
    assert all(one["pull_steps"] == stays_put for one in deployed)
    schedules = [each["schedule"] for one in deployed for each in one["schedules"]]
    assert [(s["cron"], s["timezone"]) for s in schedules] == [("5 3 * * *", "Asia/Baku")] * 2
