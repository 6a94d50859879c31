"""Writes each sheet's rows as JSON lines into a folder, and prints what it found."""

import errno
import json
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tasks.ingest.workbooks.typed import RawSheet, as_text

_MB = 1_000_000
_LEAST_MEMORY_MB = 1_500
_MACHINE_FAULTS = (errno.ENOSPC, errno.EACCES, errno.ENOENT, errno.EIO, errno.EROFS)


def main(path: Path, folder: Path, limit_mb: int) -> dict[str, object]:
    _cap_memory(max(_LEAST_MEMORY_MB, 3 * limit_mb) * _MB)
    try:
        kind = _kind(path, limit_mb * _MB)
        if kind not in ("xlsx", "ods", "xls"):
            return {"problem": kind}
        found, room = [], limit_mb * _MB
        for number, sheet in enumerate(_sheets(kind, path, folder)):
            target = folder / f"sheet{number}.jsonl"
            # A workbook holds a repeated text or row once, so its cells may outgrow it.
            if (room := _write(sheet, target, room)) < 0:
                return {"problem": "large"}
            found.append(_facts(sheet, target, kind))
        return {"sheets": found}
    except MemoryError:
        return {"problem": "sprawling"}
    # The libraries raise all manner of errors on a damaged file, and a Rust panic is no Exception.
    except BaseException as error:
        if isinstance(error, OSError) and error.errno in _MACHINE_FAULTS:
            return {"problem": error.strerror, "errno": error.errno}
        if isinstance(error, ImportError):
            raise
        return {"problem": "sprawling" if "Cell limit" in str(error) else "damaged"}


def _cap_memory(n_bytes: int) -> None:
    # Windows has no such cap, and a lower one may be in force already.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (n_bytes, n_bytes))


def _kind(path: Path, limit: int) -> str:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return "large" if path.stat().st_size > limit else "xls"
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        if "xl/workbook.bin" in names:
            return "xlsb"
        is_ods = "mimetype" in names and b"spreadsheet" in archive.open("mimetype").read(100)
        if not is_ods and "xl/workbook.xml" not in names:
            return "archive"
        if sum(member.file_size for member in archive.infolist()) > limit:
            return "large"
        return "ods" if is_ods else "xlsx"


def _sheets(kind: str, path: Path, folder: Path) -> Iterator[RawSheet]:
    if kind == "xls":
        from tasks.ingest.workbooks.xls import xls_sheets

        return xls_sheets(path)
    from tasks.ingest.workbooks.zipped import ods_sheets, xlsx_sheets

    return (ods_sheets if kind == "ods" else xlsx_sheets)(path, folder / f"copy.{kind}")


def _write(sheet: RawSheet, target: Path, room: int) -> int:
    """The bytes of room that are left. It stops when there are none."""
    with target.open("wb") as file:
        for number, cells in enumerate(_filled_down(sheet), start=1):
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                text = json.dumps([number, cells], ensure_ascii=False)
                room -= file.write(text.encode(errors="replace") + b"\n")
            if room < 0:
                break
    return room


def _facts(sheet: RawSheet, target: Path, kind: str) -> dict[str, object]:
    return {
        "file": target.name,
        "format": kind,
        "name": sheet.name.encode(errors="replace").decode(),
        "is_hidden": sheet.is_hidden,
        "counts_days_from_1904": sheet.counts_days_from_1904,
    }


def _filled_down(sheet: RawSheet) -> Iterator[list[str]]:
    """A merged cell's value belongs to each of its rows."""
    starting: dict[int, list[tuple[int, int]]] = {}
    for first, last, column in sheet.merged:
        starting.setdefault(first, []).append((last, column))
    carried: dict[int, tuple[int, str]] = {}
    for number, values in enumerate(sheet.rows):
        cells = [value if type(value) is str else as_text(value) for value in values]
        # A row with nothing of its own is only the lower half of the row above.
        for column, (last, text) in carried.items() if carried and any(cells) else ():
            if number <= last and column < len(cells):
                cells[column] = text
        for last, column in starting.get(number, ()):
            if column < len(cells):
                carried[column] = (last, cells[column])
        yield cells


if __name__ == "__main__":
    print(json.dumps(main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))))
