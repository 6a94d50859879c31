"""An Excel workbook in which every cell has its type, and text is never a formula or a link."""

from typing import BinaryIO

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from schemas.errors import UsageError

_MOST_ROWS = 1_048_575


def write_workbook(assets: pl.DataFrame, file: BinaryIO, runs: pl.DataFrame | None = None) -> None:
    sheets = {"Inspection plan": assets}
    if runs is not None and runs.height:
        sheets["Schedule"] = runs
    if (height := max(rows.height for rows in sheets.values())) > _MOST_ROWS:
        raise UsageError(
            f"The plan has {height:,} rows, more than a sheet holds. "
            "Narrow it with --station or --due-within."
        )
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "use_zip64": True}
    with Workbook(file, options) as workbook:
        for name, rows in sheets.items():
            _write_sheet(workbook, name, rows)


def _write_sheet(workbook: Workbook, name: str, rows: pl.DataFrame) -> None:
    sheet = workbook.add_worksheet(name)
    sheet.add_write_handler(str, _write_text)
    for number, column in enumerate(rows):
        longest = column.cast(pl.String).str.len_chars().fill_null(0).to_numpy().max(initial=0)
        sheet.set_column(number, number, min(max(len(column.name), int(longest)) + 3, 100))
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, rows.height, rows.width - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.write_row(0, 0, rows.columns, workbook.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows.iter_rows(), start=1):
        sheet.write_row(number, 0, row)


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: object = None) -> int:
    # XlsxWriter copies text within <r> and </r> into the file as markup.
    if text.startswith("<r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)
    return 0
