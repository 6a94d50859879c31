"""Runs a workspace, and sends itself SIGKILL midway: killed_run.py DIR AS_OF PLACE N

PLACE is a step, killed after its Nth piece of SQL, or "rename", killed before the Nth file moves
into published/.
"""

import os
import signal
import sys

from railcast.cli import main
from warehouse.database import Database

directory, as_of, place, left = *sys.argv[1:4], int(sys.argv[4])
run_sql = Database._run


def count_down():
    global left
    if (left := left - 1) == 0:
        os.kill(os.getpid(), signal.SIGKILL)


def run_sql_and_count(*arguments):
    run_sql(*arguments)
    frame = sys._getframe()
    while frame and (frame.f_globals["__name__"], frame.f_code.co_name) != (
        f"tasks.{place}.step",
        place,
    ):
        frame = frame.f_back
    if frame:
        count_down()


def count_renames(event, arguments):
    if place == "rename" and event == "os.rename" and "/published/" in str(arguments[1]):
        count_down()


Database._run = run_sql_and_count
sys.addaudithook(count_renames)
sys.exit(main(["run", directory, "--as-of", as_of, "--direct"]))
