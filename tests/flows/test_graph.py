"""Steps are held to what they declare, and what they make is checked."""

import random
from dataclasses import replace
from datetime import timedelta

import polars as pl
import pytest

from flows import graph
from flows.session import start_run
from schemas.errors import CheckFailed
from schemas.results import MARTS
from schemas.results.decisions import INSPECTION_INTERVALS, RENEWAL_PLAN
from schemas.stored import CORE
from tasks.declaration import name_of, step
from tasks.run import Run
from tasks.usage.step import usage
from tests.small_network import write_network
from tests.workspaces import AS_OF, assert_same_results, results, run, stored, write
from warehouse.access import Undeclared

NAMES = [listed.name for listed in graph.STEPS]


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    root = write_network(tmp_path_factory.mktemp("published"))
    run(root)
    return root, results(root)


@pytest.fixture(scope="module")
def empty_run(tmp_path_factory):
    with start_run(write(tmp_path_factory.mktemp("empty")), say=lambda line: None) as started:
        yield started


def test_the_order_comes_from_the_declarations_and_not_from_the_list(
    published, tmp_path, monkeypatch
):
    shuffled = graph.in_order(random.Random(1).sample(graph.STEPS, len(graph.STEPS))[::-1])
    assert [listed.name for listed in shuffled] != NAMES
    monkeypatch.setattr(graph, "STEPS", shuffled)
    run(write_network(tmp_path))
    assert_same_results(results(tmp_path), published[1])


def test_each_result_table_has_one_writer():
    written = [name_of(declared) for listed in graph.STEPS for declared in listed.writes]
    assert [table.name for table in MARTS if written.count(table.full_name) != 1] == []


def test_a_graph_with_a_missing_input_is_refused():
    with pytest.raises(ValueError, match="reads History, which no step writes"):
        graph.in_order([listed for listed in graph.STEPS if listed is not usage])


def test_steps_that_wait_for_each_other_are_refused():
    circular = replace(usage, reads=(INSPECTION_INTERVALS,))
    with pytest.raises(ValueError, match="wait for each other"):
        graph.in_order([circular if listed is usage else listed for listed in graph.STEPS])


@pytest.mark.parametrize(
    ("sql", "complaint"),
    [
        ("FROM core.failures", "reads core.failures"),
        ('FROM core.assets JOIN "core"."failures" USING (asset_id)', "reads core.failures"),
        ("FROM draft.marts.inspection_intervals", "reads marts.inspection_intervals"),
        ("DELETE FROM core.assets", "changes core.assets"),
        ("INSERT INTO marts.renewal_plan (asset_id) VALUES ('R1')", "changes marts.renewal_plan"),
    ],
)
def test_a_step_cannot_reach_a_table_that_it_did_not_declare(empty_run, sql, complaint):
    @step(reads=(CORE["assets"],), writes=(RENEWAL_PLAN,))
    def prying(run):
        run.store.execute("SELECT 'core.tonnage' FROM core.assets -- not core.mileage")
        with run.store.for_another_thread() as twin:
            twin.execute(sql)

    with pytest.raises(Undeclared, match=f"prying {complaint}"):
        prying(empty_run)


def test_a_step_cannot_write_a_result_that_it_did_not_declare(empty_run):
    with pytest.raises(Undeclared, match=r"marts\.renewal_plan"):
        step()(lambda run: run.write(RENEWAL_PLAN, pl.DataFrame()))(empty_run)


def test_a_finding_must_be_in_the_catalogue(empty_run):
    with pytest.raises(Undeclared, match="no_such_finding"):
        empty_run.flag("no_such_finding", "info", None, "")


def test_a_frame_is_checked_as_it_is_handed_on(published):
    @step(reads=usage.reads, writes=usage.writes, amends=usage.amends)
    def careless(run):
        history = usage.function(run)
        return replace(history, assets=history.assets.with_columns(size=-1.0))

    with (
        pytest.raises(CheckFailed, match=r"frames\.assets .* size must be .* asset_no = 0"),
        start_run(published[0], as_of=AS_OF, say=lambda line: None) as started,
    ):
        careless(started)


def _for_r3(column, value):
    spoilt = pl.when(asset_id="R3").then(pl.lit(value)).otherwise(column).alias(column)
    return lambda rows: rows.with_columns(spoilt)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (
            _for_r3("interval_days", -5),
            "interval_days must be .* asset_id = R3, interval_days = -5",
        ),
        (_for_r3("interval_days", 9999), "above max_interval_days .* asset_id = R3"),
        (_for_r3("interval_days", 2.5), "'interval_days' to have type Int64"),
        (_for_r3("binding_rule", "whim"), "must be one of: .* asset_id = R3, binding_rule = whim"),
        (lambda rows: pl.concat([rows, rows.filter(asset_id="R3")]), "repeats the key .* = R3"),
    ],
)
def test_a_bad_result_fails_the_run_and_leaves_the_last_results(
    published, monkeypatch, spoil, complaint
):
    root, before = published
    write_table = Run.write

    def write_spoilt(run, table, rows):
        write_table(run, table, spoil(rows) if table is INSPECTION_INTERVALS else rows)

    monkeypatch.setattr(Run, "write", write_spoilt)
    with pytest.raises(CheckFailed, match=rf"marts\.inspection_intervals.*{complaint}"):
        run(root, AS_OF + timedelta(days=1))
    assert_same_results(results(root), before)
    assert stored(root, "SELECT arg_max(status, started_at) FROM ops.runs") == [("failed",)]
    assert stored(root, "SELECT as_of FROM history.days") == [(AS_OF,)]
