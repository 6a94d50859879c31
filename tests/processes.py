"""Starts and awaits the servers that tests need, and leaves none behind."""

import socket
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil

DEADLINE_SECONDS = 400


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, every=0.5):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(every)
    return value


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@contextmanager
def started(*command, log, **options):
    with log.open("w") as output:
        process = psutil.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.STDOUT, **options
        )
    try:
        yield process
    finally:
        family = [*process.children(recursive=True), process] if is_alive(process) else []
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()


def with_own_modules(folder):
    """Give a folder a user's modules of the same names as railcast's."""
    (folder / "flows").mkdir(parents=True)
    for name in ("flows/__init__.py", "tasks.py", "schemas.py", "warehouse.py"):
        (folder / name).write_text("raise SystemExit('the wrong module was imported')")
    return folder
