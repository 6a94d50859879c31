import csv
import io
from datetime import datetime

import openpyxl
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from icalendar import Calendar

from railcast.cli import main
from railcast.export.csv_file import write_csv
from railcast.export.workbook import write_workbook
from tasks.publish.calendar_file import calendar_of
from tests.small_network import BASE_DAYS, FORMULA, STATIONS, write_network
from tests.workspaces import query, run, write


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = write_network(tmp_path_factory.mktemp("export"), base_days={"R9": 1})
    run(write(root, inspections="track_id,inspected_on\nT,2024-12-31\n"))
    return root


def export(*arguments):
    return main(["export", *map(str, arguments)])


def test_the_workbook_has_typed_cells_and_the_soonest_first(root, tmp_path):
    assert export(root, tmp_path / "plan.xlsx") == 0
    header, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx").active.iter_rows()
    plan = [{name.value: cell for name, cell in zip(header, row, strict=True)} for row in rows]
    assert {row["station"].value for row in plan} == set(STATIONS)
    assert {row["station"].data_type for row in plan} == {"s"}
    assert [row["interval_days"].value for row in plan] == [1] + [BASE_DAYS] * 9
    assert plan[0]["next_due_on"].value == datetime(2025, 1, 1)


def test_the_csv_is_marked_as_utf8_and_holds_no_formula(root, tmp_path):
    assert export(root, tmp_path / "plan.csv", "--decimal-comma") == 0
    text = (tmp_path / "plan.csv").read_text(encoding="utf-8")
    assert text.startswith("\ufeff")
    plan = list(csv.DictReader(io.StringIO(text[1:]), delimiter=";"))
    assert {row["station"] for row in plan} == {*STATIONS, f"'{FORMULA}"} - {FORMULA}
    assert plan[0]["interval_mt"] == "0,055"  # A day of 20 Mt a year.


@pytest.mark.parametrize(
    ("options", "assets"), [(["--station", "Alat"], ["R0", "R1"]), (["--due-within", 1], ["R9"])]
)
def test_the_plan_can_be_narrowed(root, tmp_path, options, assets):
    export(root, tmp_path / "plan.csv", *options)
    assert list(pl.read_csv(tmp_path / "plan.csv")["asset_id"]) == assets


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        *((text, f'="{text}"') for text in ("007", "1-2", "3.10", "1E5", "MAR1", "1" * 16)),
        *((text, f"'{text}") for text in ("+1", "-A1", "@SUM(1)", " =1", "\tx")),
        *((text, text) for text in ("12", "Marand", 'a;=1,"b', "Баку")),
    ],
)
def test_csv_text_is_guarded_only_where_excel_would_change_it(text, cell):
    write_csv(pl.DataFrame({"name": [text]}), file := io.BytesIO(), decimal_comma=False)
    assert list(csv.reader(io.StringIO(file.getvalue().decode())))[1] == [cell]


def test_text_that_looks_like_the_workbooks_own_markup_stays_text():
    names = ["<r>a & <b></r>", "{=1+1}", "http://example.org", "007"]
    write_workbook(pl.DataFrame({"name": names}), file := io.BytesIO())
    cells = openpyxl.load_workbook(file).active["A"][1:]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(n, "s", None) for n in names]


@pytest.mark.parametrize(
    ("file", "status", "words"),
    [("plan.pdf", 2, ".xlsx"), ("inbox/assets.csv", 2, "inbox"), ("no/plan.csv", 1, "folder")],
)
def test_a_wrong_target_gets_a_plain_message(root, capsys, file, status, words):
    assert export(root, root / file) == status
    assert words in capsys.readouterr().err


def test_the_schedule_is_a_second_sheet_and_a_calendar_with_the_same_runs(root, tmp_path):
    runs = query(root, "FROM marts.inspection_schedule ORDER BY planned_on, km_from")
    assert export(root, tmp_path / "plan.xlsx") == export(root, tmp_path / "plan.ics") == 0
    sheet = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"].values)[1:]
    events = Calendar.from_ical((tmp_path / "plan.ics").read_bytes()).walk("VEVENT")
    days = runs["planned_on"].to_list()
    assert [row[0].date() for row in sheet] == [e.decoded("DTSTART") for e in events] == days
    assert len({str(event["UID"]) for event in events}) == len(runs) >= 90


def test_a_station_gets_every_run_over_its_rail(root, tmp_path):
    export(root, tmp_path / "plan.ics", "--station", STATIONS[1])
    assert (tmp_path / "plan.ics").read_text().count("BEGIN:VEVENT") == 90 // BASE_DAYS


@given(
    st.text(
        st.characters(exclude_categories=["C", "Z"]) | st.sampled_from("\n ;,\\"),
        min_size=1,
        max_size=200,
    )
)
def test_any_name_stays_one_value_in_a_calendar_of_short_lines(name):
    day = datetime(2025, 1, 1).date()
    row = {"planned_on": day, "as_of": day, "km_from": 0.0, "km_to": 1.5, "reason": "Due."}
    text = calendar_of(pl.DataFrame([row | {"track_id": name, "station": f"{name}\nEND:VEVENT"}]))
    assert max(map(len, text.split(b"\r\n"))) <= 75
    (event,) = Calendar.from_ical(text).walk("VEVENT")
    assert event["SUMMARY"] == f"Rail test {name} km 0 to 1.5"
