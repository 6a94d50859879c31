from datetime import date

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcast.cli import main
from railcast.demo import papers, truth, write_demo
from railcast.demo.meters import Meters
from railcast.demo.records import simulate_railway
from railcast.demo.renewals import simulate_failures
from schemas.inputs import DATASETS

UNTIL = date(2024, 12, 31)


def inbox_of(directory):
    return {path.name: path.read_bytes() for path in (directory / "inbox").iterdir()}


def test_a_seed_fixes_every_byte(tmp_path):
    for name, seed in (("a", 3), ("b", 3), ("c", 4)):
        write_demo(tmp_path / name, stations=3, seed=seed, until=UNTIL)
    assert inbox_of(tmp_path / "a") == inbox_of(tmp_path / "b") != inbox_of(tmp_path / "c")


def test_all_nine_datasets_are_written_and_labelled(tmp_path):
    write_demo(tmp_path, stations=1, seed=1, until=UNTIL)
    names = [name.split(".") for name in inbox_of(tmp_path)]
    assert {name[0] for name in names} == set(DATASETS)
    assert {name[1] for name in names} == {"synthetic", "published"}


@settings(max_examples=10)
@given(st.integers(1, 3), st.integers(0, 99), st.dates(date(2000, 1, 1), date(2060, 1, 1)))
def test_simulated_rows_keep_every_rule_and_end_on_the_last_day(stations, seed, until):
    for name, rows in simulate_railway(stations, seed, until).datasets.items():
        table = DATASETS[name]
        whole = pl.concat([pl.DataFrame(schema=table.dtypes), rows], how="diagonal_relaxed")
        assert whole.columns == table.names
        assert [rule for rule in table.rules() if len(whole.filter(~rule.holds))] == []
        assert rows.select(pl.max_horizontal(pl.col(pl.Date).max())).item() <= until


def test_rails_fail_about_as_often_as_at_bilajari():
    per_km = truth.RAILS_PER_KM * -np.expm1(-truth.rail_law(np.array([500.0, 1200.0, 1500.0])))
    assert per_km == pytest.approx([0.9256, 3.78, 7.58], rel=0.2)


def test_renewals_settle_at_one_failure_per_mean_life(monkeypatch):
    for shape in ("STATION_EFFECT", "ASSET_EFFECT", "NETWORK_YEAR", "STATION_YEAR"):
        monkeypatch.setattr(truth, f"{shape}_SHAPE", 1e9)
    monkeypatch.setattr(truth, "LAWS", {"crossing": truth.weibull(2, 100)})
    meters = Meters.from_months(np.arange(121) * 30.0, np.full((1, 120), 5.0))
    assets = pl.DataFrame({"station_number": [0] * 2000}).with_columns(
        asset_type=pl.lit("crossing"), design=pl.lit("R65"), meter=0, wear=1.0, units=1,
        laid_day=-3600.0,
    )  # fmt: skip
    failures = simulate_failures(assets, meters, np.random.default_rng(1)).filter(pl.col("day") > 0)
    mean_life = 100 * np.sqrt(np.pi) / 2
    assert len(failures) / len(assets) == pytest.approx(600 / mean_life, rel=0.02)
    assert failures["age"].mean() == pytest.approx(mean_life, rel=0.02)


def test_the_parts_list_adds_up_to_the_published_channel_rates():
    rate = (pl.col("quantity") * pl.col("failure_rate_per_1e6h")).sum()
    rates = dict(papers.detector_parts_list().group_by("block").agg(rate).rows())
    assert rates == pytest.approx({"transmitter": 26.392, "receiver": 49.43})


def test_the_demo_leaves_a_real_workspace_alone(tmp_path, capsys):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox" / "assets.csv").write_text("asset_id,asset_type\n1,rail\n")
    assert main(["demo", str(tmp_path), "--no-run"]) == 2
    assert "Name a new folder" in capsys.readouterr().err
    assert list(inbox_of(tmp_path)) == ["assets.csv"]


@pytest.mark.parametrize("option", ["--stations=0", "--seed=-1"])
def test_an_impossible_option_is_wrong_usage(tmp_path, option):
    assert main(["demo", str(tmp_path), option]) == 2
