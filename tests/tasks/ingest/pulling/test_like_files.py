"""Whatever befalls a source, the workspace holds what the same rows would give as files."""

from functools import cache

import pytest

from tests.tasks.ingest.pulling.places import as_files, defect, entry, pull, refusals, rows_in_use
from tests.workspaces import assert_same_results, results, run, write

FIRST = [defect(n) for n in range(1, 2001)]
# The first of them is late, and has the cursor's last value.
GROWN = [*FIRST, defect(2001), defect(2002)]
CORRECTED = [defect(1, changed=2000, asset_id="C"), *GROWN[1:]]
WIDER = [row | {"defect_code": "21.2"} for row in CORRECTED]
RENAMED = [{name.replace("failed_on", "x"): v for name, v in row.items()} for row in WIDER]
LAST = [*WIDER, *(defect(n, changed=n, defect_code="11.1") for n in range(2003, 4003))]
LOGS = {"first": FIRST, "grown": GROWN, "corrected": CORRECTED, "wider": WIDER}
# Fails only once the rows before it have been handed over.
BREAKS_MIDWAY = """
    ALTER TABLE defects RENAME TO whole;
    CREATE INDEX by_change ON whole (changed_at);
    CREATE VIEW defects AS SELECT * FROM whole
    WHERE abs(CASE failure_id WHEN 'F3900' THEN -9223372036854775808 ELSE 1 END)"""


@pytest.fixture(scope="module")
def from_files(tmp_path_factory):
    @cache
    def rows(log):
        return rows_in_use(as_files(tmp_path_factory.mktemp(log), LOGS[log]))

    root = as_files(tmp_path_factory.mktemp("results"), LAST)
    run(root)
    return rows, results(root)


@pytest.mark.parametrize(
    ("kind", "cursor"),
    [("postgres", "changed_at"), ("sqlite", "changed_at"), ("sftp", None)],
)
def test_a_pulled_log_gives_what_the_same_rows_give_as_files(
    kind, cursor, root, from_files, request
):
    place, (rows_of, last_results) = request.getfixturevalue(kind), from_files
    write(root, entry(**place.settings | {"cursor": cursor}))

    def night(expected, refused_for=None):
        pull(root)
        assert rows_in_use(root) == rows_of(expected)
        assert [refused_for in message for message in refusals(root)] == [True] * bool(refused_for)

    for log in ("first", "grown", "corrected"):
        place.fill(LOGS[log])
        night(log)
    place.fill([], columns=FIRST[0])
    night("corrected", refused_for="would drop 2,002 of the 2,002 rows")
    place.fill(WIDER)
    night("wider")
    place.fill(RENAMED)
    night("wider", refused_for="failed_on")

    place.fill(LAST)
    if kind == "sqlite":
        place.execute(BREAKS_MIDWAY)
    else:
        place.network.faults = [90_000, 90_000]
    night("wider", refused_for="Its earlier rows stand.")
    if kind == "sqlite":
        place.execute("DROP VIEW defects; ALTER TABLE whole RENAME TO defects")
    else:
        assert place.network.faults == []
        # This time the second try gets through.
        place.network.faults = [90_000]
    assert run(root).exit_status == 0
    assert_same_results(results(root), last_results)
