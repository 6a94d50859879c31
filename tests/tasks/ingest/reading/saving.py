"""Saves a table, as a list of rows, in each format. No code of railcast's is used."""

import csv
import io
import json
from datetime import date

import polars as pl
import xlsxwriter
import xlwt
from odf import opendocument, table


def text(rows, separator=",", line_end="\n", **options):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=line_end, **options).writerows(rows)
    return file.getvalue()


def xlsx(sheets, edit=None, **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd.mm.yyyy", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book)
    return file.getvalue()


def xls(sheets, edit=None):
    book, file = xlwt.Workbook(), io.BytesIO()
    day = xlwt.easyxf(num_format_str="dd.mm.yyyy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value, *[day] * isinstance(value, date))
    if edit:
        edit(book)
    book.save(file)
    return file.getvalue()


def ods(sheets):
    """A value may be a ready-made cell."""
    book, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for values in rows:
            sheet.addElement(row := table.TableRow())
            for value in values or [None]:
                row.addElement(_ods_cell(value))
        book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def _ods_cell(value):
    match value:
        case None:
            return table.TableCell()
        case bool():
            return table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
        case int() | float():
            return table.TableCell(valuetype="float", value=value)
        case date():
            return table.TableCell(valuetype="date", datevalue=value.isoformat())
        case str():
            return table.TableCell(valuetype="string", stringvalue=value)
    return value


def parquet(rows):
    file = io.BytesIO()
    pl.DataFrame(rows[1:], schema=rows[0], orient="row").write_parquet(file)
    return file.getvalue()


def json_lines(rows):
    objects = (
        {k: v for k, v in zip(rows[0], row, strict=True) if v is not None} for row in rows[1:]
    )
    return "".join(json.dumps(found, default=str) + "\n" for found in objects)


def json_array(rows, **options):
    return json.dumps(list(map(json.loads, json_lines(rows).splitlines())), **options)
