"""The habits of asset systems and of databases' own clients."""

from datetime import date

import pytest

from tests.tasks.ingest.reading import saving


def test_a_time_may_be_printed_as_any_database_prints_it(read):
    times = [
        "14-MAR-24 08.15.00.000000000 AM",
        "2024-03-14-08.15.00.000000",
        "14.03.2024 8h15",
        "Thu Mar 14 08:15:00 CET 2024",
        "2024-03-14 08:15:00 CEST",
        "March 14, 2024 at 8:15 PM",
        "14. 03.24",
    ]
    content = saving.text([["asset_id", "failed_on"], *(["A", text] for text in times)])
    result = read("failures", content + "\n(7 rows affected)\n7 rows selected.\n")
    assert (result["failed_on"], result.rejections) == ([date(2024, 3, 14)] * 7, [])


def test_what_a_database_writes_for_no_date_is_blank(read):
    rows = ["00.00.0000,0000-00-00", "30.12.1899,1900-01-01", "0001-01-01,In service", "0,00000000"]
    content = "asset_id,asset_type,installed_on,removed_on\n"
    result = read("assets", content + "".join(f"A,rail,{row}\n" for row in rows))
    assert result.rows.select("installed_on", "removed_on").rows() == [(None, None)] * 4
    assert read("failures", "asset_id,failed_on\nA,1899-12-30\n").rejected.height == 1


@pytest.mark.parametrize(
    ("header", "place", "km"),
    [
        ("km", "12m 40ch", 20.1168),
        ("Milepost", "12m 0880y", 20.1168),
        ("Milepost", "MP 12.5", 20.1168),
        ("km", "km 12.5", 12.5),
        ("km", "K12+500", 12.5),
        ("km", "MP 12.5", None),
        ("km", "12m 80ch", None),
    ],
)
def test_a_place_may_say_its_own_unit(read, header, place, km):
    result = read("failures", f"track,date,{header}\n1,1.2.24,{place}\n")
    assert result["km"] == ([km] if km else [])


def test_a_renewal_planned_for_a_year_falls_in_its_middle(read):
    result = read("renewals", "Asset,Renewal year,Status\nA,2027,Planned\nB,2023-03,Done\n")
    rows = result.rows.select("renewed_on", "is_planned").rows()
    assert rows == [(date(2027, 7, 1), True), (date(2023, 3, 15), False)]
    assert "middle" in result.warnings
