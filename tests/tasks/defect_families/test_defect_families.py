from datetime import date

import numpy as np
import polars as pl
import pytest

from schemas.errors import UsageError
from schemas.settings.loading import parse_settings
from schemas.settings.states import StateSettings
from tests.tasks.defect_families.railway import FAMILIES, simulate
from tests.tasks.rail_steps import run_rail_steps
from tests.workspaces import write

FILES, TRUTH = simulate(seed=0)


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    return run_rail_steps(write(tmp_path_factory.mktemp("families"), **FILES))


def without(*codes):
    return FILES | {"failures": FILES["failures"].filter(~pl.col("defect_code").is_in(codes))}


def test_harmless_defects_move_neither_the_breaking_ones_nor_the_renewals(outcome, tmp_path):
    mix, plain = outcome.mix, run_rail_steps(write(tmp_path, **without("40"))).mix
    assert mix.logged.sum() > 1.5 * plain.logged.sum()
    breaking, expected = (m.annual_defects[:, m.can_break] for m in (mix, plain))
    np.testing.assert_allclose(breaking, expected, rtol=1e-9)
    np.testing.assert_allclose(mix.wearing.outlook.multiplier, plain.wearing.outlook.multiplier)


def test_spalling_counts_towards_renewal_and_breaks_no_rail(outcome):
    breaking, wearing = (f.history.failures for f in (outcome.mix.breaking, outcome.mix.wearing))
    assert set(breaking["defect_code"]) == {"21.2", "53.1"}
    assert set(wearing["defect_code"]) == {"21.2", "53.1", "17.1"}


@pytest.mark.parametrize("family", FAMILIES)
def test_each_stations_defects_of_a_family_follow_its_truth(outcome, family):
    rows = outcome.tables["rail_defect_risks"].filter(defect_family=family)
    rows = rows.join(TRUTH.group_by("station").agg(true=pl.sum(family)), "station")
    found, true = (
        (rows["defects_per_km_year"] * rows["rail_km"]).to_numpy(),
        rows["true"].to_numpy(),
    )
    assert np.corrcoef(found, true)[0, 1] > 0.8
    # From draw to draw, a small family's total varies by 11%.
    assert found.sum() == pytest.approx(true.sum(), rel=0.3)


def test_the_bounds_hold_the_true_rates_of_most_stations(outcome):
    true = TRUTH.unpivot(list(FAMILIES), index="station", variable_name="defect_family")
    true = (
        true.group_by("station", "defect_family").agg(pl.sum("value")).filter(pl.col("value") > 0)
    )
    rows = outcome.tables["rail_defect_risks"].join(true, ["station", "defect_family"])
    rate = pl.col("value") / pl.col("rail_km")
    assert (
        rows.select(
            rate.is_between("defects_per_km_year_lo", "defects_per_km_year_hi").mean()
        ).item()
        > 0.8
    )


def test_the_mix_and_the_rail_states_add_up_to_the_forecast(outcome):
    forecast = outcome.tables["failure_forecast"].rename({"entity_id": "place"})
    states = outcome.tables["station_rail_states"].rename({"station": "place"})
    rows = states.join(
        forecast.filter(level="station", asset_type="rail"), ["place", "horizon_days"]
    )
    assert len(rows) == 30 * 4
    counts = rows["defects_per_km_year"] * rows["rail_km"] * rows["horizon_days"] / 365
    np.testing.assert_allclose(counts, rows["expected_failures"], rtol=1e-9)

    sections = (
        outcome.tables["defect_mix"].group_by(place="asset_id").agg(pl.sum("expected_defects"))
    )
    rows = sections.join(forecast.filter(level="asset", horizon_days=365), "place")
    np.testing.assert_allclose(rows["expected_defects"], rows["expected_failures"], rtol=1e-9)


def log(**counts):
    """So many defects of each code on a place, spread over ten years."""
    return pl.concat(
        pl.select(
            failed_on=pl.lit(date(2015, 1, 1)) + pl.duration(days=pl.int_range(n) * 3650 // n + k),
            asset_id=pl.lit(place),
            defect_code=pl.lit(code, pl.String),
        )
        for place, codes in counts.items()
        for k, (code, n) in enumerate(codes.items())
    )


def two_stations(root, settings=None, **counts):
    assets = (
        FILES["assets"]
        .head(2)
        .with_columns(
            asset_id=pl.Series(["A", "B"]),
            station=pl.Series(["A", "B"]),
            prior_mt=300,
            length_km=10,
        )
    )
    files = FILES | {"assets": assets, "failures": log(**counts)}
    return run_rail_steps(write(root, settings, **files))


def test_56_logged_cracks_forecast_far_more_than_4_among_much_corrugation(tmp_path):
    found = two_stations(tmp_path, A={"21.2": 56}, B={"21.2": 4, "40": 200})
    cracks = found.tables["rail_defect_risks"].filter(defect_family="cracks").sort("station")
    assert cracks["n_defects", "evidence"].rows() == [(56, "own_data"), (4, "own_data")]
    first, second = cracks["defects_per_km_year"] * 10
    assert first == pytest.approx(5.6, rel=0.25)
    assert second < 1
    first, second = found.mix.annual_defects[:, found.mix.families.index("cracks")]
    assert first > 5 * second


def test_blank_and_unknown_codes_are_taken_to_break_and_the_user_can_map_them(tmp_path):
    counts = {"A": {None: 50, "WAVES": 50}, "B": {"21.2": 50, "WAVES": 50}}
    unmapped = two_stations(tmp_path / "unmapped", **counts)
    mapped = two_stations(tmp_path / "mapped", '[states.codes]\ncorrugation = ["waves"]', **counts)
    for found, a_year in (unmapped, 10), (mapped, 5):
        breaking = found.mix.annual_defects[:, found.mix.can_break].sum(axis=1)
        assert breaking == pytest.approx([a_year] * 2, rel=0.15)
    assert mapped.mix.annual_defects[:, -1] == pytest.approx([5, 0], abs=0.8)
    assert '"WAVES" (100)' in unmapped.message("unknown_defect_code")
    assert "50 rail defects" in mapped.message("no_defect_code")


def test_a_log_alone_gets_a_mix_and_a_warning_of_harmless_codes_that_fail_in_service(tmp_path):
    failures = log(A={"21.2": 30}, B={"40": 30}).rename({"asset_id": "station"})
    failures = failures.with_columns(asset_type=pl.lit("rail"), found_by=pl.lit("service"))
    found = run_rail_steps(write(tmp_path, failures=failures))
    rows = found.tables["defect_mix"].filter(pl.col("share") > 0.8).sort("station")
    assert rows["station", "defect_family"].rows() == [("A", "cracks"), ("B", "corrugation")]
    assert 'harmless: "40" (30).' in found.message("harmless_defect_in_service")


def test_a_family_of_the_users_own_can_break_unless_it_is_listed_as_harmless():
    squats = [{"name": "squats", "states": [36], "repairs": ["grinding"]}]
    for listed, harmless in (
        (None, ["shelling", "spalling", "corrugation", "head_crushing"]),
        (["squats"], ["squats"]),
    ):
        settings = StateSettings(families=squats, harmless=listed)
        assert [f.name for f in settings.all_families() if not settings.can_break(f)] == harmless


@pytest.mark.parametrize(
    ("states", "words"),
    [
        ({"harmless": ["other"]}, "cannot be harmless"),
        ({"harmless": ["waves"]}, 'no family "waves"'),
        ({"renewal_families": ["crack"]}, 'no family "crack"'),
    ],
)
def test_a_wrong_list_of_families_is_refused(states, words):
    with pytest.raises(UsageError, match=words):
        parse_settings({"states": states}, "railcast.toml")
