"""Many nights of a small synthetic workspace, with seeded kills and outages.

    python -m benchmarks.nights --nights 100 --seed 1

Failures are pulled from SQLite by cursor, with corrections and late rows. Tonnage comes as a file
a day. The exit status is 1 unless no row is lost or doubled, each bad night is alerted, and the
last results equal those of one clean load.
"""

import argparse
import json
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer
from multiprocessing import get_context
from pathlib import Path

from benchmarks.nightly_railway import FIRST_NIGHT, Railway
from flows.job import Engine
from flows.routines import nightly, perform
from schemas.errors import RailcastError
from schemas.results import MARTS, history
from warehouse.database import Database
from warehouse.published import open_published
from warehouse.run_ledger import utc_now

CHANCES = {
    "kill": 0.2,
    "source down": 0.08,
    "inbox unmounted": 0.05,
    "store held open": 0.03,
    "webhook down": 0.15,
}


@dataclass(frozen=True)
class Night:
    day: date
    faults: list[str]
    exit_status: int | None  # None if it was killed.
    began: str
    ended: str


class Monitor(BaseHTTPRequestHandler):
    alerts: dict[str, dict] = {}  # noqa: RUF012
    heartbeats, is_down = 0, False

    def do_POST(self) -> None:
        alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if not Monitor.is_down:
            Monitor.alerts[alert["id"]] = alert
        self.send_response(503 if Monitor.is_down else 200)
        self.end_headers()

    def do_GET(self) -> None:
        Monitor.heartbeats += 1
        self.send_response(200)
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, HTTPServer(("127.0.0.1", 0), Monitor) as monitor:
        threading.Thread(target=monitor.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{monitor.server_port}"
        os.environ.update(
            RAILCAST_WEBHOOK_URL=url, RAILCAST_HEARTBEAT_URL=url, no_proxy="127.0.0.1"
        )
        railway = Railway(Path(folder, "nightly"), random.Random(args.seed))
        nights = list(_live_through(railway, args.nights, random.Random(args.seed + 1)))
        os.environ.update(RAILCAST_WEBHOOK_URL="", RAILCAST_HEARTBEAT_URL="")
        checks = [
            _check_alerts(railway, nights),
            _check_rows(railway),
            _check_results(railway, nights),
        ]
    return 0 if all(checks) else 1


def _live_through(railway: Railway, n_nights: int, rng: random.Random) -> Iterator[Night]:
    """One process runs night after night until it is killed. The first and last have no fault."""
    new_process, n_statements = partial(ProcessPoolExecutor, 1, get_context("spawn")), 0
    process = new_process()
    for n in range(n_nights):
        day = FIRST_NIGHT + timedelta(days=n)
        railway.add_day(day)
        faults = [
            f for f, chance in CHANCES.items() if 0 < n < n_nights - 1 and rng.random() < chance
        ]
        kill = (
            (int(rng.random() * n_statements), rng.uniform(0, 0.02)) if "kill" in faults else None
        )
        began = _now()
        with _outages(railway, faults):
            try:
                status, counted = process.submit(_run, railway.root, day, kill).result()
                n_statements = counted if status == 0 else n_statements
            except BrokenProcessPool:
                status, process = None, new_process()
        print(day, {None: "killed", 0: "good"}.get(status, "failed"), *faults, sep=", ", flush=True)
        yield Night(day, faults, status, began, _now())
    process.shutdown()


@contextmanager
def _outages(railway: Railway, faults: list[str]) -> Iterator[None]:
    Monitor.is_down = "webhook down" in faults
    with ExitStack() as stack:
        for fault, path in (("source down", railway.database), ("inbox unmounted", railway.share)):
            if fault in faults:
                stack.callback(path.rename(path.with_name(f"{path.name}.away")).rename, path)
        if "store held open" in faults:
            stack.enter_context(Database(railway.root / "store/warehouse.duckdb", read_only=True))
        yield


def _run(root: Path, day: date, kill: tuple[int, float] | None) -> tuple[int, int]:
    """Its exit status and number of SQL statements. `kill` is a statement, and seconds after it."""
    run_sql, counted = Database._run, Counter[str]()
    killer = threading.Timer(kill[1] if kill else 0, os.kill, (os.getpid(), signal.SIGKILL))

    def run_sql_and_count(*arguments: object) -> None:
        if threading.current_thread() is threading.main_thread():
            if kill and counted["statements"] == kill[0]:
                killer.start()
            counted["statements"] += 1
        run_sql(*arguments)

    Database._run = run_sql_and_count
    try:
        routine = partial(nightly, as_of=day, stations=())
        return perform(routine, root, Engine(say=lambda line: None)).exit_status, counted.total()
    except RailcastError:
        return 1, counted.total()
    finally:
        Database._run = run_sql
        killer.cancel()


def _check_alerts(railway: Railway, nights: list[Night]) -> bool:
    failures = [alert for alert in Monitor.alerts.values() if alert["event"] == "run_failed"]
    with open_published(railway.root / "published") as published:
        runs = {run["as_of"]: run for run in published.rows("FROM ops.runs")}

    def verdict(night: Night) -> str:
        if night.exit_status == 0:
            return "good"
        for alert in failures:
            if "never ended" in alert["text"]:
                if f"as of {night.day}" in alert["text"]:
                    return "bad, and alerted"
            elif night.began <= alert["id"] <= night.ended:
                return "bad, and alerted"
        if night.exit_status is None and night.day not in runs:
            return "killed before its first write, so shown only by the missing heartbeat"
        run = runs.get(night.day, {})
        if night.exit_status is None and run["status"] == "succeeded" and not run["files_refused"]:
            return "killed after its end"
        return "BAD, AND NOT ALERTED"

    verdicts = Counter(map(verdict, nights))
    print("\nFaults:", dict(Counter(fault for night in nights for fault in night.faults)))
    print("Nights:", dict(verdicts))
    print(f"Heartbeats: {Monitor.heartbeats}. Alerts of failure: {len(failures)}")
    extra_beats = Monitor.heartbeats - verdicts["good"]
    return (
        not verdicts["BAD, AND NOT ALERTED"]
        and 0 <= extra_beats <= verdicts["killed after its end"]
    )


def _check_rows(railway: Railway) -> bool:
    with Database(railway.root / "store/warehouse.duckdb", read_only=True) as store:
        failures = store.frame("SELECT failure_id, asset_id, failed_on FROM core.failures").rows()
        tonnage = store.frame("SELECT period_start, gross_mt FROM core.tonnage").rows()
    found, given = Counter(failures + tonnage), Counter(railway.rows())
    lost, extra = (given - found).total(), (found - given).total()
    print(f"Rows: {given.total()} given, {lost} lost, {extra} doubled or outdated")
    return not lost and not extra


def _check_results(railway: Railway, nights: list[Night]) -> bool:
    clean = railway.root.with_name("clean")
    shutil.copytree(railway.root, clean, ignore=shutil.ignore_patterns("store", "published"))
    _run(clean, nights[-1].day, None)
    tables = [table.full_name for table in MARTS if table not in history.TABLES]
    with (
        open_published(railway.root / "published") as ours,
        open_published(clean / "published") as its,
    ):
        queries = {name: f"SELECT * EXCLUDE (run_id) FROM {name} ORDER BY ALL" for name in tables}
        differing = [
            name for name, sql in queries.items() if not ours.frame(sql).equals(its.frame(sql))
        ]
    print(
        f"Result tables that differ from a clean load's: {len(differing)} of {len(tables)}",
        *differing,
    )
    return not differing


def _now() -> str:
    """As an alert's id begins."""
    return f"{utc_now():%Y%m%dT%H%M%S%f}"


if __name__ == "__main__":
    sys.exit(main())
