"""Whatever a file holds, it is read and accounted for, or refused with a message."""

import gzip
import io
import subprocess
import sys
import zipfile
from datetime import date

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.checking import breaches
from schemas.errors import FileRefused
from schemas.inputs import DATASETS
from tasks.ingest.reading.staging import UNFORESEEN
from tests.tasks.ingest.reading import saving
from tests.workspaces import RAILCAST

LOG = [["failed_on", "asset_id", "stage"], *[[date(2024, 3, 14), "Узел", 1]] * 3]
CELLS = st.sampled_from(
    [
        *(
            "",
            " ",
            "-",
            "1",
            "7",
            "2024",
            "22.5",
            "12,5",
            "-3",
            "1e400",
            "nan",
            "9" * 30,
            "A",
            "да",
        ),
        *(
            "2024-01-31",
            "31/01/2024",
            "99999",
            "9999-12-31",
            "Итого",
            "#N/A",
            "rail",
            "\0",
            "²",
            "٣",
        ),
    ]
)
SAVED = {
    "csv": saving.text(LOG).encode(),
    "utf-16": saving.text(LOG).encode("utf-16"),
    "gzip": gzip.compress(saving.text(LOG).encode(), mtime=0),
    "jsonl": saving.json_lines(LOG).encode(),
    "parquet": saving.parquet(LOG),
    "xlsx": saving.xlsx({"1": LOG}),
    "xls": saving.xls({"1": LOG}),
    "ods": saving.ods({"1": LOG}),
}


def assert_read_or_refused(read, content):
    try:
        assert read("failures", content).sheets
    except FileRefused as refusal:
        assert str(refusal).startswith("failures") and UNFORESEEN not in str(refusal)


@settings(max_examples=70)
@given(data=st.data(), dataset=st.sampled_from(list(DATASETS)))
def test_every_row_is_accepted_rejected_or_filtered(read, data, dataset):
    header = [column.name for column in DATASETS[dataset].columns]
    row = st.lists(CELLS, min_size=len(header) - 1, max_size=len(header) + 1)
    rows = [["x", *cells] for cells in data.draw(st.lists(row, max_size=12))]
    result = read(dataset, saving.text([["no", *header], *rows], "\t").encode())
    assert result.sheets[0].rows_read == len(rows)
    assert result.rows.is_empty() or not breaches(
        DATASETS[dataset], result.rows, DATASETS[dataset].rules()
    )


@settings(max_examples=100)
@given(start=st.sampled_from([b"", SAVED["csv"], b'{"', b"\xff\xfe", b"PAR1"]), rest=st.binary())
def test_arbitrary_bytes_are_read_or_refused(read, start, rest):
    assert_read_or_refused(read, start + rest)


@settings(max_examples=80)
@given(kind=st.sampled_from(list(SAVED)), at=st.floats(0, 1), junk=st.binary(max_size=8))
def test_a_damaged_file_is_read_or_refused(read, kind, at, junk):
    content, cut = SAVED[kind], int(at * len(SAVED[kind]))
    damaged = content[:cut] + junk + content[cut + len(junk) :] if junk else content[:cut]
    assert_read_or_refused(read, damaged)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(32)), "not a table"),
        (b"<html><table><tr><td>1", "web page"),
        (b"[[1, 2], [3, 4]]", "no JSON objects"),
        (b"7z\xbc\xaf\x27\x1c", "archive"),
    ],
)
def test_what_is_no_table_is_refused_for_what_it_is(refusal, content, cause):
    assert cause in refusal("failures.xls", content)


def test_a_parquet_day_beyond_the_calendar_is_rejected(read):
    days = pl.Series([2**31 - 1], dtype=pl.Int32).cast(pl.Date)
    pl.DataFrame({"asset_id": "A", "failed_on": days}).write_parquet(file := io.BytesIO())
    assert read("failures", file.getvalue()).rejections == [(1, "failed_on", "9999-12-31")]


def _zipped(name, n_mb):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.writestr(name, b" " * (n_mb * 1_000_000))
    return file.getvalue()


def _constant_parquet(n_rows):
    file = io.BytesIO()
    pl.select(stage=pl.repeat(1, n_rows)).write_parquet(file)
    return file.getvalue()


LIMITS = "[reading]\nmax_file_mb = 3\nmax_workbook_mb = 3"
OVER_A_LIMIT = {
    "file": (lambda: b"a,b\n" * 1_000_000, "max_file_mb"),
    "unpacked": (lambda: gzip.compress(b"a,b\n" * 2_000_000), "max_file_mb"),
    "workbook": (lambda: _zipped("xl/worksheets/sheet1.xml", 4), "max_workbook_mb"),
    "repeated text": (lambda: saving.xlsx({"1": [["x" * 30_000]] * 200}), "max_workbook_mb"),
    "parquet": (lambda: _constant_parquet(4_000_000), "max_file_mb"),
    "line": (lambda: b"x" * 2_500_000, "2 MB"),
    "columns": (lambda: saving.text([range(2001)]), "2,000"),
    "keys": (lambda: saving.json_lines([list(map(str, range(2001))), range(2001)]), "2,000"),
    "cell": (lambda: saving.text([*LOG, ["", "x" * 32_768, ""]]), "line 5: a cell is longer"),
    "parquet cell": (lambda: saving.parquet([*LOG, [None, "x" * 32_768, 1]]), "row 4: a cell"),
}


@pytest.mark.parametrize("limit", OVER_A_LIMIT)
def test_a_file_over_a_limit_is_refused(refusal, limit):
    content, cause = OVER_A_LIMIT[limit]
    assert cause in refusal("failures", content(), settings=LIMITS)


BOMBS = {
    "gzip": (lambda: gzip.compress(b"0" * 10_000_000) * 5_000, "times its size"),
    "xlsx": (
        lambda: saving.xlsx({"1": LOG}, lambda b: b.worksheets()[0].write("XFD1048576", "x")),
        "stray cells",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize("kind", BOMBS)
def test_a_bomb_is_refused_under_a_cap_of_2_gb(tmp_path, kind):
    content, cause = BOMBS[kind]
    (path := tmp_path / "failures").write_bytes(content())
    command = ["sh", "-c", 'ulimit -d 2000000; exec "$@"', "sh", RAILCAST, "check", path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert cause in done.stderr and "Traceback" not in done.stderr
