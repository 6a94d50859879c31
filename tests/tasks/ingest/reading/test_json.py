"""JSON arrays, as programs and web services write them."""

import json
from datetime import date

import pytest

RECORDS = [{"asset_id": "Узел", "failed_on": "2024-03-14"}, {"asset_id": 7, "failed_on": "1.2.99"}]
ROWS = [("Узел", date(2024, 3, 14)), ("7", date(1999, 2, 1))]
FORMS = {
    "indented": json.dumps(RECORDS, indent=1),
    "one on each line": "[\n" + ",\n".join(map(json.dumps, RECORDS)) + "\n]\n",
    "bom": json.dumps(RECORDS, ensure_ascii=False).encode("utf-8-sig"),
    "utf-16": json.dumps(RECORDS, ensure_ascii=False, indent=2).encode("utf-16"),
    "in a reply": json.dumps({"links": [{"href": "x"}] * 3, "value": RECORDS}),
    "deep in a reply": json.dumps({"d": {"results": RECORDS}}, indent=0),
    "geojson": json.dumps({"features": [{"properties": r, "geometry": None} for r in RECORDS]}),
    "nested": json.dumps(
        [{"asset": {"id": r["asset_id"]}, "date": r["failed_on"]} for r in RECORDS]
    ),
    "by column": json.dumps({k: {n: r[k] for n, r in enumerate(RECORDS)} for k in RECORDS[0]}),
    "split": json.dumps({"columns": [*RECORDS[0]], "data": [[*r.values()] for r in RECORDS]}),
    "milliseconds": json.dumps(
        [
            RECORDS[0] | {"failed_on": "/Date(1710374400000)/"},
            RECORDS[1] | {"failed_on": 917827200000},
        ]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_array_gives_the_same_rows_in_any_form(read, form):
    assert read("failures", FORMS[form]).rows.select("asset_id", "failed_on").rows() == ROWS


def test_an_element_that_is_no_object_is_rejected_under_its_number(read):
    assert read("failures", json.dumps([*RECORDS, 5])).rejections == [(3, None, "5")]


def test_json_lines_with_arrays_in_them_stay_json_lines(read):
    lines = [json.dumps(record | {"parts": [{"id": 1}]}) + "\n" for record in RECORDS]
    assert [read("failures", "".join(lines[:n])).rows.height for n in (1, 2)] == [1, 2]


def test_an_array_on_one_line_may_pass_the_limit_of_a_line(read):
    content = json.dumps([RECORDS[0] | {"note": "x" * 30_000}] * 80)
    assert read("failures", content).rows.height == 80


def test_an_array_that_is_cut_short_is_refused_whole(refusal):
    assert "line 7: its JSON is damaged or cut short" in refusal(
        "failures", FORMS["indented"][:-30]
    )


def test_an_array_past_the_limit_is_refused_before_it_is_decoded(refusal):
    message = refusal("failures", b"[{" + b"\xff" * 1_000_000, settings="reading.max_json_mb = 1")
    assert "over 1 MB" in message and "max_json_mb" in message


@pytest.mark.parametrize("content", ["[]", '{"value": []}'])
def test_a_day_without_failures_is_an_empty_table(read, content):
    (sheet,) = read("failures.json", content).sheets
    assert (sheet.dataset, sheet.rows_read) == ("failures", 0)
