import polars as pl
import pytest

from schemas.ops import DATA_QUALITY, FILES, TABLES
from tasks.publish.summary.data import describe_findings, describe_loading
from warehouse.database import Database


@pytest.fixture(scope="module")
def published():
    names = ("file", "status", "run_id", "rows_read", "rows_added", "rows_changed", "rows_removed")
    loads = [
        ("old.csv", "loaded", "monday", 7, 7, 0, 0),
        ("log.csv", "replaced", "monday", 5, 5, 0, 0),
        ("log.csv", "loaded", "tuesday", 6, 2, 3, 1),
        ("copy.csv", "loaded", "tuesday", 7, 7, 0, 0),
    ]
    notes = pl.DataFrame({"subject": ["old.csv", "log.csv"], "message": ["Old note", "New note"]})
    with Database() as database:
        database.execute("CREATE SCHEMA ops;" + "".join(table.ddl() for table in TABLES))
        database.insert(FILES, pl.DataFrame(loads, names, orient="row"), dataset="failures")
        database.insert(DATA_QUALITY, notes, check_name="reading_note", severity="warning")
        yield database


def test_rows_of_a_new_file_are_not_counted_as_added(published):
    assert describe_loading(published, "tuesday")[-2:] == [
        "  This run read 7 rows from 1 new file.",
        "  This run loaded 1 changed file: 2 rows added, 3 corrected, 1 removed.",
    ]


def test_a_reading_note_is_shown_by_the_run_that_loads_its_file_and_by_status(published):
    after_run, status = (
        "".join(describe_findings(published, "tuesday", with_warnings=shown))
        for shown in (False, True)
    )
    assert "New note" in after_run and "Old note" not in after_run
    assert "Old note" in status
