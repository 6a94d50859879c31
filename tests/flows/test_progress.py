import io
import operator
import sys
from types import SimpleNamespace

import pytest

from flows import progress
from flows.progress import Progress
from tasks import progress as counting
from tests.processes import wait_for
from warehouse.workspace import Workspace


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    for module in (progress, counting):
        monkeypatch.setattr(module, "monotonic", lambda: clock.now)
    return clock


def run_step(root, name, function, say=print):
    (root / "store").mkdir(exist_ok=True)
    shown = Progress(Workspace(root), lambda step: function(shown), say)
    return shown.call(SimpleNamespace(name=name))


def test_the_time_left_follows_from_the_share_of_the_work_that_is_done(tmp_path, clock):
    shown, lines = Progress(Workspace(tmp_path), operator.call, print), []
    for size in counting.counted([10, 30, 160], "file", sizes=[10, 30, 160]):
        lines.append(shown.describe("ingest", clock.now))
        clock.now += size
    assert lines == [
        "ingest: file 1 of 3, 0 s",
        "ingest: file 2 of 3, 10 s, about 3 min left",
        "ingest: file 3 of 3, 40 s, about 3 min left",
    ]
    assert shown.describe("ingest", 200) == "ingest: 3 min"


def test_a_step_that_counts_nothing_is_expected_to_take_as_long_as_last_time(tmp_path, clock):
    run_step(tmp_path, "publish", lambda shown: setattr(clock, "now", 50.0))
    shown = Progress(Workspace(tmp_path), operator.call, print)
    assert shown.describe("publish", 20) == "publish: 20 s, about 30 s left"
    assert shown.describe("publish", 60) == "publish: 60 s"


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_line_is_drawn_only_in_a_terminal_and_wiped_for_other_output(
    tmp_path, monkeypatch, clock, is_terminal
):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_TICK_SECONDS", 999)

    def fit(shown):
        wait_for(lambda: screen.getvalue() or not is_terminal, every=0.01)
        shown.say("Fitted")

    run_step(tmp_path, "fit", fit, say=screen.write)
    assert screen.getvalue() == "\rfit: 0 s\r\r        \r" * is_terminal + "Fitted"
