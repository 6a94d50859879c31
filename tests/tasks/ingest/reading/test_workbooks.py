"""What only spreadsheets have: sheets, merged cells, formulas and typed cells."""

import io
from datetime import date

import openpyxl
import pytest
from odf import table

from tests.tasks.ingest.reading import saving

DAY = date(2024, 3, 14)
LOG = [["failed_on", "asset_id", "stage"], [DAY, "A", 1], [DAY, "B", 2]]
CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"


def test_each_sheet_has_its_own_dataset_and_notes_are_passed_over(read):
    assets = [["id", "type"], ["A", "rail"]]
    result = read("book.xlsx", saving.xlsx({"Notes": [["Ask Ali"]], "Log": LOG, "Assets": assets}))
    assert [(s.sheet, s.dataset) for s in result.sheets] == [
        ("Log", "failures"),
        ("Assets", "assets"),
    ]
    assert result.warnings == ""


def test_a_sheet_that_lacks_a_column_is_not_dropped_in_silence(read):
    broken = [["when", "asset_id", "stage"], [DAY, "C", 1]]
    result = read("failures.xlsx", saving.xlsx({"March": LOG, "April": broken}))
    assert '"April"' in result.warnings and "failed_on" in result.warnings


def test_a_hidden_sheet_is_read_only_when_it_is_named(read, refusal):
    content = saving.xlsx({"New": LOG[:2], "Old": LOG}, lambda book: book.worksheets()[1].hide())
    result = read("failures.xlsx", content)
    assert result["asset_id"] == ["A"] and '"Old" is hidden' in result.warnings
    assert read("failures.xlsx", content, 'sheet = "old"')["asset_id"] == ["A", "B"]
    assert '"New", "Old"' in refusal("failures.xlsx", content, 'sheet = "Older"')


def _merged(kind):
    if kind == "ods":
        cell = table.TableCell(valuetype="date", datevalue=DAY.isoformat(), numberrowsspanned=2)
        return saving.ods(
            {"1": [LOG[0], [cell, "A"], [table.CoveredTableCell(), "B"], [None, "C"]]}
        )
    sheets = {"1": [LOG[0], [None, "A"], [None, "B"], [None, "C"]]}
    if kind == "xls":
        return saving.xls(sheets, lambda b: b.get_sheet(0).write_merge(1, 2, 0, 0, "14.03.2024"))
    return saving.xlsx(sheets, lambda b: b.worksheets()[0].merge_range("A2:A3", "14.03.2024"))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_merged_cell_fills_its_rows_and_no_others(read, kind):
    result = read("failures", _merged(kind))
    assert (result["failed_on"], result.rejections) == ([DAY, DAY], [(4, "failed_on", None)])


def _with_error(kind):
    if kind == "ods":
        cell = table.TableCell(valuetype="string", stringvalue="")
        cell.attributes[CALC, "value-type"] = "error"
        cell.namespaces[CALC] = "calcext"
        return saving.ods({"1": [*LOG[:2], [DAY, "B", cell]]})
    if kind == "xls":
        return saving.xls({"1": LOG}, lambda b: b.get_sheet(0).row(2).set_cell_error(2, "#DIV/0!"))
    if kind == "xlsx":
        return saving.xlsx(
            {"1": LOG}, lambda b: b.worksheets()[0].write_formula("C3", "=1/0", None, "#DIV/0!")
        )
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [*LOG[:2], [DAY, "B", "=1+1"]]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "uncalculated"])
def test_a_formula_error_is_not_taken_for_an_empty_cell(read, kind):
    result = read("failures", _with_error(kind))
    assert result["asset_id"] == ["A", "B"]
    assert "row 3" in result.warnings and "spreadsheet error" in result.warnings


def test_an_identifier_keeps_the_zeros_that_its_format_shows(read):
    def pad(book):
        book.worksheets()[0].write("B2", 7, book.add_format({"num_format": "000"}))

    assert read("failures.xlsx", saving.xlsx({"1": LOG}, pad))["asset_id"] == ["007", "B"]


def test_an_identifier_that_became_a_date_is_rejected(read):
    result = read("failures.xlsx", saving.xlsx({"1": [LOG[0], [DAY, date(2024, 2, 1), 1]]}))
    assert result.rejections == [(2, "asset_id", "2024-02-01")]


def test_a_true_number_is_never_in_thousands_and_keeps_its_digits(read):
    rows = [["cohort", "usage", "failed"], *(["c", v, 1] for v in (1.234, "1.234,5", 1.5e-11))]
    assert read("life_data.xlsx", saving.xlsx({"1": rows}))["usage"] == [1.234, 1234.5, 1.5e-11]


def test_rows_keep_their_numbers_in_a_table_away_from_the_corner(read):
    rows = [[], [], *([None, None, *row] for row in LOG)]
    assert read("failures.xlsx", saving.xlsx({"1": rows}))["line"] == [4, 5]


def test_a_bare_serial_in_a_1904_workbook_gets_a_warning(read):
    result = read("failures.xlsx", saving.xlsx({"1": [LOG[0], [43903, "A"]]}, date_1904=True))
    assert result["failed_on"] == [DAY] and "1904" in result.warnings


def test_a_record_merged_over_two_rows_counts_once(read):
    def merge(book):
        book.worksheets()[0].merge_range("A2:A3", "14.03.2024")
        book.worksheets()[0].merge_range("B2:B3", "A")

    assert read("failures.xlsx", saving.xlsx({"1": LOG[:1]}, merge))["asset_id"] == ["A"]
