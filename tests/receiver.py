"""A webhook and a heartbeat on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tasks.publish import alerts


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self._answer(self.server.posts, body)

    def do_GET(self):
        self._answer(self.server.beats, self.path)

    def _answer(self, received, request):
        status = self.server.answer(request)
        if status == 200:
            received.append(request)
        self.send_response(status)
        self.send_header("Location", "/moved")
        self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def receiving():
    """`posts` and `beats` hold what it accepted. Replace `answer` to give another status."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.posts, server.beats, server.answer = [], [], lambda request: 200
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def receiver(monkeypatch):
    """Every run of the test reports to it."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(alerts, "_RETRY_AFTER_SECONDS", (0, 0))
    with receiving() as server:
        monkeypatch.setenv("RAILCAST_WEBHOOK_URL", f"{server.url}/secret")
        monkeypatch.setenv("RAILCAST_HEARTBEAT_URL", f"{server.url}/beat")
        yield server
