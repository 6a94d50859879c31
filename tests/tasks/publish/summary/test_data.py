import pytest

from tasks.publish.summary.data import describe_loading, what_more_data_adds


def test_rows_of_a_new_file_are_not_counted_as_added(published):
    names = ("file", "status", "run_id", "rows_read", "rows_added", "rows_changed", "rows_removed")
    loads = [
        ("old.csv", "loaded", "monday", 7, 7, 0, 0),
        ("log.csv", "replaced", "monday", 5, 5, 0, 0),
        ("log.csv", "loaded", "tuesday", 6, 2, 3, 1),
        ("copy.csv", "loaded", "tuesday", 7, 7, 0, 0),
    ]
    published.add("files", *(dict(zip(names, row, strict=True)) for row in loads), dataset="log")
    assert published.words(describe_loading, "tuesday")[-2:] == [
        "This run read 7 rows from 1 new file.",
        "This run loaded 1 changed file: 2 rows added, 3 corrected, 1 removed.",
    ]


def test_rows_rejected_for_one_cause_are_one_line_whatever_their_files(published):
    published.add("files", {"file": "1.csv", "status": "loaded", "dataset": "failures"})
    dates = ({"file": f"{n}.csv", "line": 2, "value": f"{n}x"} for n in range(1, 10))
    published.add("rejected_rows", *dates, column="failed_on", reason="is not a date")
    published.add("rejected_rows", {"file": "1.csv", "line": 3}, column="km", reason="is empty")
    assert published.words(describe_loading, "today")[-2:] == [
        '- 1.csv, line 2: failed_on "1x" is not a date (8 more like it, in 9 files).',
        "- 1.csv, line 3: km is empty.",
    ]


@pytest.mark.parametrize(
    ("datasets", "asset_type", "is_stand_in", "openings"),
    [
        (["failures"], "turnout", True, ["An asset_id,", "A register", "Tonnage would"]),
        (["failures"], "wagon", False, ["A register"]),
        (["failures", "assets"], "rail", False, ["Tonnage would"]),
        (["assets", "tonnage"], "rail", False, ["A failure"]),
        (["failures", "assets", "tonnage"], "rail", False, []),
    ],
)
def test_only_inputs_that_are_missing_and_would_help_are_asked_for(
    published, datasets, asset_type, is_stand_in, openings
):
    published.add(
        "files", *({"dataset": name} for name in datasets), status="loaded", rows_loaded=1
    )
    published.add("asset_status", {"asset_type": asset_type, "is_stand_in": is_stand_in})
    assert [" ".join(text.split()[:2]) for text in what_more_data_adds(published)] == openings
