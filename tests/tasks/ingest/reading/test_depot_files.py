"""Tables worded and signed as a depot would, in words that the lists do not spell out."""

import pytest


@pytest.mark.parametrize(
    "header",
    [
        "Дата выявления дефекта;Номер главного пути;Км;Код по НТД;Каким средством обнаружен",
        "Дата виявлення дефекту;Колія;Км;Код дефекту;Яким засобом виявлено",
        "Aşkar olunma tarixi;Yolun №-si;Km;Qüsurun kodu;Aşkar edilmə üsulu",
        "Aniqlangan sanasi;Yo‘l;Km;Nuqson kodi;Aniqlash usuli",
    ],
)
def test_a_journal_keeps_a_failure_whose_finder_is_unknown(read, header):
    finders = ["съёмным дефектоскопом", "машинистом", "Поиск-10", "не выявлен при осмотре"]
    result = read("1.csv", header + "\n" + "".join(f"1.3.24;1;5;21.2;{f}\n" for f in finders))
    assert result["found_by"] == ["inspection", "service", None, None]
    assert 'line 4: found_by "Поиск-10"' in result.warnings


def test_signatures_and_worded_totals_are_neither_loaded_nor_rejected(read):
    lines = ["Объект;Тип;Путь", "1;рельс;2", "Всего объектов:;1;", "Составил:;Петров;", "Исп. Ли"]
    result = read("assets.csv", "\n".join([*lines, ""]))
    assert (result["asset_id"], result.rejections) == (["1"], [])


def test_a_record_that_names_a_foreman_is_no_signature(read):
    rows = "Дорожный мастер;01.02.2024;A\nДорожный мастер;02.02.2024;\nДорожный мастер;;Ли\n"
    result = read("failures.csv", "Кто;Дата;Объект\n" + rows)
    assert (result["line"], result.rejected["line"].to_list()) == ([2], [3])


def test_a_ditto_mark_is_no_name(read):
    result = read(
        "assets.csv", "asset_id;asset_type;station\nA;rail;Баку\nB;-//-;Баку\nC;rail;-//-\n"
    )
    assert (result.rejections, result["station"]) == ([(3, "asset_type", "-//-")], ["Баку", None])
    assert "stands for the cell above" in result.warnings


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("Путь;Год;Полугодие;Тоннаж\n1;2024;1;8\n", "month"),
        ("Путь;Дата;Осевая нагрузка;Всего осей за сутки\n1;1.2.24;23;400\n", "axles"),
    ],
)
def test_a_row_is_not_taken_for_a_year_or_one_axle_against_a_header(read, refusal, content, column):
    remedy = f'columns = {{ {column} = "" }}'
    assert remedy in refusal("1.csv", content)
    assert read("1.csv", content, remedy).rows.height == 1


def test_tonnage_may_be_by_quarter(read):
    rows = "".join(f"1;2024;{quarter};8\n" for quarter in ("1", "ІІ кв.", "Q3", "IV", "5"))
    result = read("1.csv", "Путь;Год;Квартал;Тоннаж\n" + rows)
    assert [f"{day:%m-%d}" for day in result["period_start"]] == [
        "01-01",
        "04-01",
        "07-01",
        "10-01",
    ]
    assert [f"{day:%m-%d}" for day in result["period_end"]] == ["03-31", "06-30", "09-30", "12-31"]
    assert result.rejections == [(6, "quarter", "5")]


def test_an_axles_number_is_not_its_count(read):
    assert read("axles.csv", "track,date,axle,load\n1,2024-01-01,3,20\n")["axles"] == [1]


def test_an_unknown_header_with_a_columns_word_is_asked_about(read):
    content = "Объект;Тип;Когда уложен в путь\n1;рельс;2010\n"
    assert "If it means installed_on" in read("assets.csv", content).warnings


def test_an_inspection_at_one_km_is_not_of_the_whole_track(read):
    assert read("Осмотры.csv", "Дата;Путь;Км\n1.2.24;1;10\n")["km_from"] == [10]


def test_a_lifetime_takes_its_unit_from_the_header(read):
    content = "Группа;Наработка, тыс. км;Состояние\nТЭД;120;в работе\n"
    assert read("1.csv", content).rows.select("unit", "failed").row(0) == ("тыс. км", False)


def test_a_row_may_lack_last_cells_that_others_leave_blank(read):
    result = read("assets.csv", "asset_id,asset_type,design,station\nA,rail,R65,\nB,rail,R50\nC\n")
    assert (result["design"], result.rejections) == (["R65", "R50"], [(4, None, "C")])
    assert "line 3 has fewer cells" in result.warnings


@pytest.mark.parametrize(
    "content",
    [
        "asset_id,asset_type,design,station\nA,rail,R65,Baku\nB,rail,Baku\nC,rail,R65,Baku\n",
        "track_id,gross_mt,year,month\n1,30,2023,\n1,3,2024\n1,3,2024,2\n",
    ],
)
def test_a_short_row_is_rejected_where_it_may_have_shifted_or_lost_its_month(read, content):
    assert read("1.csv", content).rejected["line"].to_list() == [3]


def test_a_cut_row_is_not_taken_for_a_short_one(read):
    content = "failed_on,asset_id,note\n" + "2024-01-01,A12,\n" * 60 + "2024-01-01,A1"
    assert read("failures.csv", content).rejected["line"].to_list() == [62]
