"""A real PostgreSQL server on loopback."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.processes import free_port, started, wait_for

PASSWORD = "s3cret-of-the-test"


@pytest.fixture(scope="session")
def postgres_server(tmp_path_factory):
    """Its address, without a database."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    if not (initdb := next(filter(None, found), None)):
        pytest.skip("PostgreSQL's server is not installed")
    # It refuses to run as root, and another user cannot enter pytest's folders.
    user, port = "nobody" if os.geteuid() == 0 else None, free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)
        options = {"user": user, "cwd": folder}
        arguments = "-D data -U bi -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync"
        subprocess.run([initdb, *arguments.split()], check=True, capture_output=True, **options)
        log = tmp_path_factory.mktemp("postgres") / "log"
        command = [Path(initdb).resolve().with_name("postgres"), "-D", "data", "-F", "-k", ""]
        with started(*command, "-h", "127.0.0.1", "-p", port, log=log, **options) as process:
            wait_for(lambda: "ready to accept" in log.read_text() or process.poll() is not None)
            yield f"postgresql://bi@127.0.0.1:{port}"
            process.terminate()
            process.wait(60)
