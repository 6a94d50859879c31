import subprocess
import sys
import time
from contextlib import suppress

import pytest

from flows.deadline import deadline
from schemas.errors import RailcastError
from tests.processes import DEADLINE_SECONDS
from tests.workspaces import stored, write
from warehouse.database import Database

HUNG_RUN = """
import signal, sys, time
from concurrent.futures import ThreadPoolExecutor
from flows import deadline, graph
from railcast.cli import main

def deaf(*_):
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
    time.sleep(9999)

def in_a_thread(*_):
    ThreadPoolExecutor().submit(time.sleep, 9999).result()

graph.load, deadline._SECONDS_BETWEEN = globals()[sys.argv[2]], 0.4
sys.exit(main(["run", sys.argv[1], "--direct"]))
"""


def test_a_step_that_retries_every_error_is_ended():
    with pytest.raises(RailcastError, match="too long"), deadline(0.05, "too long", print):
        while True:
            with suppress(Exception):
                time.sleep(99)


def test_an_endless_query_is_ended():
    with (
        Database() as database,
        pytest.raises(RailcastError),
        deadline(0.1, "too long", print, database.connection.interrupt),
    ):
        database.value("SELECT sum(hash(range)) FROM range(100000000000000)")


@pytest.mark.parametrize("hang", ["deaf", "in_a_thread"])
def test_a_process_that_cannot_be_interrupted_reports_and_exits(receiver, tmp_path, hang):
    write(tmp_path, "[schedule]\ntimeout_minutes = 0.003")
    command = [sys.executable, "-c", HUNG_RUN, tmp_path, hang]
    done = subprocess.run(command, capture_output=True, text=True, timeout=DEADLINE_SECONDS)
    assert done.returncode == 1 and "schedule.timeout_minutes" in done.stderr
    ((status, message),) = stored(tmp_path, "SELECT status, message FROM ops.runs")
    assert status == "failed" and [post["message"] for post in receiver.posts] == [message]
