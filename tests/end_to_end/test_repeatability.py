import shutil
from datetime import date

import polars as pl
import pytest

from railcast.demo import write_demo
from schemas import ops
from schemas.checking import checked
from schemas.results import MARTS
from tests.workspaces import AS_OF, assert_same_results, query, results, run

EARLIER = date(2022, 6, 30)
# The register is taken as it is today, since installed_on may date a place's latest unit.
DAY_COLUMNS = {
    "failures": "failed_on",
    "tonnage": "period_end",
    "axle_loads": "measured_on",
    "mileage": "read_on",
    "inspections": "inspected_on",
}


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    root = tmp_path_factory.mktemp("network")
    write_demo(root, stations=4, seed=3, until=AS_OF)
    return root, run(root), results(root)


def test_a_second_run_loads_nothing_and_gives_the_same_results(network):
    root, _, first = network
    run(root)
    assert query(root, "SELECT arg_max(rows_read, started_at) FROM ops.runs").item() == 0
    assert_same_results(results(root), first)


def test_a_run_as_of_a_past_day_equals_a_run_on_files_cut_at_that_day(network, tmp_path):
    whole = shutil.copytree(network[0], tmp_path / "whole")
    cut = shutil.copytree(network[0], tmp_path / "cut", ignore=lambda *_: ("store", "published"))
    for path in (cut / "inbox").glob("*.synthetic.csv"):
        _cut(pl.read_csv(path, infer_schema=False), path.name.split(".")[0]).write_csv(path)
    run(whole, EARLIER)
    run(cut, EARLIER)
    assert_same_results(results(whole), results(cut))


def _cut(rows, dataset):
    last = EARLIER.isoformat()
    if dataset in DAY_COLUMNS:
        rows = rows.filter(pl.col(DAY_COLUMNS[dataset]).fill_null("") <= last)
    if dataset == "renewals":
        rows = rows.filter((pl.col("renewed_on") <= last) | (pl.col("is_planned") == "true"))
    not_yet = {"restored_on", "removed_on"} & set(rows.columns)
    return rows.with_columns(pl.when(pl.col(name) <= last).then(name) for name in not_yet)


@pytest.mark.parametrize("table", [*MARTS, *ops.TABLES], ids=lambda table: table.name)
def test_a_published_table_obeys_its_declaration(network, table):
    rows = query(network[0], f"FROM {table.full_name}")
    assert checked(table, rows).equals(rows)
    assert not table.key or rows.select(table.key).is_unique().all()
    for low in (name for name in rows.columns if name.endswith("_lo")):
        assert not (rows[low] > rows[low.removesuffix("_lo") + "_hi"]).any(), low


def test_the_demo_fills_every_result_table_but_has_no_gap_in_its_log(network):
    assert [name for name, rows in network[2].items() if rows.is_empty()] == ["log_gaps"]


def test_the_summary_says_what_loaded_what_was_rejected_and_where_the_risk_is(network):
    root, summary, tables = network
    riskiest = tables["station_summary"].sort("expected_failures")["station"][-1]
    assert summary.exit_status == 0
    assert summary.text.split("riskiest stations")[1].splitlines()[1].strip().startswith(riskiest)
    assert 'failed_on "2023-02-31"' in summary.text
    assert str(root / "published" / "railcast.duckdb") in summary.text


def test_stations_add_up_to_the_network(network):
    tables = network[2]
    whole = tables["failure_forecast"].filter(level="network", asset_type="(all)", horizon_days=365)
    stations = tables["station_summary"]
    assert stations["expected_failures"].sum() == pytest.approx(whole["expected_failures"].item())
    assert stations["assets"].sum() == len(tables["inspection_intervals"])
