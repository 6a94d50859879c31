"""A workspace's own Prefect server, with its database and password under store/prefect."""

import os
import secrets
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from schemas.errors import RailcastError
from warehouse.store import WorkspaceBusy
from warehouse.workspace import Workspace

_SETTINGS = {
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///prefect.db",
    "PREFECT_SERVER_UI_STATIC_DIRECTORY": "ui",
    "PREFECT_SERVER_UI_API_URL": "/api",
}
_FOR_ONE_RUN = {
    "PREFECT__SERVER_EPHEMERAL": "1",
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
}


@dataclass(frozen=True)
class Running:
    url: str
    process: subprocess.Popen[str]


@dataclass(frozen=True)
class Server:
    workspace: Workspace

    @property
    def home(self) -> Path:
        return self.workspace.store / "prefect"

    @property
    def password_file(self) -> Path:
        return self.home / "password"

    @property
    def log_file(self) -> Path:
        return self.home / "server.log"

    @property
    def password(self) -> str:
        """In Prefect's form, user:password."""
        return self.password_file.read_text(encoding="utf-8").strip()

    def served_url(self) -> str | None:
        """The API's address, if `railcast serve` is running."""
        try:
            with self._lock():
                return None
        except WorkspaceBusy:
            if not self._url_file.exists():
                raise
        return self._url_file.read_text(encoding="utf-8")

    @contextmanager
    def running(self, port: int = 0, for_one_run: bool = False) -> Iterator[Running]:
        """Returns at once. Requests to the server wait until it is ready."""
        with self._lock(wait_seconds=2):
            self._url_file.unlink(missing_ok=True)
            self._make_password()
            with self._start(port, _FOR_ONE_RUN if for_one_run else {}) as child:
                try:
                    url = self._url_of(child, port)
                    if not for_one_run:
                        self._url_file.write_text(url, encoding="utf-8")
                    yield Running(url, child)
                finally:
                    child.communicate()  # Closes its input, at which it stops.

    @property
    def _url_file(self) -> Path:
        return self.home / "url"

    @contextmanager
    def _lock(self, wait_seconds: float = 0) -> Iterator[None]:
        self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            held = FileLock(self.home / "server.lock").acquire(timeout=wait_seconds)
        except Timeout:
            raise WorkspaceBusy(
                f"Another run, or railcast serve, is using {self.workspace.root}. "
                "Try again when it has finished."
            ) from None
        with held:
            yield

    def _make_password(self) -> None:
        self.password_file.touch(mode=0o600)
        if not self.password:
            self.password_file.write_text(f"admin:{secrets.token_urlsafe(18)}\n", encoding="utf-8")

    def _start(self, port: int, settings: dict[str, str]) -> subprocess.Popen[str]:
        # The user's own Prefect settings could name another database, which must not be touched.
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}
        ours = {"PREFECT_HOME": str(self.home), "PREFECT_SERVER_API_AUTH_STRING": self.password}
        with self.log_file.open("w") as log:
            return subprocess.Popen(
                [sys.executable, "-P", "-m", "flows.server_process", str(port)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=self.home,
                env=inherited | _SETTINGS | ours | settings,
                text=True,
                # Ctrl-C must not stop it before the runs have recorded how they ended.
                start_new_session=True,
            )

    def _url_of(self, child: subprocess.Popen[str], port: int) -> str:
        answer = child.stdout.readline().strip() if child.stdout else ""
        if not answer:
            raise RailcastError(f"Prefect's server did not start: see {self.log_file}.")
        if not answer.isdigit():
            raise RailcastError(
                f"Port {port} cannot be used: {answer}. Choose another with --port."
            )
        return f"http://127.0.0.1:{answer}/api"
