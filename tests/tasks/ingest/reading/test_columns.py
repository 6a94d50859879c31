"""Datasets, headers, sources, units and places."""

import hashlib
from datetime import date

import pytest

from schemas.errors import UsageError
from schemas.inputs import DATASETS
from schemas.settings import Settings
from schemas.settings.loading import parse_settings
from tasks.ingest.reading import is_input_file, reading_digest
from tasks.ingest.reading.headers import columns_of
from tasks.ingest.reading.vocabulary import spellings

EXPORT = """\
LINE,TRACK,MILEPOST,TEST_DT,PRIORITY,HOW
3,1.0,5,13Jan2012,RED,UT
3,1,6,never,YEL,UT
3,,7,14Jan2012,red ,UT
"""
SOURCE = """
dataset = "failures"
keep = { PRIORITY = ["RED"] }
units = { km = "mile" }
values = { found_by = { UT = "inspection" } }
[sources.columns]
track_id = "{LINE}-{TRACK}"
km = "{MILEPOST}"
failed_on = "{TEST_DT}"
found_by = "{HOW}"
stage = 2
"""


def test_a_source_renames_joins_filters_and_converts(read):
    result = read("defects.csv", EXPORT, SOURCE)
    row = result.rows.select("track_id", "km", "failed_on", "found_by", "stage").rows()
    assert row == [("3-1", 8.04672, date(2012, 1, 13), "inspection", 2)]
    assert (result.sheets[0].rows_filtered, result.rejected["line"].to_list()) == (1, [4])


def test_a_source_that_names_an_absent_column_is_told_the_nearest(refusal):
    message = refusal("defects.csv", EXPORT, SOURCE.replace("{MILEPOST}", "{MILPOST}"))
    assert 'Did you mean "MILEPOST"?' in message


def test_a_keep_that_fits_no_row_gets_a_warning(read):
    assert "every row" in read("defects.csv", EXPORT, SOURCE.replace("RED", "URGENT")).warnings


@pytest.mark.parametrize(
    ("entry", "advice"),
    [
        ({"dataset": "failure"}, '"failures"'),
        ({"dataset": "failures", "columns": {"faild_on": "{A}"}}, '"failed_on"'),
        ({"units": {"km": "miles"}}, '"mile"'),
        ({"encoding": "ansi-ish"}, "cp1251"),
        ({"columns": {"km": "{A"}}, "braces"),
    ],
)
def test_a_mistaken_source_is_corrected(entry, advice):
    with pytest.raises(UsageError, match=advice):
        parse_settings({"sources": [{"files": "*", **entry}]}, "railcast.toml")


@pytest.mark.parametrize(
    "header",
    [
        "Date found;Track;Kilometre;Defect code",
        "Дата виявлення;№ колії;Кілометр;Код дефекту",
        "AŞKARLANMA TARİXİ;Yol;Kilometr;Qüsurun kodu",
        "Aniqlangan sana;Yoʻl;Km;Nuqson kodi",
        "Аниқланган сана;Йўл;Км;Нуқсон коди",
    ],
)
def test_headers_are_known_in_each_language(read, header):
    result = read("1.csv", f"{header}\n14.03.2022;2;5,5;21.2\n")
    row = result.rows.select("failed_on", "track_id", "km", "defect_code").row(0)
    assert row == (date(2022, 3, 14), "2", 5.5, "21.2")


@pytest.mark.parametrize("dataset", DATASETS)
def test_no_header_means_two_columns_of_a_dataset(dataset):
    words = [word for name in columns_of(dataset) for word in spellings("headers").get(name, ())]
    assert len(words) == len(set(words)) > 0


@pytest.mark.parametrize(
    ("name", "dataset"),
    [
        ("inspections/2024.csv", "inspections"),
        ("2024_Отказы.csv", "failures"),
        ("asset_failures/failures.csv", "failures"),
    ],
)
def test_a_name_tells_the_dataset_where_the_headers_do_not(read, name, dataset):
    assert read(name, "date,asset_id\n2024-01-01,A\n").sheets[0].dataset == dataset


@pytest.mark.parametrize("content", ["date,track,km\n2024-01-01,1,5\n", "Call the depot.\n"])
def test_a_file_of_no_clear_dataset_is_refused(refusal, content):
    assert "set dataset" in refusal("notes.txt", content)


def test_a_missing_column_is_named_with_the_header_that_is_nearly_it(refusal):
    message = refusal("failures.csv", "asset_id,faild_on\nA,2024-01-01\n")
    assert "missing: failed_on" in message and 'Is it "faild_on"?' in message


def test_a_misspelt_optional_header_gets_a_warning_and_stays_an_extra(read):
    result = read("assets.csv", "asset_id,asset_type,instaled_on,curve\nA,rail,2010-01-01,600\n")
    assert "If it means installed_on" in result.warnings and "curve" not in result.warnings
    assert result["extra"] == ['{"curve":"600","instaled_on":"2010-01-01"}']


def test_two_headers_for_one_column_are_refused(refusal):
    assert "could be failed_on" in refusal("failures.csv", "asset_id,Date found,Failure date\n")


def test_a_second_header_in_another_order_is_refused(refusal):
    content = "asset_id,asset_type,station\nA,rail,X\nstation,asset_type,asset_id\nX,rail,B\n"
    assert "line 3: a second header" in refusal("assets.csv", content)


def test_a_header_may_take_two_rows(read):
    content = "Дата;;Место;;\nобнаружения;замены;путь;км;пк\n14.03.2022;15.03.2022;1;346;5\n"
    row = read("1.csv", content).rows.select("failed_on", "restored_on", "km").row(0)
    assert row == (date(2022, 3, 14), date(2022, 3, 15), 345.45)


@pytest.mark.parametrize(
    "header",
    ["track;date;Axle load (kN)", "путь;дата;Нагрузка на ось, кН/ось", "track;date;load\n;;kN"],
)
def test_a_unit_in_the_header_is_converted(read, header):
    assert read("axle_loads.csv", f"{header}\n1;2024-01-01;196,1330 kN\n")["axle_load_t"] == [20]


def test_a_unit_that_could_be_metric_or_not_is_refused_until_it_is_set(read, refusal):
    content = "track,year,Tonnage (MGT)\n1,2024,100\n"
    assert "units = { gross_mt" in refusal("tonnage.csv", content)
    source = 'units = { gross_mt = "short_mgt" }'
    assert read("tonnage.csv", content, source)["gross_mt"] == [90.718474]


def test_a_yearly_rate_is_not_taken_for_a_month_of_traffic(read, refusal):
    assert read("1.csv", "Путь;Год;Грузонапряженность\n1;2024;50\n")["gross_mt"] == [50]
    assert "gross_mt" in refusal("1.csv", "Путь;Год;Месяц;Грузонапряженность\n1;2024;3;50\n")


def test_a_column_in_kn_is_refused_with_its_empty_wagons(refusal):
    rows = "1,2024-01-01,220\n" * 30 + "1,2024-01-01,44\n"
    message = refusal("axle_loads.csv", "track_id,measured_on,axle_load_t\n" + rows)
    assert 'axle_load_t = "kN"' in message and "30 of its 31 rows" in message


def test_pickets_count_from_one_unless_the_setting_is_off(read):
    rows = "".join(f"1,2024-01-01,{place}\n" for place in ("346,5", "346,", "345+450,", "346,11"))
    content = "track_id,failed_on,km,picket\n" + rows
    result = read("failures.csv", content)
    assert (result["km"], result.rejections) == ([345.45, 345.5, 345.45], [(5, "picket", "11")])
    off = "[reading]\npickets_count_from_one = false"
    assert read("failures.csv", content, settings=off)["km"][0] == 346.55


def test_a_stretch_runs_from_the_start_of_one_picket_to_the_end_of_another(read):
    content = "Объект;Тип;Км от;ПК от;Км до;ПК до\nR1;рельс;346;1;347;10\n"
    assert read("assets.csv", content).rows.select("km_from", "km_to").row(0) == (345, 347)


def test_totals_are_left_out_even_where_they_would_pass(read):
    content = (
        "year,track_id,gross_mt\n2024,1,50\n2024,Total for 2024,50\nИтого,50\n2024,Total-1,5\n"
    )
    result = read("tonnage.csv", content)
    assert (result["track_id"], result.sheets[0].rows_filtered) == (["1", "Total-1"], 2)


def test_lock_files_hidden_files_and_documents_are_not_inputs():
    names = [
        "~$a.xlsx",
        ".~lock.a.ods#",
        ".git/a.csv",
        "README.txt",
        "a.PDF",
        "a.csv.part",
        "a.CSV",
    ]
    assert list(filter(is_input_file, names)) == ["a.CSV"]


def test_only_a_files_own_source_changes_its_digest():
    settings = parse_settings({"sources": [{"files": "a*.csv", "decimal": ","}]}, "railcast.toml")
    assert reading_digest("x/A1.csv.gz", settings) != reading_digest("x/A1.csv.gz", Settings())
    assert reading_digest("b.csv", settings) == reading_digest("b.csv", Settings())


def test_a_file_that_the_first_release_read_is_read_again():
    as_first_released = hashlib.sha256(b"True").hexdigest()[:16]
    assert reading_digest("failures.csv", Settings()) != as_first_released


def test_a_place_may_be_written_in_one_cell(read):
    content = "track;date;km\n" + "".join(f"1;1.1.24;{p}\n" for p in ("346 км 5 пк", "км 346, ПК5"))
    assert read("failures.csv", content)["km"] == [345.45, 345.45]


def test_a_name_is_not_overruled_by_the_headers(read, refusal):
    assert "name says failures" in refusal("failures.csv", "asset_id,Inspection date\n")
    assert read("asset_failures.csv", "asset_id,failed_on\n").sheets[0].dataset == "failures"


@pytest.mark.parametrize(
    ("header", "name"), [("Spot (miles)", "Spot (miles)"), ("Spot\n,,mi", "Spot")]
)
def test_a_column_that_a_source_names_keeps_the_unit_of_its_header(read, header, name):
    source = f'columns = {{ km = "{{{name}}}" }}'
    assert read("failures.csv", f"track,date,{header}\n1,2024-01-01,5\n", source)["km"] == [8.04672]


def test_an_asset_is_not_taken_for_a_row_of_units(read):
    assert read("assets.csv", "asset_id,asset_type,station\nM,rail,Min\n")["station"] == ["Min"]


def test_a_column_of_metres_is_not_dropped_in_silence(read):
    assert (
        "not added to km" in read("failures.csv", "Дата;Путь;Км;Метр\n1.2.24;1;346;420\n").warnings
    )
