"""One workspace with each habit in it, on tracks that carry 36.5 Mt a year: 0.1 Mt a day."""

from datetime import date, timedelta
from types import SimpleNamespace

import polars as pl
import pytest

from flows import graph
from flows.session import start_run
from tasks.usage.step import measure, usage
from tests.workspaces import AS_OF, write

ASSETS = """
    asset_id,asset_type,parent_id,track_id,km_from,km_to,installed_on,removed_on,Maker
    booked_late,crossing,,A,,,2023-01-10,,Acme
    same_day,crossing,,A,,,2022-07-01,,
    quiet,crossing,,A,,,2024-01-01,,
    rail,rail,,A,0,2,2021-01-01,,
    relaid,rail,,A,2,4,2021-01-01,,
    points,turnout,,A,,,2021-01-01,,
    blade,switch_blade,points,,,,,,
    gone,derailer,,A,,,2021-01-01,2022-12-31,
"""
FAILURES = """
    failed_on,asset_id,track_id,km,defect_code,found_by,restored_on,count
    2021-06-30,booked_late,,,,,,
    2022-12-31,booked_late,,,,,,
    2022-07-01,same_day,,,,,,
    2023-05-01,gone,,,,,,
    2024-05-01,points,,,,,,3
    2022-01-01,,A,0.1,21.2,inspection,,
    2022-02-01,,A,0.1,21.2,inspection,,
    2022-03-01,,A,0.1,21.2,service,,
    2022-04-01,,A,0.1,21.2,inspection,,
    2022-01-01,,A,0.2,21.2,inspection,2022-01-05,
    2022-02-01,,A,0.2,21.2,inspection,,
    2022-03-01,,A,0.2,11.1,inspection,,
    2024-03-01,,A,0.2,11.1,inspection,,
    2022-12-01,,A,2.5,21.2,inspection,,
    2023-02-01,,A,2.5,21.2,inspection,,
"""
RENEWALS = """
    asset_id,renewed_on,is_planned
    relaid,2023-01-01,
    points,2024-01-01,no
    rail,2024-06-01,yes
    rail,2026-06-01,yes
"""
_DAYS = {2021: 365, 2022: 365, 2023: 365, 2024: 366}
TONNAGE = "track_id,year,gross_mt\n" + "".join(f"A,{y},{n / 10}\n" for y, n in _DAYS.items())


def measured(root, earlier=None):
    with start_run(root, as_of=AS_OF, say=lambda line: None) as run:
        graph.load(run)
        history = usage(run)
        names = ("failures", "asset_attributes", "log_gaps")
        return SimpleNamespace(
            history=history,
            asset=history.assets.rows_by_key("asset_id", named=True, unique=True),
            findings={(f.check_name, f.severity, f.subject) for f in run.findings},
            earlier=earlier and measure(run.store, run.settings, earlier),
            **{
                n: run.store.frame(f"SELECT * EXCLUDE (run_id, as_of) FROM marts.{n}")
                for n in names
            },
        )


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    files = {"assets": ASSETS, "failures": FAILURES, "renewals": RENEWALS, "tonnage": TONNAGE}
    return measured(write(tmp_path_factory.mktemp("kept"), **files), date(2022, 12, 31))


def spells(kept, asset_id):
    own = kept.history.spells.filter(asset_no=kept.asset[asset_id]["asset_no"])
    return own.select(pl.col("born", "entry", "exit").round(6)).rows()


def test_failures_before_installed_on_are_those_of_a_predecessor_of_unknown_age(kept):
    assert spells(kept, "booked_late") == [(None, -73.9, 0), (0, 0, 72.2)]
    asset = kept.asset["booked_late"]
    assert (asset["failures"], asset["all_failures"], asset["usage"]) == (0, 2, 72.2)


def test_a_failure_on_the_day_of_replacement_is_the_old_units(kept):
    assert (kept.asset["same_day"]["failures"], kept.asset["same_day"]["all_failures"]) == (0, 1)


def test_a_predecessor_that_never_failed_is_observed_too(kept):
    assert spells(kept, "quiet") == [(None, -109.5, 0), (0, 0, 36.6)]


def test_a_backtest_keeps_the_places_that_were_to_get_a_new_unit(kept):
    then = kept.earlier.assets.filter(asset_id="booked_late")
    assert then.select("installed_on", "born", "failures").row(0) == (None, None, 2)


def test_a_renewal_starts_a_new_installation(kept):
    assert spells(kept, "relaid") == [(-73, -73, 0), (0, 0, 73.1)]
    assert kept.asset["relaid"]["installed_on"] == date(2023, 1, 1)


def test_renewing_a_turnout_renews_and_dates_its_parts(kept):
    assert (kept.asset["blade"]["usage"], kept.asset["blade"]["is_age_known"]) == (36.6, True)


def test_a_plan_is_never_taken_as_done_and_no_backtest_sees_it(kept):
    assert kept.asset["rail"]["usage"] == 146.1
    assert kept.asset["rail"]["planned_renewal_on"] == date(2026, 6, 1)
    assert ("renewal_not_used", "warning", "rail") in kept.findings
    assert kept.earlier.planned_renewals.is_empty()


def test_only_an_unrepaired_defect_with_the_same_spot_and_code_is_logged_again(kept):
    left_out = kept.failures.filter(~pl.col("is_counted"))
    assert left_out.select("failed_on", "km", "why_not_counted").rows() == [
        (date(2022, 2, 1), 0.1, "logged_again"),
        (date(2023, 5, 1), None, "after_removal"),
    ]


def test_a_count_is_that_many_failures_in_one_published_row(kept):
    assert kept.asset["points"]["failures"] == 3
    assert kept.failures.filter(asset_id="points")["count"].to_list() == [3]
    assert kept.failures.filter("is_counted")["count"].sum() == len(kept.history.failures)


def test_the_registers_other_columns_are_published(kept):
    assert kept.asset_attributes.rows() == [("booked_late", "Maker", "Acme")]


def _every_five_days(kind, station, is_lost):
    days = (date(2019, 1, 1) + timedelta(days=n) for n in range(0, 6 * 365 + 2, 5))
    return [
        {"failed_on": day, "asset_id": f"{kind}-{station}-{n % 4}", "asset_type": kind}
        | {"station": station}
        for n, day in enumerate(days)
        if not is_lost(day.year) and day.year != 2020
    ]


@pytest.fixture(scope="module")
def holed(tmp_path_factory):
    rows = [
        *_every_five_days("turnout", "Alder", lambda year: False),
        *_every_five_days("turnout", "Birch", lambda year: year == 2024),
        *_every_five_days("signal", "Alder", lambda year: year < 2023),
        {"failed_on": date(2009, 5, 1), "asset_id": "turnout-Alder-0"},
    ]
    return write(tmp_path_factory.mktemp("holed"), failures=pl.DataFrame(rows))


def test_silences_of_the_log_a_type_and_a_depot_are_unobserved(holed):
    found = measured(write(holed, ""))
    assert found.log_gaps.drop("expected_failures").rows() == [
        (None, None, date(2009, 1, 1), date(2018, 12, 31)),
        (None, None, date(2020, 1, 1), date(2020, 12, 31)),
        (None, "Birch", date(2024, 1, 1), AS_OF),
        ("signal", None, date(2019, 1, 1), date(2022, 12, 31)),
    ]
    years = {name: round(row["exposure"] / 8766, 1) for name, row in found.asset.items()}
    assert [years[f"{n}-0"] for n in ("turnout-Alder", "turnout-Birch", "signal-Alder")] == [
        5,
        4,
        2,
    ]
    assert not found.asset["turnout-Birch-0"]["is_observed_today"]
    assert found.findings >= {
        ("log_start", "serious", "failures"),
        *(("log_silence", "serious", whose) for whose in ("failures", "Birch", "signal")),
    }


def test_the_settings_overrule_a_silence_and_state_another(holed):
    settings = """
        [usage]
        log_start = 2019-01-01
        log_periods = [
            { from_on = 2020-01-01, to_on = 2020-12-31, is_covered = true },
            { from_on = 2024-01-01, to_on = 2024-12-31, is_covered = true, station = "Birch" },
            { from_on = 2021-01-01, to_on = 2021-06-30, is_covered = false, station = "Alder" },
        ]
    """
    found = measured(write(holed, settings))
    years = {name: round(row["exposure"] / 8766, 1) for name, row in found.asset.items()}
    assert (years["turnout-Alder-0"], years["turnout-Birch-0"]) == (5.5, 6)
