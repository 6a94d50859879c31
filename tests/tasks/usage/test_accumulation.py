import os
from datetime import date

import numpy as np
import polars as pl
import pytest

from schemas.errors import UsageError
from tests.workspaces import history_of, write

ASSETS = """
    asset_id,asset_type,parent_id,track_id,km_from,km_to,installed_on,prior_mt,traffic_share,removed_on
    prior,rail,,A,0,1,2000-01-01,500,,
    estimated,rail,,A,1,2,2020-01-01,,,
    unknown_age,rail,,A,2,3,,,,
    removed,rail,,A,3,4,2022-01-01,,,2023-12-31
    future,rail,,A,4,5,2025-06-01,,,
    points,turnout,,B,,,2022-01-01,,,
    crossing,crossing,points,,,,2022-01-01,,,
    closure,closure_rail,points,,,,2022-01-01,,0.25,
    two_flows,rail,,C,4,8,2024-01-01,,,
    no_records,rail,,Z,0,1,2024-01-01,,,
    railcar,machine,,,,,2022-01-01,,,
    motor,motor,railcar,,,,2022-01-01,,,
    detector,device,,,,,2024-01-01,,,
"""
TONNAGE = """
    track_id,year,gross_mt,km_from,km_to
    A,2022,10,,
    A,2023,20,,
    A,2024,30,,
    B,2022,8,,
    B,2024,12,,
    C,2024,20,0,5
    C,2024,40,5,10
"""
FAILURES = """
    failed_on,asset_id,track_id,km
    2022-12-31,,A,0.5
    2023-12-31,,A,1.0
    2023-12-31,,A,2.5
    2022-12-31,crossing,,
    2023-12-31,motor,,
    2025-03-01,prior,,
"""
MILEAGE = """
    asset_id,read_on,odometer_km
    railcar,2022-12-31,10000
    railcar,2023-06-30,950000
    railcar,2023-12-31,30000
    railcar,2024-12-31,45000
"""


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    root = tmp_path_factory.mktemp("usage")
    return history_of(
        write(root, assets=ASSETS, tonnage=TONNAGE, failures=FAILURES, mileage=MILEAGE)
    )


@pytest.fixture(scope="module")
def asset(history):
    return history.assets.rows_by_key("asset_id", named=True, unique=True)


def test_prior_tonnage_comes_before_the_records(asset):
    assert (asset["prior"]["usage"], asset["prior"]["estimated_share"]) == (560, 0)


def test_traffic_before_the_first_record_is_estimated_from_it(asset):
    assert asset["estimated"]["usage"] == 2 * 10 + 60
    assert asset["estimated"]["estimated_share"] == pytest.approx(20 / 80)


def test_a_gap_takes_the_mean_of_the_years_around_it(asset):
    assert asset["points"]["usage"] == 8 + 10 + 12


def test_a_part_carries_its_share_of_its_parents_track(asset):
    assert asset["closure"]["usage"] == 30 / 4


def test_a_failure_replaces_a_single_unit(history, asset):
    crossing = asset["crossing"]
    assert (crossing["usage"], crossing["usage_since_laid"]) == (22, 30)
    assert history.failures.filter(asset_no=crossing["asset_no"])["position"].to_list() == [8]


def test_a_section_that_entered_late_is_observed_from_its_age_then(history, asset):
    own = {"asset_no": asset["prior"]["asset_no"]}
    assert history.spells.filter(**own).select("born", "entry", "exit").rows() == [(0, 500, 560)]
    assert history.failures.filter(**own)["position"].to_list() == [510]
    assert asset["prior"]["size"] == 80


def test_a_failure_on_a_boundary_belongs_to_the_section_that_starts_there(asset):
    assert (asset["prior"]["failures"], asset["estimated"]["failures"]) == (1, 1)


def test_a_section_over_two_flows_takes_their_mean_by_length(asset):
    assert asset["two_flows"]["usage"] == (1 * 20 + 3 * 40) / 4


def test_usage_of_unknown_age_counts_from_the_start_of_the_log(asset):
    assert (asset["unknown_age"]["usage"], asset["unknown_age"]["is_age_known"]) == (60, False)


def test_usage_stops_at_removal_and_a_future_asset_is_left_out(asset):
    assert (asset["removed"]["usage"], asset["removed"]["is_active"]) == (30, False)
    assert "future" not in asset


def test_a_track_without_records_is_never_taken_as_idle(asset):
    assert asset["no_records"]["usage"] == np.median([30, 12, 20, 40])
    assert asset["no_records"]["is_usage_assumed"]
    assert asset["no_records"]["estimated_share"] == 1


def test_a_part_runs_on_its_machines_odometer_whose_slips_are_ignored(asset):
    assert (asset["railcar"]["usage"], asset["railcar"]["unit"]) == (45_000, "km")
    assert asset["motor"]["usage"] == 15_000


def test_a_device_counts_hours(asset):
    assert (asset["detector"]["usage"], asset["detector"]["unit"]) == (366 * 24, "hours")


def test_expected_traffic_is_the_last_recorded_year(asset):
    assert asset["prior"]["annual_usage"] == 30


def test_without_a_failure_log_no_life_counts_as_observed(tmp_path):
    write(tmp_path, "[usage]\nlog_start = 2022-01-01", assets=ASSETS, tonnage=TONNAGE)
    history = history_of(tmp_path)
    assert history.spells.is_empty()
    assert history.assets.filter(asset_id="prior")["usage"].item() == 560
    assert not history_of(write(tmp_path, failures="failed_on,asset_id\n")).spells.is_empty()


def test_yearly_tonnage_is_stale_only_once_the_next_year_is_overdue(tmp_path):
    write(tmp_path, assets=ASSETS + "    bare,turnout,,B,,,2022-01-01,,,\n", tonnage=TONNAGE)
    in_time, late = (history_of(tmp_path, date(year, 12, 1)).assets for year in (2025, 2026))
    assert not in_time["is_usage_stale"].any()
    assert late.filter(asset_id="prior")["is_usage_stale"].item()
    assert late.filter(asset_type="turnout")["cohort"].to_list() == [
        "turnout",
        "turnout (with parts)",
    ]


def test_a_column_of_the_users_own_splits_cohorts(tmp_path):
    assets = "asset_id,asset_type,design,Maker\na,rail,R65,O'Neil\nb,rail,Р65,Azovstal\n"
    write(tmp_path, "[usage]\ncohort_columns = ['maker']", assets=assets)
    assert history_of(tmp_path).assets["cohort"].to_list() == [
        "rail R65 maker=O'Neil (age unknown)",
        "rail R65 maker=Azovstal (age unknown)",
    ]
    write(tmp_path, "[usage]\ncohort_columns = ['makr']")
    with pytest.raises(UsageError, match='Did you mean "maker"'):
        history_of(tmp_path)


def test_overlapping_tonnage_agrees_with_painting_each_day_and_km(tmp_path):
    """Each of 60 random tracks is painted on a grid: older files first, coarser rows first."""
    rng = np.random.default_rng(1)
    days = np.arange("2024-01-01", "2025-01-01", dtype="datetime64[D]")
    files, assets, expected = {"old": [], "new": [], "added": []}, [], {}
    for track in map(str, range(60)):
        grid = np.zeros((10, len(days)))
        for name, rows in files.items():
            stretches = {(*_span(rng, 10), *_span(rng, len(days))) for _ in range(3)}
            stretches |= {(0, 10, 0, len(days))} if name == "old" else set()
            for a, b, first, stop in sorted(stretches, key=lambda s: (s[0] - s[1], s[2] - s[3])):
                per_day = rng.integers(1, 20) / 100
                grid[a:b, first:stop] *= name == "added"
                grid[a:b, first:stop] += per_day
                period = str(days[first]), str(days[stop - 1])
                rows.append((track, a, b, *period, round(per_day * (stop - first), 2)))
        (a, b), laid = _span(rng, 10), rng.integers(len(days))
        assets.append((track, "rail", track, a, b, str(days[laid])))
        expected[track] = grid[a:b, laid:].sum(axis=1).mean()

    place = ["track_id", "km_from", "km_to"]
    columns = [*place, "period_start", "period_end", "gross_mt"]
    write(
        tmp_path,
        '[[sources]]\nfiles = "*added*"\ndataset = "tonnage"\ncombine = "sum"',
        assets=pl.DataFrame(
            assets, ["asset_id", "asset_type", *place, "installed_on"], orient="row"
        ),
        **{f"tonnage_{n}": pl.DataFrame(rows, columns, orient="row") for n, rows in files.items()},
    )
    os.utime(tmp_path / "inbox" / "tonnage_old.csv", (1e9, 1e9))
    found = dict(history_of(tmp_path).assets.select("asset_id", "usage").rows())
    assert found == pytest.approx(expected, abs=1e-6)


def _span(rng, size):
    return tuple(sorted(map(int, rng.choice(size + 1, 2, replace=False))))
