"""Dates, numbers, codes and words."""

from datetime import date

import pytest

from tasks.ingest.reading import vocabulary
from tests.tasks.ingest.reading import saving


def column(header, cells, others, separator=","):
    return saving.text([[header, *others], *([c, *others.values()] for c in cells)], separator)


def dates(*cells):
    return column("failed_on", cells, {"asset_id": "A"})


def numbers(*cells, separator="\t"):
    return column("usage", cells, {"cohort": "c", "failed": "1"}, separator)


def test_each_usual_spelling_gives_the_same_day(read):
    spellings = [
        *("2023-10-05", "2023/10/5", "2023.10.05", "20231005", "5.10.2023", "05.10.23 г."),
        *("2023-10-05T23:59:59+04:00", "05.10.2023 7:30", "45204", "45204,75", "05Oct2023"),
        *("05OCT2023:00:00:00", "5-Oct-23", "October 5th, 2023", "Thu, 5 Oct 2023"),
        *("«5» октября 2023 года", "5 жовт. 2023 р.", "5 oktyabr 2023-cü il"),
        *("2023-yil 5-oktabr", "2023 йил 5 октябрь"),
    ]
    assert read("failures.csv", dates(*spellings))["failed_on"] == [date(2023, 10, 5)] * 20


def test_what_is_no_day_is_rejected(read):
    cells = ["31.02.2025", "2024", "март 2024", "12:30", "5 iyu 2023", "01.02.0224", "1.2.202"]
    assert read("failures.csv", dates(*cells)).rejected["value"].to_list() == cells


def test_two_digit_years_turn_at_fifty(read):
    years = [day.year for day in read("failures.csv", dates("1.2.49", "1.2.50"))["failed_on"]]
    assert years == [2049, 1950]


@pytest.mark.parametrize(
    "cells", [["01/02/2024"], ["01/02/2024", "13/01/2024", "01/13/2024"], ["14-03-22"]]
)
def test_an_open_order_of_day_and_month_is_never_guessed(refusal, cells):
    message = refusal("failures.csv", dates(*cells))
    assert "line 2" in message and cells[0] in message and "date_format" in message


def test_date_format_settles_the_order_and_rejects_the_other(read):
    cells = dates("01/02/2024", "13/01/2024", "2024-03-04")
    result = read("failures.csv", cells, 'date_format = "%m/%d/%Y"')
    assert result["failed_on"] == [date(2024, 1, 2), date(2024, 3, 4)]
    assert result.rejections == [(3, "failed_on", "13/01/2024")]


def test_another_date_column_can_settle_the_order(read):
    content = "track_id,gross_mt,period_start,period_end\n1,5,02/01/2024,02/29/2024\n"
    assert read("tonnage.csv", content)["period_start"] == [date(2024, 2, 1)]


def test_a_dotted_date_with_the_month_first_gets_a_warning(read):
    assert "date_format" in read("failures.csv", dates("03.14.2022", "03.04.2022")).warnings


def test_a_year_of_laying_is_its_first_day_with_a_warning(read):
    result = read("assets.csv", "asset_id,asset_type,Год укладки\nA,rail,2010\n")
    assert result["installed_on"] == [date(2010, 1, 1)]
    assert "has no day" in result.warnings


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "12,5"], [1.234, 12.5]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "1.234,5"], [1234, 1234.5]),
        (["1.234", "0,125", "7.5"], [1.234, 0.125, 7.5]),
        (["1 234,5", "1'234.5", "1,5E+3", "１２"], [1234.5, 1234.5, 1500, 12]),
        (["1.234"], [1.234]),
    ],
)
def test_the_other_numbers_show_what_a_mark_means(read, cells, values):
    assert read("life_data.txt", numbers(*cells))["usage"] == values


@pytest.mark.parametrize(
    ("cells", "separator"), [(["1,234"], "\t"), (["1.234", "12,5"], "\t"), (["1.234"], ";")]
)
def test_an_open_mark_is_refused_until_decimal_is_set(read, refusal, cells, separator):
    content = numbers(*cells, separator=separator)
    assert "set decimal" in refusal("life_data.txt", content)
    readings = {read("life_data.txt", content, f'decimal = "{m}"')["usage"][0] for m in ".,"}
    assert readings == {1.234, 1234}


def test_what_is_no_number_is_rejected(read):
    cells = ["22.5.0", "12 5", "about 3", "inf", "#DIV/0!", "5 miles", "1,23,4"]
    assert read("life_data.txt", numbers(*cells)).rejected["value"].to_list() == cells


def test_a_dash_is_not_taken_for_the_default_count(read):
    content = "track_id,measured_on,axle_load_t,axles\n1,2024-01-01,20,-\n1,2024-01-01,21,\n"
    result = read("axle_loads.csv", content)
    assert (result["axles"], result.rejections) == ([1], [(2, "axles", "-")])


def test_a_month_may_carry_its_year(read):
    cells = [
        "2024-02",
        "02.2024",
        "февраль 2024",
        "Feb-24",
        "202402",
        "01.02.2024",
        "15.02.2024",
        "2",
    ]
    result = read("tonnage.csv", column("month", cells, {"track_id": "1", "gross_mt": "5"}))
    periods = result.rows.select("period_start", "period_end").rows()
    assert periods == [(date(2024, 2, 1), date(2024, 2, 29))] * 6
    assert result.rejected["value"].to_list() == ["15.02.2024", "2"]


def test_identifiers_stay_text(read):
    cells = ["007", " 12.0 ", '="0042"', "1.10", "NA", "e\u0301", "1,23457E+11"]
    result = read("failures.csv", column("asset_id", cells, {"failed_on": "2024-01-01"}))
    assert result["asset_id"] == ["007", "12", "0042", "1.10", "NA", "é"]
    assert "spreadsheet" in result.rejected["reason"].item()


def test_defect_codes_are_recovered_from_dates(read):
    codes = {
        "Д21,2": "21.2",
        "30B.2": "30В.2",
        "ДУ.22.2": "ДУ.22.2",
        "44.0": "44.0",
        "DIP": "DIP",
        "21.фев": "21.2",
        "11-Jan": "11.1",
        "янв.53": "53.1",
        "26.03.2024": "26.3",
    }
    others = {"asset_id": "A", "failed_on": "2024-01-01"}
    result = read("failures.csv", column("defect_code", codes, others))
    assert result["defect_code"] == list(codes.values())
    assert "line 7" in result.warnings


def test_types_and_designs_have_one_name_in_all_languages(read):
    rows = "1,Рельс,Р-65\n2,хрестовина,p65\n3,Yoldəyişən,r 50\n4,қурилма,X 1\n5,Turnot,UIC 60\n"
    result = read("assets.csv", "asset_id,asset_type,design\n" + rows)
    assert result["asset_type"] == ["rail", "crossing", "turnout", "device", "turnot"]
    assert result["design"] == ["R65", "R65", "R50", "X 1", "UIC60"]
    assert "Turnot" in result.warnings


def test_an_unclear_yes_or_no_is_rejected(read):
    cells = ["ha", "Йўқ", "1.0", "FALSE", "-1", "maybe"]
    result = read("life_data.csv", column("failed", cells, {"cohort": "c", "usage": "5"}))
    assert result["failed"] == [True, False, True, False]
    assert result.rejected["value"].to_list() == ["-1", "maybe"]


@pytest.mark.parametrize(
    "section",
    [("datasets",), ("units",), *(("values", v) for v in ("asset_type", "found_by", "failed"))],
)
def test_no_word_has_two_meanings(section):
    words = [word for words in vocabulary.spellings(*section).values() for word in words]
    assert len(words) == len(set(words)) > 0


@pytest.mark.parametrize(("other", "flags"), [("t", [False, True]), ("S", [True, False])])
def test_the_other_letter_shows_what_f_means(read, other, flags):
    content = column("failed", ["F", other], {"cohort": "c", "usage": "5"})
    assert read("life_data.csv", content)["failed"] == flags


def test_a_share_may_be_a_percentage_and_a_year_may_have_its_word(read):
    assert read("assets.csv", "id,type,traffic_share\nA,rail,25 %\n")["traffic_share"] == [0.25]
    assert read("tonnage.csv", "track,year,gross_mt\n1,2024 г.,5\n")["period_end"] == [
        date(2024, 12, 31)
    ]
