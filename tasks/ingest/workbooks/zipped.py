"""xlsx and ods workbooks.

Calamine reads them fast, but gives an error cell as an empty one, and 007 as 7. So it is handed
a copy in which such cells have been turned into text.
"""

import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tasks.ingest.workbooks.typed import ERROR, RawSheet

_XLSX_ERROR = re.compile(rb"""\st=["']e["']""")
_XLSX_UNCALCULATED = re.compile(
    rb'<c (?![^>]*t="(?:str|inlineStr)")[^>]*?(r="\w+")[^>]*(?<!/)>'
    rb"<f\b(?:[^>]*/>|[^<]*</f>)(?:<v\s*/>|<v></v>)?</c>"
)
_XLSX_WHOLE_NUMBER = re.compile(rb'<c (r="\w+") s="(\d+)"(?: t="n")?><v>(\d+)</v>')
_XLSX_1904 = re.compile(rb"""date1904=["'](?:1|true)""")
_ODS_ERROR = re.compile(rb'<table:table-cell [^>]*:value-type="error"[^>]*?(?=/?>)')
_ODS_EXTENT = re.compile(rb' table:number-[a-z-]+="\d+"')
_ODS_SPAN = re.compile(rb'number-rows-spanned="(?!1")')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_PIECE_BYTES = 4_000_000


def xlsx_sheets(path: Path, copy: Path) -> Iterator[RawSheet]:
    with zipfile.ZipFile(path) as archive:
        from_1904 = bool(_XLSX_1904.search(archive.read("xl/workbook.xml")))
        mend = partial(_mend_xlsx, _padded_styles(archive))
        _copy(archive, copy, "xl/worksheets/", b"</row>", mend)
    for sheet, is_hidden in _worksheets(copy):
        ranges = sheet.merged_cell_ranges or ()
        merged = [(first, last, column) for (first, column), (last, _) in ranges]
        yield RawSheet(sheet.name, is_hidden, from_1904, _rows(sheet), merged)


def ods_sheets(path: Path, copy: Path) -> Iterator[RawSheet]:
    with zipfile.ZipFile(path) as archive:
        _copy(archive, copy, "content.xml", b"</table:table-row>", _mend_ods)
        merged = _ods_merged(archive)
    for sheet, is_hidden in _worksheets(copy):
        yield RawSheet(sheet.name, is_hidden, False, _rows(sheet), merged.get(sheet.name, []))


def _worksheets(path: Path) -> Iterator[tuple[CalamineSheet, bool]]:
    book = CalamineWorkbook.from_path(path)
    for facts in book.sheets_metadata:
        if facts.typ == SheetTypeEnum.WorkSheet:
            yield book.get_sheet_by_name(facts.name), facts.visible != SheetVisibleEnum.Visible


def _rows(sheet: CalamineSheet) -> Iterator[list[object]]:
    if sheet.start is None:
        return
    # iter_rows gives the empty rows above the table, but not the empty columns beside it.
    margin = [""] * sheet.start[1]
    for values in sheet.iter_rows():
        yield [*margin, *values]


def _copy(
    archive: zipfile.ZipFile, copy: Path, part: str, row_end: bytes, mend: Callable[[bytes], bytes]
) -> None:
    """zipfile stops at a member's declared size, so the copy is no larger than was checked."""
    with zipfile.ZipFile(copy, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as source, target.open(name, "w") as member:
                rest = b""
                while piece := source.read(_PIECE_BYTES):
                    if name.startswith(part) and row_end in piece:
                        rows, _, rest = (rest + piece).rpartition(row_end)
                        member.write(mend(rows) + row_end)
                    else:
                        member.write(rest + piece)
                        rest = b""
                member.write(rest)


def _padded_styles(archive: zipfile.ZipFile) -> dict[bytes, int]:
    """The number of digits for each style that pads with zeros."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    digits = {
        style.get("numFmtId"): len(code)
        for style in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("00+", code := style.get("formatCode", ""))
    }
    used = enumerate(style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number: digits[code] for number, code in used if code in digits}


def _mend_xlsx(padded: dict[bytes, int], rows: bytes) -> bytes:
    def pad(cell: re.Match[bytes]) -> bytes:
        if cell[2] not in padded:
            return cell[0]
        return b'<c %b t="str"><v>%b</v>' % (cell[1], cell[3].zfill(padded[cell[2]]))

    if b"<f" in rows:
        rows = _XLSX_UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', rows)
    if padded:
        rows = _XLSX_WHOLE_NUMBER.sub(pad, rows)
    return _XLSX_ERROR.sub(b' t="str"', rows) if b'"e"' in rows or b"'e'" in rows else rows


def _mend_ods(rows: bytes) -> bytes:
    text = f'<table:table-cell office:value-type="string" office:string-value="{ERROR}"'.encode()
    return _ODS_ERROR.sub(lambda cell: text + b"".join(_ODS_EXTENT.findall(cell[0])), rows)


def _ods_merged(archive: zipfile.ZipFile) -> dict[str, list[tuple[int, int, int]]]:
    """Calamine does not report the merged cells of an ods file."""
    if not _ODS_SPAN.search(archive.read("content.xml")):
        return {}
    found: dict[str, list[tuple[int, int, int]]] = {}
    merged: list[tuple[int, int, int]] = []
    row = 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == f"{_TABLE}table":
            found[element.get(f"{_TABLE}name", "")], merged, row = merged, [], 0
        elif element.tag == f"{_TABLE}table-row":
            column = 0
            for cell in element:
                if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    merged.append((row, row + height - 1, column))
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            row += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            element.clear()
    return found
