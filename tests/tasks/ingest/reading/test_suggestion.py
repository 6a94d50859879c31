"""The entry that `railcast check` suggests works when it is pasted."""

from datetime import date

import pytest

from railcast.cli import main
from tests.tasks.ingest.reading import saving

DAY = date(2024, 3, 14)
LOGS = {
    "WO [2024-03].csv": (
        "WONUM,REPORTDATE,EQUIPNUM,DESCR\n40001,2024-03-14 08:00,P1,Track\n40002,2024-03-15,P1,x\n",
        {"failed_on": DAY, "asset_id": "P1"},
    ),
    "storingen.csv": (
        'Nr;Gemeld;"Plaats ""a""\\";Duur\n'
        "1;14-03-2024;Tiel;5\n2;15-03-2024;Elst;7\n3;1-4-2024;Tiel;7\n",
        {"failed_on": DAY, "station": "Tiel"},
    ),
    "form54.csv": (
        "YEAR,MONTH,DAY,TRKNAME,MILEPOST\n24,03,14,Main,5\n",
        {"failed_on": DAY, "track_id": "Main", "km": 8.04672},
    ),
    "slashes.csv": ("a,b\n01/02/2024,3\n", {"failed_on": date(2024, 2, 1)}),
    "book.xlsx": (
        saving.xlsx({"1": [["Report", "March"], [], ["Wann", "Wo", "Was"], [DAY, "Ulm", "x"]]}),
        {"failed_on": DAY, "station": "Ulm"},
    ),
    "tonnage.csv": ("Gleis,Last 2023,Last 2024\nG1,30,31\n", {"track_id": "G1", "gross_mt": 30}),
    "inspections.json": (
        '[{"obj": "W1", "am": "14.03.2024"}]',
        {"asset_id": "W1", "inspected_on": DAY},
    ),
}


def check(folder, name, content, capsys):
    (path := folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    assert main(["check", str(path)]) == 1
    return capsys.readouterr().out


@pytest.mark.parametrize("name", LOGS)
def test_the_suggested_entry_reads_the_file(read, tmp_path, capsys, name):
    content, first = LOGS[name]
    entry = check(tmp_path, name, content, capsys)
    result = read(name, content, settings=entry)
    assert (result.rows.select(*first).row(0, named=True), result.rejections) == (first, [])
    assert f"accepts {result.rows.height} row" in entry
    assert ("CHECK" in entry) == (name == "slashes.csv")


@pytest.mark.parametrize("content", ["Call the depot.\n", "asset_id,failed_on\nA,01/02/2024\n"])
def test_no_entry_is_suggested_where_the_columns_are_not_the_trouble(tmp_path, capsys, content):
    assert check(tmp_path, "failures.csv", content, capsys) == ""
