from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcast.cli import main
from railcast.demo import papers, truth, write_demo
from railcast.demo.meters import Meters
from railcast.demo.records import simulate_railway
from railcast.demo.replaced import simulate_replacements
from schemas.inputs import DATASETS

UNTIL = date(2024, 12, 31)


def inbox_of(directory):
    return {path.name: path.read_bytes() for path in (directory / "inbox").iterdir()}


def test_a_seed_fixes_every_byte(tmp_path):
    for name, seed in (("a", 3), ("b", 3), ("c", 4)):
        write_demo(tmp_path / name, stations=3, seed=seed, until=UNTIL)
    assert inbox_of(tmp_path / "a") == inbox_of(tmp_path / "b") != inbox_of(tmp_path / "c")


def test_all_datasets_are_written_and_labelled(tmp_path):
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
        assert set(whole.columns) - set(table.names) <= {"radius_m", "maker"}
        assert [rule for rule in table.rules() if len(whole.filter(~rule.holds))] == []
        done = whole.filter(~pl.col("is_planned")) if name == "renewals" else rows
        assert done.filter(pl.any_horizontal(pl.col(pl.Date) > until)).is_empty()


def test_rails_fail_about_as_often_as_at_bilajari():
    per_km = truth.RAILS_PER_KM * -np.expm1(-truth.rail_law(np.array([500.0, 1200.0, 1500.0])))
    assert per_km == pytest.approx([0.9256, 3.78, 7.58], rel=0.2)


def test_renewals_settle_at_one_failure_per_mean_life(monkeypatch):
    monkeypatch.setattr(truth, "ASSET_EFFECT_SHAPE", 1e9)
    monkeypatch.setattr(truth, "LAWS", {"crossing": truth.weibull(2, 100)})
    meters = Meters.from_months(np.arange(121) * 30.0, np.full((1, 120), 5.0))
    assets = pl.DataFrame({"row": range(2000)}).with_columns(
        asset_type=pl.lit("crossing"), station_number=0, meter=0, pace=1.0, laid_day=-3600.0
    )
    failures = simulate_replacements(assets, meters, np.ones((1, 11)), np.random.default_rng(1))
    failures = failures.filter(pl.col("day") > 0)
    mean_life = 100 * np.sqrt(np.pi) / 2
    assert len(failures) / len(assets) == pytest.approx(600 / mean_life, rel=0.02)
    assert failures["age"].mean() == pytest.approx(mean_life, rel=0.02)


@pytest.fixture(scope="module")
def railway():
    return simulate_railway(240, 1, UNTIL)


@pytest.fixture(scope="module")
def defects(railway):
    rails = railway.datasets["assets"].filter(asset_type="rail").sort("km_from")
    log = railway.datasets["failures"].drop("asset_id").drop_nulls("km").sort("km")
    return log.join_asof(
        rails, left_on="km", right_on="km_from", by="track_id", check_sortedness=False
    )


def test_sections_lie_end_to_end_through_the_stations_of_a_line(railway):
    rails = railway.datasets["assets"].filter(asset_type="rail").sort("track_id", "km_from")
    gaps = rails.select((pl.col("km_from") - pl.col("km_to").shift()).over("track_id").abs().max())
    assert gaps.item() == 0
    assert rails.filter(track_id="L01-T1")["station"].n_unique() == 3


def test_the_truth_of_the_next_year_follows_on_from_the_log(railway, defects):
    last_year = defects.filter(pl.col("failed_on").dt.year() == UNTIL.year)
    for family in truth.RAIL_DEFECTS[2:10]:
        logged = last_year["defect_code"].is_in(family.codes).sum()
        assert railway.truth[family.name].sum() == pytest.approx(logged, rel=0.35, abs=30)


def test_cracks_come_in_winter_and_corrugation_breaks_no_rail(defects):
    month = defects.filter(defect_code="21.2")["failed_on"].dt.month()
    assert (month == 1).sum() > 3 * (month == 7).sum()
    assert set(defects.filter(defect_code="49.0")["found_by"]) == {"inspection"}


def test_four_rails_broke_lately_on_one_section(defects):
    breaks = defects.filter(pl.col("failed_on") > UNTIL - timedelta(60), found_by="service")
    assert (breaks["asset_id"] == "S003-T2-R4").sum() == 4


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
