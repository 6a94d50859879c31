import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from schemas.errors import RailcastError
from tasks.publish.webhook import Webhook
from tests.processes import free_port
from tests.small_network import BASE_DAYS, HTML, write_network
from tests.workspaces import AS_OF, run


class Receiver(BaseHTTPRequestHandler):
    """Answers with the status that the path starts with."""

    def do_POST(self):
        self.server.posts.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(int(self.path[1:4]))
        self.send_header("Location", "/200")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.posts, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


def test_a_shortened_interval_is_announced_once(receiver, tmp_path):
    settings = f'[publish]\nwebhook_url = "{receiver.url}/200"'
    run(write_network(tmp_path, settings))
    write_network(tmp_path, settings, base_days={"R2": 2, "R8": 5})
    for _ in range(2):
        run(tmp_path, AS_OF + timedelta(days=1))
    (post,) = receiver.posts
    assert (post["event"], post["count"]) == ("intervals_shortened", 1)
    assert list(post["intervals"][0].values())[:4] == ["R2", HTML, BASE_DAYS, 2]


def test_a_failed_run_is_announced(receiver, tmp_path):
    write_network(tmp_path, f'[publish]\nwebhook_url = "{receiver.url}/200"')
    (tmp_path / "store").mkdir()
    (tmp_path / "store/warehouse.duckdb").write_text("not a database")
    with pytest.raises(RailcastError) as failure:
        run(tmp_path)
    (post,) = receiver.posts
    assert (post["event"], post["message"]) == ("run_failed", str(failure.value))


def test_markup_is_escaped_in_the_text_that_a_chat_shows(receiver, tmp_path):
    Webhook(f"{receiver.url}/200", tmp_path, print).report_failure(HTML)
    assert "&lt;b&gt;" in receiver.posts[0]["text"]


@pytest.mark.parametrize("address", ["{url}/500", "{url}/302", "{closed}/200", "{url}/a b", "x"])
def test_an_undelivered_alert_is_said_plainly_without_its_address(receiver, tmp_path, address):
    url, said = address.format(url=receiver.url, closed=f"http://127.0.0.1:{free_port()}"), []
    Webhook(f"{url}/secret", tmp_path, said.append).report_failure("why")
    (line,) = said
    assert "not delivered" in line and "secret" not in line
