"""Saving a clean sample in another form changes none of its rows."""

import csv
import gzip
from datetime import date

import pytest

from schemas.inputs import DATASETS
from tests.tasks.ingest.reading import saving

MARCH, APRIL, NOVEMBER = date(2022, 3, 14), date(2023, 4, 3), date(2023, 11, 20)
SAMPLES = {
    "assets": [
        ["asset_id", "asset_type", "design", "station", "km_from", "km_to", "installed_on"],
        ["007", "rail", "R65", "Узловая", 1345.5, 1347.25, MARCH],
        ["5А", "turnout", None, "Северная, парк 2", None, None, APRIL],
    ],
    "failures": [
        ["failed_on", "asset_id", "track_id", "km", "defect_code", "found_by", "count", "station"],
        [MARCH, None, "1", 1345.45, "21.2", "inspection", 1, None],
        [APRIL, "007", None, None, "30В.2", "service", 3, "Узловая"],
    ],
    "tonnage": [
        ["track_id", "gross_mt", "period_start", "period_end"],
        ["1", 50.25, MARCH, APRIL],
        ["02", 0.125, APRIL, NOVEMBER],
    ],
    "axle_loads": [
        ["track_id", "measured_on", "axle_load_t", "axles"],
        ["1", MARCH, 22.5, 1234500.0],
        ["1", APRIL, 6.0, 3.0],
    ],
    "mileage": [
        ["asset_id", "read_on", "odometer_km"],
        ["M1", MARCH, 1234567.5],
        ["M1", APRIL, 5991.0],
    ],
    "inspections": [
        ["inspected_on", "asset_id", "track_id", "km_from", "km_to", "method"],
        [NOVEMBER, "007", None, None, None, "visual"],
        [APRIL, None, "1", 1345.5, 1346.0, None],
    ],
    "renewals": [
        ["asset_id", "renewed_on", "is_planned"],
        ["007", MARCH, False],
        ["5А", NOVEMBER, True],
    ],
    "life_data": [
        ["cohort", "usage", "failed", "usage_to", "count"],
        ["fans", 4500.5, True, 5000.0, 2.0],
        ["fans", 11.5, False, None, 1.0],
    ],
    "failure_counts": [
        ["cohort", "tonnage_mt", "failures_per_km"],
        ["Северная", 500.0, 0.9256],
        ["Северная", 1200.5, 4.125],
    ],
    "components": [
        ["design", "block", "component", "quantity", "failure_rate_per_1e6h", "channels"],
        ["D1", "sender", 'sensor 3"', 3.0, 0.034, 2],
        ["D1", "sender", "radio", 1.0, 1025.25, 2],
    ],
}
MONTHS = {
    "ru": "марта апреля ноября",
    "uk": "березня квітня листопада",
    "az": "mart aprel noyabr",
    "uz": "март апрел ноябр",
}


def changed(rows, kind, change):
    return [rows[0], *([change(v) if type(v) is kind else v for v in row] for row in rows[1:])]


def dated(pattern, months="Mar Apr Nov"):
    names = dict(zip((3, 4, 11), months.split(), strict=True))
    return lambda rows: saving.text(
        changed(rows, date, lambda day: day.strftime(pattern.replace("%b", names[day.month])))
    )


def numbered(thousands, decimal, separator):
    marks = str.maketrans({",": thousands, ".": decimal})
    return lambda rows: saving.text(
        changed(rows, float, lambda v: f"{v:,}".removesuffix(".0").translate(marks)), separator
    )


def as_a_printed_form(rows):
    width = len(rows[0])
    numbers = [list(range(1, width + 1))] if width > 3 else []
    return [
        ["Ведомость за 2023 год"],
        [],
        rows[0],
        *numbers,
        rows[1],
        [None] * width,
        rows[0],
        *numbers,
        rows[2],
        ["Итого:", 2, *[None] * (width - 2)],
    ]


def as_a_workbook(save):
    return lambda rows: save({"Справка": [["Заполняется ежедневно"]], "1": as_a_printed_form(rows)})


FORMS = {
    "clean": saving.text,
    "bom and crlf": lambda rows: saving.text(rows, line_end="\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": lambda rows: saving.text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: saving.text(rows).encode("utf-16-be"),
    "cp1251 form": lambda rows: saving.text(as_a_printed_form(rows), ";").encode("cp1251"),
    "cp866 form": lambda rows: saving.text(as_a_printed_form(rows), "|", "\r").encode("cp866"),
    "all quoted": lambda rows: "sep=;\n" + saving.text(rows, ";", quoting=csv.QUOTE_ALL),
    "gzip": lambda rows: gzip.compress(saving.text(rows).encode()),
    "headers in words": lambda rows: saving.text(
        [[f" {name.replace('_', ' ').title()} " for name in rows[0]], *rows[1:]]
    ),
    "reversed with a spare column": lambda rows: saving.text([[*r[::-1], ""] for r in rows]),
    "decimal commas and spaces": numbered("\u00a0", ",", ";"),
    "decimal commas and points": numbered(".", ",", ";"),
    "thousands commas": numbered(",", ".", ","),
    "dotted with two-digit years": dated("%d.%m.%y"),
    "day first": dated("%d/%m/%Y"),
    "month first with times": dated("%m/%d/%Y 11:30 PM"),
    **{f"months in {code}": dated("%d %b %Y", names) for code, names in MONTHS.items()},
    "serials": lambda rows: saving.text(changed(rows, date, lambda d: d.toordinal() - 693594)),
    "dashes, spaces and words": lambda rows: saving.text(
        changed(
            changed(changed(rows, str, lambda text: f" {text}\u00a0"), type(None), lambda _: "—"),
            bool,
            lambda failed: "Да" if failed else "нет",
        )
    ),
    "point zero": lambda rows: saving.text(changed(rows, str, lambda t: "1.0" if t == "1" else t)),
    "xlsx": as_a_workbook(saving.xlsx),
    "xlsx from 1904": lambda rows: saving.xlsx({"1": rows}, date_1904=True),
    "xls": as_a_workbook(saving.xls),
    "ods": as_a_workbook(saving.ods),
    "parquet": saving.parquet,
    "json lines": saving.json_lines,
    "json array": saving.json_array,
}


def test_there_is_a_sample_of_each_dataset():
    assert SAMPLES.keys() == DATASETS.keys()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("dataset", SAMPLES)
def test_a_resaved_sample_gives_the_same_rows(read, dataset, form):
    header, *rows = SAMPLES[dataset]
    result = read("export", FORMS[form](SAMPLES[dataset]))
    assert result.sheets[0].dataset == dataset
    assert result.rejections == []
    assert result.rows.select(header).rows() == list(map(tuple, rows))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_depot_journal_reads_as_the_clean_log(read, shared_data, suffix):
    name = f"журнал дефектов.{suffix}"
    journal = read(name, (shared_data / "as_saved" / name).read_bytes())
    clean = read("failures.csv", (shared_data / "tiny/inbox/failures.csv").read_bytes())
    assert journal.rows.drop("line").equals(clean.rows.drop("line").head(4))
    assert ("turned into a date" in journal.warnings) == (suffix == "xlsx")
