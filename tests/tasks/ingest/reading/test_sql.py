"""`where` and `sql` in a [[sources]] entry."""

import json
from datetime import date

import pytest

from schemas.errors import UsageError
from schemas.settings.loading import parse_settings
from tests.tasks.ingest.reading import saving

ACCIDENTS = [
    ["Day of it", "CAUSE", "REPORT", "PLACES", "METRES"],
    [date(2024, 3, 14), "T201", 1, "Узловая,Birch", 1234.5],
    [date(2024, 3, 15), "T311", 1, "Cedar", 20.25],
    [date(2024, 3, 16), "T202", 2, "Cedar", None],
    [date(2024, 3, 17), None, 1, "Birch", 5.5],
]
SOURCE = """
dataset = "failures"
where = "cause LIKE 'T%' AND REPORT = '1'"
columns = { track_id = "1" }
sql.failed_on = '"Day of it"'
sql.station = "split_part(PLACES, ',', 1)"
sql.asset_type = "CASE WHEN CAUSE LIKE 'T2%' THEN 'rail' ELSE 'turnout' END"
sql.km = "TRY_CAST(METRES AS DOUBLE) / 1000"
"""
FORMS = {
    "csv": saving.text,
    "cp1251 padded": lambda rows: saving.text(
        [[f" {v} " if isinstance(v, str) else v for v in row] for row in rows], ";"
    ).encode("cp1251"),
    "utf-16 with 1.0": lambda rows: saving.text(
        [[float(v) if type(v) is int else v for v in row] for row in rows], "\t"
    ).encode("utf-16"),
    "xlsx": lambda rows: saving.xlsx({"1": [["Accidents"], [], *rows]}),
    "parquet": saving.parquet,
    "json": saving.json_array,
}


def where(text):
    return f'dataset = "failures"\nwhere = {json.dumps(text)}'


@pytest.mark.parametrize("form", FORMS)
def test_sql_gives_the_same_rows_in_any_format(read, form):
    result = read("accidents", FORMS[form](ACCIDENTS), SOURCE)
    assert result.rows.select("failed_on", "station", "asset_type", "km").rows() == [
        (date(2024, 3, 14), "Узловая", "rail", 1.2345),
        (date(2024, 3, 15), "Cedar", "turnout", 0.02025),
    ]
    assert (result.sheets[0].rows_filtered, result.rejections) == (2, [])


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("STATE <> 'void'", ["B", "C"]),
        ("STATE NOT IN ('void', 'open')", ["C"]),
        ("STATE IS NULL", ["C"]),
        ("STATE = ''", ["C"]),
        ("STATE <> ''", ["A", "B"]),
        ("CAST(SIZE AS INT) > 1", ["A"]),
        ("true", ["A", "B", "C"]),
    ],
)
def test_a_blank_cell_is_both_null_and_empty_text(read, condition, kept):
    log = "asset_id,date,STATE,SIZE\nA,1.2.24,void,2\nB,1.2.24,open,1\nC,1.2.24,,\n"
    assert read("log", log, where(condition))["asset_id"] == kept


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"where": "CAUSE LIKE"}, r"sources\[1\].where.*Expected: an expression"),
        ({"where": "CAUSE"}, r"sources\[1\].where.*true or false"),
        ({"where": "SIZE > 1"}, "cells are text"),
        ({"where": "(A = 'x'"}, "brackets"),
        ({"where": "A = 'x"}, "cannot be read from 'x"),
        ({"sql": {"station": "nothing(A)"}}, r"sources\[1\].sql.station.*function 'nothing'"),
        ({"sql": {"station": "max(A)"}}, "many rows"),
        ({"sql": {"station": "lag(A) OVER (ORDER BY A)"}}, "beyond the row"),
        ({"sql": {"station": "string_to_array(A, ',')"}}, "a list"),
        ({"sql": {"staton": "A"}}, 'did you mean "station"'),
        ({"sql": {"station": "A"}, "columns": {"station": "{A}"}}, "both columns and sql"),
    ],
)
def test_a_faulty_expression_names_its_setting_and_the_cause(entry, message):
    with pytest.raises(UsageError, match=message):
        parse_settings({"sources": [{"files": "*", **entry}]}, "railcast.toml")


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("CAUS = 'x'", 'names the column "CAUS", which it does not have. Did you mean "CAUSE"?'),
        ("CAST(CAUSE AS INT) = 1", "TRY_CAST"),
    ],
)
def test_an_expression_that_does_not_fit_the_file_refuses_it(refusal, condition, cause):
    message = refusal("log", "asset_id,date,CAUSE\nA,1.2.24,T2\n", where(condition))
    assert message.startswith("log: where") and cause in message


@pytest.mark.parametrize(
    "text",
    [
        "A IN (SELECT A FROM read_csv('{file}'))",
        "A IN (FROM read_csv('{file}'))",
        "A IN (/**/FROM read_csv('{file}'))",
        "A = '\\' OR A IN (SELECT A FROM read_csv('{file}')) OR A = '\\'",
        "true) FROM read_csv('{file}') WHERE (true",
        "read_csv('{file}') IS NULL",
        "A IN (SELECT asset_id FROM raw.assets)",
    ],
)
def test_an_expression_reaches_no_file(tmp_path, text):
    (file := tmp_path / "other.csv").write_text("A\nx\n")
    with pytest.raises(UsageError, match=r"beyond the row|comments|brackets|unsupported function"):
        parse_settings({"sources": [{"files": "*", "where": text.format(file=file)}]}, "")


def test_words_of_a_query_may_stand_in_quotes(read):
    log = "asset_id,date,Table\nA,1.2.24,select\nB,1.2.24,x\n"
    assert read("log", log, where("\"Table\" = 'select'"))["asset_id"] == ["A"]


def test_a_where_that_fits_no_row_gets_a_warning(read):
    result = read("log", "asset_id,date\nA,1.2.24\n", where("asset_id = 'B'"))
    assert "where leaves out every row" in result.warnings


def test_the_us_accidents_are_those_that_their_readme_counts(read, shared_data):
    root = shared_data / "us_accidents"
    entry = (root / "railcast.toml").read_text()
    files = (root / "inbox").iterdir()
    types = [t for f in files for t in read(f.name, f.read_bytes(), settings=entry)["asset_type"]]
    assert (types.count("rail"), types.count("turnout"), len(types)) == (1886, 1077, 2963)
