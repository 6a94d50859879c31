"""Excel 97-2003 workbooks."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

import xlrd

from tasks.ingest.workbooks.typed import ERROR, RawSheet


def xls_sheets(path: Path) -> Iterator[RawSheet]:
    book = xlrd.open_workbook(str(path), formatting_info=True, logfile=io.StringIO())
    for sheet in book.sheets():
        yield RawSheet(
            sheet.name,
            is_hidden=sheet.visibility != 0,
            counts_days_from_1904=book.datemode == 1,
            rows=([_value(cell, book) for cell in row] for row in sheet.get_rows()),
            merged=[(first, end - 1, column) for first, end, column, _ in sheet.merged_cells],
        )


def _value(cell: xlrd.sheet.Cell, book: xlrd.Book) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, ERROR)
    if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_900_000:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
        shown_as = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        if re.fullmatch("00+", shown_as or ""):
            return f"{cell.value:0{len(shown_as)}.0f}"
    return cell.value
