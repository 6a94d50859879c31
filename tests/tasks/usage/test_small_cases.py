"""The small reference cases, each against the right value that their README gives."""

import shutil
from datetime import date

import pytest

from railcast.cli import main
from tests.workspaces import query, run

YEARLY = """
    SELECT expected_failures FROM marts.failure_forecast
    WHERE level = 'asset' AND horizon_days = 365 ORDER BY entity_id
"""
FAILURES = "SELECT sum(count)::BIGINT FROM marts.failures WHERE is_counted"
LAW = "SELECT shape, scale, b10_life FROM marts.lifetime_fits WHERE family = 'weibull'"


@pytest.fixture
def case(shared_data, tmp_path):
    """Runs a case. The summary is left in `case.summary`, and the workspace in `tmp_path`."""

    def start(name):
        (tmp_path / "inbox").mkdir()
        for file in (shared_data.parent / "cases" / name / "inbox").iterdir():
            shutil.copyfile(file, tmp_path / "inbox" / file.name)
        summary = run(tmp_path)
        assert summary.exit_status == 0
        start.summary = " ".join(summary.text.split())
        return lambda sql: query(tmp_path, sql)

    return start


def severities(ask, check_name):
    return ask("FROM ops.data_quality").filter(check_name=check_name)["severity"].to_list()


@pytest.mark.parametrize(
    ("name", "failures", "each_year", "finding", "severity"),
    [
        ("log_only", 24, 4, "implied_register", "warning"),
        ("missing_year", 36, 4, "log_silence", "serious"),
        ("count_column", 72, 12, "too_many_rejected_rows", None),
        ("optional_cell", 25, 4, "reading_note", "warning"),
    ],
)
def test_a_small_log_gives_its_own_rate(case, name, failures, each_year, finding, severity):
    ask = case(name)
    assert ask(FAILURES).item() == failures
    assert ask(YEARLY).to_series().to_list() == pytest.approx([each_year] * 3, rel=0.1)
    assert set(severities(ask, finding)) == {severity} - {None}


def test_a_test_run_against_the_km_covers_its_sections(case):
    days = case("reversed_range")("SELECT last_inspected_on FROM marts.inspection_intervals")
    assert days.rows() == [(date(2024, 12, 28),)] * 2


def test_survivors_with_equal_bounds_are_kept(case):
    assert case("survivors_dropped")(LAW).row(0) == pytest.approx((1.605, 712.8, 175), rel=3e-3)


def test_a_json_array_is_read(case):
    assert case("json_array")(FAILURES).item() == 2


def test_no_life_is_given_far_beyond_the_data_and_a_rejected_law_is_reported(case):
    assert severities(case("far_extrapolation"), "law_rejected")
    assert "not reached in the data" in case.summary


def test_breaks_alone_calibrate_no_delay_time(case):
    intervals = case("breaks_only_log")("FROM marts.inspection_intervals")
    assert set(intervals["is_delay_calibrated"]) == {False}
    assert "not calibrated" in case.summary


def test_no_traffic_brings_no_advice_on_axle_loads(case, tmp_path, capsys):
    case("no_traffic_advice")
    capsys.readouterr()
    assert main(["explain", str(tmp_path), "Alder-1"]) == 0
    told = capsys.readouterr().out.lower()
    assert "alder-1" in told
    assert not {"axle", "axles", "strengthen"} & set(told.split())


def test_a_tiny_backtest_gives_no_verdict(case):
    assert not severities(case("tiny_backtest"), "model_loses_to_baseline")
    assert "no verdict" in case.summary
