"""Tables with a column for each period, and failures that are only counted by period."""

import os
from collections import Counter
from datetime import date, datetime

import polars as pl
import pytest

from schemas.settings import Settings
from tasks.ingest.reading import ReadJob, stage_file
from tests.tasks.ingest.reading import saving

MONTHLY = [
    ("01", date(2023, 12, 1), date(2023, 12, 31), 4.5),
    ("01", date(2024, 1, 1), date(2024, 1, 31), 1200.25 / 1000),
    ("Б", date(2024, 1, 1), date(2024, 1, 31), 0.0),
]
BODY = [["01", 4.5, 1.20025], ["Б", None, 0.0]]
HEADERS = {
    "iso": [["track_id", "2023-12", "2024-01"]],
    "short": [["Track", "Dec-23", "Jan-24"]],
    "days": [["Track", "01.12.2023", "2024-01-01 00:00:00"]],
    "month first": [["Track", "12/1/2023", "1/1/2024"]],
    "month ends": [["Track", "31/12/2023", "31/01/2024"]],
    "packed": [["Track", "X2023M12", "202401"]],
    "labelled": [["Track", "Tonnage Dec 2023 (Mt)", "Tonnage Jan 2024 (Mt)"]],
    "russian": [["Путь", "декабрь 2023 г.", "январь 2024 г."]],
    "under years": [["Track", "2023", "2024"], [None, "December", "January"]],
    "under a title": [["Traffic"], ["Track", "Tonnage, Mt", None], [None, "12.2023", "01.2024"]],
}
FORMS = {
    "cp1251": lambda rows: saving.text(rows, ";").replace(".", ",").encode("cp1251"),
    "utf-16": lambda rows: saving.text(rows, "\t").encode("utf-16"),
    "xlsx": lambda rows: saving.xlsx(
        {"1": [["Путь", date(2023, 12, 1), date(2024, 1, 1)], *rows[1:]]}
    ),
    "parquet": saving.parquet,
    "json": saving.json_array,
}


def traffic(result):
    return result.rows.select("track_id", "period_start", "period_end", "gross_mt").rows()


@pytest.mark.parametrize("header", HEADERS)
def test_a_month_may_be_spelt_in_many_ways(read, header):
    assert traffic(read("tonnage", saving.text([*HEADERS[header], *BODY]))) == MONTHLY


@pytest.mark.parametrize("form", FORMS)
def test_a_wide_table_gives_the_same_rows_in_any_format(read, form):
    content = FORMS[form]([["Путь", "2023-12", "2024-01"], *BODY])
    assert traffic(read("tonnage", content)) == MONTHLY


@pytest.mark.parametrize(
    ("content", "source"),
    [
        ("track,year,Jan,Feb,Total\n1,2024,3,4,7\n", None),
        ("track,Jan,Feb\n1,3,4\n", 'columns = { year = "2024" }'),
        (saving.xlsx({"2024": [["track", "Jan", "Feb"], [1, 3, 4]]}), None),
        ("track,year,1,2,3,4,5,6,7,8,9,10,11,12\n1,2024,3,4,,,,,,,,,,\n", None),
        ("track,2024-01,2024-02,Q1 2024,2024\n1,3,4,7,7\nNorth Total,3,4,7,7\n", None),
        ("track,Jan 2024 (kt),Feb 2024 (kt)\n1,3000,4000\n", None),
        ("Tonnage, thousand tonnes\ntrack,2024-01,2024-02\n1,3000,4000\n", None),
        ("track,A 2024-01,B 2024-01,B 2024-02\n1,9,3,4\n", 'columns = { gross_mt = "{B *}" }'),
    ],
)
def test_months_find_their_year_and_unit_and_totals_are_not_added(read, content, source):
    rows = read("tonnage", content, source).rows.select("period_end", "gross_mt").rows()
    assert rows == [(date(2024, 1, 31), 3), (date(2024, 2, 29), 4)]


def test_years_and_quarters_are_periods_too(read):
    result = read("1.csv", "track,Tonnage 2023,Tonnage Q1 2024\n1,30,8\n")
    assert result["period_end"] == [date(2023, 12, 31), date(2024, 3, 31)]


def test_a_bad_cell_costs_its_own_period_only(read):
    result = read("tonnage", "track,2022,2023,2024\n1,30,lost,32\n")
    assert (result["gross_mt"], result.rejections) == ([30, 32], [(2, "gross_mt", "lost")])
    assert 'under "2023"' in result.rejected["reason"].item()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("track,Jan,Feb\n1,3,4\n", "has no year"),
        ("track,MGT 2023,MGT 2024\n1,3,4\n", 'gross_mt = "{MGT *}"'),
        ("track,2023 (Mt),2024 (kt)\n1,3,4\n", "one series"),
        ("track,2023,2023\n1,3,4\n", "one series"),
        ("track,2009/10,2010/11\n1,3,4\n", "missing"),
        ("track,2024-03-01,2024-03-02\n1,3,4\n", "missing"),
        ("track,01/01/2024,01/02/2024\n1,3,4\n", "missing"),
        ("track,Jan 9,Jan 10,Jan 11\n1,3,4,5\n", "missing"),
        ("track,2021,2022\n1,3,4\ntrack,2023,2024\n1,5,6\n", "line 3: a second header"),
        ("Путь;Грузонапряженность 01.2024;Грузонапряженность 02.2024\n1;50;50\n", "Mt a year"),
    ],
)
def test_columns_that_could_be_misread_as_periods_are_refused(refusal, content, cause):
    assert cause in refusal("tonnage", content)


def test_a_period_that_is_headed_otherwise_is_not_dropped_in_silence(read):
    result = read("tonnage", "track,2022,2023,2024 (est.)\n1,30,31,32\n")
    assert '"2024 (est.)" is not read' in result.warnings


def test_a_register_keeps_its_columns_for_years(read):
    result = read("1.csv", "asset_id,asset_type,track,Tonnage 2023,Tonnage 2024\nA,rail,1,3,4\n")
    assert result.sheets[0].dataset == "assets"


def test_odometer_readings_are_dated_at_the_end_of_their_period(read, refusal):
    result = read("mileage", "machine,2024-01,2024-02\nM1,1000,1800\n")
    assert result["read_on"] == [date(2024, 1, 31), date(2024, 2, 29)]
    run = "machine,2024-01,2024-02,2024-03\nM1,1000,800,900\n"
    assert "running totals" in refusal("mileage", run)


def by_year(result):
    return Counter(
        (station, day.year) for station, day in result.rows["station", "failed_on"].rows()
    )


@pytest.mark.parametrize(
    "content",
    [
        "station,2023,2024,Total\nAlder,120,2,122\nBirch,0,-,0\nAlder,1,,1\nTotal,121,2,123\n",
        "station,year,failures\nAlder,2023,120\nAlder,2024,2\nBirch,2023,0\nAlder,2023,1\n",
    ],
)
def test_failures_counted_by_year_are_spread_over_it(read, content):
    result = read("failure counts.csv", content)
    assert by_year(result) == {("Alder", 2023): 121, ("Alder", 2024): 2}
    assert result.rows.n_unique("failure_id") == result.rows.n_unique(["line", "item"]) == 123
    months = Counter(day.month for day in result["failed_on"] if day.year == 2023)
    assert len(months) == 12 and all(8 <= n <= 12 for n in months.values())
    assert "spread evenly" in result.warnings


def test_a_raised_count_leaves_the_earlier_failures_as_they_were(read):
    before, after = (read("failures", f"station,2024\nAlder,{n}\n") for n in (3, 5))
    columns = ("failure_id", "failed_on")
    assert after.rows.select(columns).head(3).equals(before.rows.select(columns))


def test_the_running_year_ends_on_the_day_that_the_file_was_saved(tmp_path):
    (path := tmp_path / "failures.csv").write_text("station,2024\nAlder,50\n")
    os.utime(path, (0, datetime(2024, 3, 31, 12).timestamp()))
    (sheet,) = stage_file(ReadJob(path, path.name, Settings(), tmp_path))
    assert set(pl.read_parquet(sheet.rows[0])["failed_on"].dt.month()) == {1, 2, 3}
