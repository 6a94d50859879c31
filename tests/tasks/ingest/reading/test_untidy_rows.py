"""Counts, cells that a row can do without, reversed ranges and survivors."""

import pytest

from tests.tasks.ingest.reading import saving


def log(header, *cells):
    return saving.text([["asset_id", "failed_on", header], *(["A", "1.2.24", c] for c in cells)])


@pytest.mark.parametrize(
    "header",
    ["count", "Qty", "Number of failures", "N", "Defects", "Кол-во", "Кількість відмов", "Soni"],
)
def test_a_count_goes_by_its_usual_names(read, header):
    result = read("failures", log(header, 3, "", 1, 0, "2.0"))
    assert (result["count"], result.sheets[0].rows_filtered) == ([3, 1, 1, 2], 1)
    assert result.sheets[0].count_read == 7


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("N", [1, 2, 3, 4]),
        ("N", [1]),
        ("Number", [5432, 5011, 5432]),
        ("Defects", ["21.2", "crack"]),
        ("Quantity", ["12.5", "25 m"]),
        ("Количество задержанных поездов", [4, 2]),
        ("COUNTY", ["Kent"]),
    ],
)
def test_what_only_looks_like_a_count_counts_once(read, header, cells):
    assert read("failures", log(header, *cells))["count"] == [1] * len(cells)


def test_large_numbers_that_may_be_counts_are_not_passed_over_in_silence(read):
    assert "each row counts once" in read("failures", log("Failures", 53, 21, 44)).warnings


def test_a_rejected_row_keeps_its_count(read):
    result = read("life_data", "cohort,usage,failed,count\nA,5,1,2\nA,x,0,900\nA,5,1,many\n")
    assert (result.rejected["count"].to_list(), result.sheets[0].count_read) == ([900, 1], 903)


@pytest.mark.parametrize(
    ("header", "row", "blank"),
    [
        ("asset_id,failed_on,km", "A,1.2.24,KX012.4", "km"),
        ("asset_id,failed_on,restored_on", "A,1.2.24,open", "restored_on"),
        ("asset_id,failed_on,restored_on", "A,1.2.24,1.1.24", "restored_on"),
        ("asset_id,failed_on,stage", "A,1.2.24,0", "stage"),
        ("asset_id,failed_on,found_by", "A,1.2.24,Petrov", "found_by"),
        ("asset_id,failed_on,km,picket", "A,1.2.24,5,11", "km"),
        ("asset_id,asset_type,installed_on,removed_on", "A,rail,1.1.2999,1.1.24", "installed_on"),
        ("asset_id,asset_type,length_km", "A,turnout,0", "length_km"),
        ("asset_id,asset_type,km_from,km_to", "A,turnout,345,0", "km_from"),
        ("asset_id,asset_type,parent_id", "A,turnout,A", "parent_id"),
        ("asset_id,inspected_on,km_from,km_to", "A,1.2.24,5,x", "km_from"),
        ("cohort,usage,failed,usage_to", "A,5,no,open", "usage_to"),
    ],
)
def test_a_bad_cell_that_the_row_does_not_need_costs_the_cell(read, header, row, blank):
    result = read("1.csv", f"{header}\n{row}\n{row}\n")
    assert (result[blank], result.rejections) == ([None, None], [])
    assert "line 2" in result.warnings and "1 more row" in result.warnings


@pytest.mark.parametrize(
    ("header", "row", "column"),
    [
        ("track_id,failed_on,station,km", "1,1.2.24,Alder,KX012.4", "km"),
        ("asset_id,failed_on,station", "#REF!,1.2.24,Alder", "asset_id"),
        ("station,failed_on,asset_type", "Alder,1.2.24,#REF!", "asset_type"),
        ("asset_id,failed_on,count,stage", "A,1.2.24,few,x", "count"),
        ("asset_id,asset_type,removed_on", "A,rail,scrapped", "removed_on"),
        ("asset_id,asset_type,base_interval_days", "A,rail,weekly", "base_interval_days"),
        ("asset_id,asset_type,km_from,km_to", "A,rail,5,x", "km_to"),
        ("asset_id,asset_type,length_km", "A,rail,long", "length_km"),
        ("track_id,inspected_on,km_from,km_to", "1,1.2.24,x,y", "km_from"),
        ("track_id,gross_mt,year,month", "1,5,2024,13", "month"),
        ("asset_id,renewed_on,is_planned", "A,1.2.24,cancelled", "is_planned"),
        ("cohort,usage,failed,entry", "A,5,yes,x", "entry"),
        ("cohort,usage,failed,usage_to", "A,5,yes,x", "usage_to"),
        ("cohort,usage,failed,usage_to", "A,5,no,9", "usage_to"),
    ],
)
def test_a_cell_whose_blank_would_mean_something_else_costs_the_row(read, header, row, column):
    result = read("1.csv", f"{header}\n{row}\n")
    assert (result.rejected["column"].to_list(), result.rows.height) == ([column], 0)
    assert "kept without" not in result.warnings


@pytest.mark.parametrize(
    ("content", "is_warned_of"),
    [
        ("track_id,inspected_on,km_from,km_to\n1,1.2.24,347,345\n", False),
        ("track_id,year,gross_mt,km_from,km_to\n1,2024,5,347,345\n", True),
        ("Объект;Тип объекта;Км от;ПК от;Км до;ПК до\nR1;рельс;347;10;346;1\n", True),
    ],
)
def test_a_reversed_range_is_the_same_stretch(read, content, is_warned_of):
    result = read("1.csv", content)
    assert result.rows.select("km_from", "km_to").rows() == [(345, 347)]
    assert ("change places" in result.warnings) == is_warned_of


def test_a_survivor_may_have_an_upper_bound_that_is_infinite_or_its_lower(read):
    rows = "A,5,0,5\nA,5,0,inf\nA,5,0,Infinity\nA,5,0,∞\nA,0,0,0\nA,5,1,Inf\nA,5,1,9\n"
    result = read("1.csv", "cohort,usage,failed,usage_to\n" + rows)
    assert result.rows.select("failed", "usage_to").rows() == [(False, None)] * 6 + [(True, 9)]
    assert result.warnings == ""


@pytest.mark.parametrize("header", ["method", "Inspection type", "Type", "Вид контроля"])
def test_an_unknown_method_is_never_taken_for_the_test_that_is_due(read, header):
    methods = ["UT", "Track walk", "путеизмеритель", "", "drone"]
    content = f"track,date,{header}\n" + "".join(f"1,1.2.24,{m}\n" for m in methods)
    result = read("inspections", content)
    assert result["method"] == ["ultrasonic", "visual", "geometry", None, "other"]
    assert '"drone"' in result.warnings


@pytest.mark.parametrize(
    ("header", "dataset"),
    [
        ("asset_id,asset_type,failed_on", "failures"),
        ("asset_id,asset_type,Renewal date", "assets"),
        ("Объект,Дата обнаружения,Дата замены", "failures"),
        ("asset_id,Renewal date", "renewals"),
    ],
)
def test_the_headers_tell_a_log_from_a_register_and_from_renewals(read, header, dataset):
    assert read("1.csv", header + "\n").sheets[0].dataset == dataset
