import json
import shutil
from datetime import timedelta

import pytest

from railcast.cli import main
from railcast.health import examine
from railcast.launch import run_load
from schemas.errors import RailcastError, UsageError
from tasks.publish.alerts import Alerts
from tests.processes import free_port
from tests.small_network import BASE_DAYS, HTML, write_network
from tests.workspaces import AS_OF, run, write
from warehouse import history
from warehouse.outbox import Outbox
from warehouse.workspace import Workspace

NEXT_DAY = AS_OF + timedelta(days=1)


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    root = write_network(tmp_path_factory.mktemp("first"))
    run(root)
    return root


@pytest.fixture
def root(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / "north")


def events(receiver):
    return [post["event"] for post in receiver.posts]


def test_a_shortened_interval_outlasts_an_outage_and_is_announced_once(receiver, root):
    receiver.answer = lambda request: 503
    run(write_network(root, base_days={"R2": 2, "R8": 5}), NEXT_DAY)
    assert "1 alert in" in examine(Workspace(root)).problems[-1]
    receiver.answer = lambda request: 200
    run(root, NEXT_DAY)
    (post,) = receiver.posts
    assert (post["event"], post["count"]) == ("intervals_shortened", 1)
    assert list(post["intervals"][0].values())[:4] == ["R2", HTML, BASE_DAYS, 2]
    assert examine(Workspace(root)).undelivered_alerts == 0
    assert receiver.beats == ["/beat"]


def test_a_rerun_that_dies_after_recording_its_day_loses_no_alert(receiver, root, monkeypatch):
    monkeypatch.setattr(history, "thin_out", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        run(write_network(root, base_days={"R2": 2}))
    assert events(receiver) == ["intervals_shortened", "run_failed"]


def test_a_failed_run_is_announced_though_its_store_is_damaged(receiver, root):
    (root / "store/warehouse.duckdb").write_text("not a database")
    with pytest.raises(RailcastError) as failure:
        run(root)
    (post,) = receiver.posts
    assert (post["event"], post["message"]) == ("run_failed", str(failure.value))


def test_a_night_that_refused_a_file_leads_with_the_cause_and_has_no_heartbeat(receiver, root):
    run(write(root, mileage="asset_id\nR0\n"))
    (post,) = receiver.posts
    assert post["text"].startswith("railcast, north: the run failed. Refused: mileage.csv")
    assert post["message"].startswith("Refused: mileage.csv") and "Results as of" in post["message"]
    assert "Results as of" not in post["text"] and receiver.beats == []


def test_a_feed_that_has_gone_stale_is_announced_once(receiver, root):
    for days in (600, 601):
        run(root, AS_OF + timedelta(days=days))
    (post,) = [post for post in receiver.posts if post["event"] == "stale_feed"]
    assert "tonnage: nothing is dated after 2024-12-31" in post["text"]
    assert "tonnage" in examine(Workspace(root)).stale_feeds


def test_a_lasting_condition_is_announced_as_it_begins_grows_or_returns(receiver, tmp_path):
    alerts = Alerts.of(tmp_path, print)
    for night, breaks in enumerate([3, 3, 4, 3, None, 3]):
        alerts.lasting("recent_breaks", {"R1": (f"night {night}", breaks)} if breaks else {})
    alerts.deliver()
    assert [post["messages"] for post in receiver.posts] == [["night 0"], ["night 2"], ["night 5"]]


@pytest.mark.parametrize("mistake", ["cron = 'at two'", "cron = = 2", "cron = '0 0 2 * * *'"])
def test_settings_that_stop_serve_are_announced_once_to_the_address_in_them(
    receiver, tmp_path, monkeypatch, mistake
):
    monkeypatch.delenv("RAILCAST_WEBHOOK_URL")
    address = f"webhook_url = '{receiver.url}'\r\nwebhook_text_only = true"
    write(tmp_path, f"[schedule]\n{mistake}\n[publish]\n{address}")
    assert [main(["serve", str(tmp_path)]) for _ in range(2)] == [2, 2]
    (post,) = receiver.posts
    assert list(post) == ["text"] and "no night will run" in post["text"]


def test_under_cron_wrong_settings_are_announced_and_a_wrong_command_is_not(receiver, root):
    with pytest.raises(UsageError):
        run(root, stations=["nowhere"])
    with pytest.raises(UsageError):
        run_load(write(root, "confidance = 0.8"), direct=True)
    (post,) = receiver.posts
    assert "confidance" in post["text"]


def test_markup_is_escaped_and_a_long_text_is_cut(receiver, tmp_path):
    alerts = Alerts.of(tmp_path, print)
    alerts.failure(HTML + " and so on" * 1000)
    alerts.deliver()
    assert "&lt;b&gt;" in receiver.posts[0]["text"] and len(receiver.posts[0]["text"]) < 2000


def test_an_alert_that_is_turned_down_is_kept_and_blocks_no_other(receiver, tmp_path):
    receiver.answer = lambda body: 400 if body["message"] == "first" else 200
    alerts = Alerts.of(tmp_path, print)
    for cause in ("first", "second"):
        alerts.failure(cause)
    alerts.deliver()
    assert [post["message"] for post in receiver.posts] == ["second"]
    assert [kept["message"] for kept in Outbox(alerts.workspace).waiting()] == ["first"]


def test_an_alert_that_cannot_be_kept_is_sent_at_once(receiver, tmp_path):
    Alerts.of(tmp_path / "not mounted", print).failure("why")
    assert events(receiver) == ["run_failed"] and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("address", "status"),
    [("{url}", 500), ("{url}", 302), ("{closed}", 200), ("{url}/a b", 200), ("x", 200)],
)
def test_an_undelivered_alert_is_kept_and_said_plainly_without_its_address(
    receiver, tmp_path, monkeypatch, address, status
):
    url, said = address.format(url=receiver.url, closed=f"http://127.0.0.1:{free_port()}"), []
    monkeypatch.setenv("RAILCAST_WEBHOOK_URL", f"{url}/secret")
    receiver.answer = lambda request: status
    alerts = Alerts.of(tmp_path, said.append)
    alerts.failure("why")
    alerts.deliver()
    (line,), (kept,) = said, Outbox(alerts.workspace).waiting()
    assert "not delivered" in line and "secret" not in line + json.dumps(kept)
