from schemas.findings import FINDINGS
from tasks.publish.summary.findings import describe_findings, describe_recent_breaks


def test_a_reading_note_is_shown_by_the_run_that_loads_its_file_and_by_status(published):
    published.add("files", {"file": "old.csv", "run_id": "mon"}, {"file": "a.csv", "run_id": "tue"})
    notes = (
        {"subject": "old.csv", "message": "Old note"},
        {"subject": "a.csv", "message": "New one"},
    )
    published.add("data_quality", *notes, check_name="reading_note", severity="warning")
    after_run, status = (
        "".join(describe_findings(published, "tue", all_)) for all_ in (False, True)
    )
    assert "New one" in after_run and "Old note" not in after_run
    assert "Old note" in status


def test_findings_of_one_kind_are_one_line_that_leads_with_the_weightiest(published):
    files = (
        {"subject": f"{n}.csv", "affected": n, "message": f"{n}.csv: rejected {n} rows. Mend them."}
        for n in range(1, 7)
    )
    published.add("data_quality", *files, check_name="too_many_rejected_rows", severity="serious")
    assert published.words(describe_findings, "today", False) == [
        "Needs attention",
        "- 6.csv: rejected 6 rows. Mend them. (5 more like it: 1.csv, 2.csv, 3.csv and 2 more.)",
    ]


def test_notes_on_many_sheets_are_one_line_for_each_cause(published):
    notes = [
        f'a.xlsx, sheet "M{n}", row {n}: "0{n}.02" was read day first. Check.' for n in range(9)
    ]
    notes.append("a.xlsx: keep leaves out every row. Check its values.")
    rows = ({"message": note} for note in notes)
    published.add(
        "data_quality", *rows, check_name="reading_note", severity="warning", subject="a.xlsx"
    )
    assert set(published.words(describe_findings, "today", True)[1:]) == {
        f"- {notes[0]} (8 more like it.)",
        f"- {notes[-1]}",
    }


def test_a_message_with_no_remedy_takes_the_catalogue_s(published):
    finding = {"check_name": "stale_feed", "severity": "serious", "message": "Tonnage is old."}
    published.add("data_quality", finding)
    _, line = published.words(describe_findings, "today", False)
    assert line == f"- Tonnage is old. {FINDINGS['stale_feed'].remedy}"


def test_recent_breaks_have_a_line_each_and_are_told_once(published):
    clusters = ({"affected": n, "message": f"{n} broke."} for n in range(2, 9))
    published.add("data_quality", *clusters, check_name="recent_breaks", severity="serious")
    assert published.words(describe_recent_breaks)[1:] == [
        *(f"- {n} broke." for n in (8, 7, 6, 5, 4)),
        "- 2 more: see the report, or marts.recent_breaks.",
    ]
    assert describe_findings(published, "today", True) == []
