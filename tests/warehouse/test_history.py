from datetime import date, timedelta

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.results.decisions import INSPECTION_INTERVALS
from schemas.results.forecasts import FAILURE_FORECAST
from schemas.settings.operations import PublishSettings
from warehouse import history
from warehouse.database import Database
from warehouse.migrate import migrate, packaged_migrations

DAYS = st.sampled_from([date(2024, 1, 29) + timedelta(days=n) for n in range(6)])
PLANS = st.dictionaries(st.sampled_from("abc"), st.sampled_from([10, 20]))


@pytest.fixture(scope="module")
def store():
    with Database() as store:
        migrate(store, packaged_migrations())
        store.execute(f"CREATE SCHEMA marts; {INSPECTION_INTERVALS.ddl()} {FAILURE_FORECAST.ddl()}")
        yield store


def record(store, day, plan):
    rows = pl.DataFrame(list(plan.items()), ["asset_id", "interval_days"], orient="row")
    store.execute("DELETE FROM marts.inspection_intervals")
    if plan:
        store.insert(INSPECTION_INTERVALS, rows, station="S", run_id="r", as_of=day)
    history.record_day(store, day)


def spells(plans):
    """The fewest rows that describe these days."""
    found, days = [], sorted(plans)
    for asset in "abc":
        values = [plans[day].get(asset) for day in days]
        starts = [n for n, value in enumerate(values) if n == 0 or value != values[n - 1]]
        ends = [*(days[n] for n in starts[1:]), None]
        found += [(asset, values[n], days[n], end) for n, end in zip(starts, ends, strict=True)]
    return [spell for spell in found if spell[1]]


@settings(max_examples=30)
@given(st.lists(st.tuples(DAYS, PLANS), min_size=3, max_size=7), st.integers(1, 4))
def test_days_in_any_order_leave_the_fewest_rows_that_describe_them(store, runs, n_kept):
    store.execute("DELETE FROM history.days; DELETE FROM history.intervals")
    rows = "SELECT asset_id, interval_days, as_of, replaced_on FROM history.intervals ORDER BY 1, 3"
    for day, plan in runs:
        record(store, day, plan)
    plans = dict(runs)
    assert store.frame(rows).rows() == spells(plans)

    history.thin_out(store, PublishSettings(history_days=n_kept, history_months=0), [runs[0][0]])
    kept = {*sorted(plans)[-n_kept:], runs[0][0]}
    assert history.recorded_days(store) == kept
    assert store.frame(rows).rows() == spells({day: plans[day] for day in kept})


def test_years_of_nights_keep_the_latest_days_and_month_ends():
    nights = [date(2024, 3, 10) - timedelta(days=n) for n in range(3000)]
    kept = history.days_to_keep(nights, PublishSettings(history_days=2, history_months=3))
    assert kept == {date(2024, 3, 10), date(2024, 3, 9), date(2024, 2, 29), date(2024, 1, 31)}


def test_a_mistyped_year_does_not_empty_the_history():
    days = {date(2024, 3, 9), date(2024, 3, 10), date(2124, 3, 11)}
    assert history.days_to_keep(days, PublishSettings()) == days
