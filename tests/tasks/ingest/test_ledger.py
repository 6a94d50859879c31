import os
import shutil

import pytest

from flows import graph
from flows.session import start_run
from railcast.forget import forget
from schemas.errors import UsageError
from tests.workspaces import AS_OF, load, stored, write
from warehouse.workspace import Workspace

ASSETS = "asset_id,asset_type\nA,crossing\nB,crossing\n"
COUNTS = "rows_read, rows_loaded, rows_rejected, rows_filtered, rows_superseded"


def log(*days, asset="A"):
    return "failed_on,asset_id\n" + "".join(f"2024-01-{day:02},{asset}\n" for day in days)


def days_in(root):
    return [day for (day,) in stored(root, "SELECT day(failed_on) FROM core.failures ORDER BY 1")]


def entry(root, file, columns=COUNTS):
    sql = f"SELECT {columns} FROM ops.files WHERE file = $file ORDER BY load_id DESC"
    return stored(root, sql, file=file)[0]


def save_at(root, file, moment):
    os.utime(root / "inbox" / file, (moment, moment))


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("ledger"), assets=ASSETS, failures=log(1, 2, 2, 3))
    load(root)
    return root


@pytest.fixture
def root(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / "data [2024] o'clock")


def test_equal_rows_of_one_file_all_count(root):
    assert days_in(root) == [1, 2, 2, 3]


def test_a_touched_renamed_or_deleted_file_is_not_read_again_and_stays_loaded(root):
    (root / "inbox" / "failures.csv").rename(root / "inbox" / "failures_january.csv")
    (root / "inbox" / "assets.csv").touch()
    load(root)
    (root / "inbox" / "assets.csv").unlink()
    load(root)
    assert stored(root, "SELECT rows_read FROM ops.runs ORDER BY started_at") == [(6,), (0,), (0,)]
    assert entry(root, "failures_january.csv") == (4, 4, 0, 0, 0)
    assert days_in(root) == [1, 2, 2, 3]


def test_a_changed_file_replaces_its_earlier_version_and_counts_what_changed(root):
    rows = "2024-01-01,A,21.2\n2024-01-02,A,\n2024-01-02,A,\n2024-01-08,A,\n2024-01-09,A,\n"
    load(write(root, failures=f"failed_on,asset_id,defect_code\n{rows}"))
    assert days_in(root) == [1, 2, 2, 8, 9]
    assert entry(root, "failures.csv", "rows_added, rows_changed, rows_removed") == (2, 1, 1)


@pytest.mark.parametrize(("mode", "days"), [("append", [1, 2, 2, 3, 9]), ("replace", [3, 9])])
def test_a_file_that_drops_most_rows_is_refused_until_a_mode_is_set(root, mode, days):
    findings = load(write(root, failures=log(3, 9)))
    (refusal,) = (finding for finding in findings if finding.check_name == "file_refused")
    assert 'mode = "append"' in refusal.message
    assert 'mode = "replace"' in refusal.message
    assert days_in(root) == [1, 2, 2, 3]
    load(write(root, f'[[sources]]\nfiles = "failures*"\ndataset = "failures"\nmode = "{mode}"'))
    assert days_in(root) == days


def test_overlapping_exports_do_not_count_twice(root):
    load(write(root, failures_later=log(2, 3, 4)))
    assert days_in(root) == [1, 2, 2, 3, 4]
    assert entry(root, "failures.csv") == (4, 2, 0, 0, 2)


def test_the_newer_file_wins_a_key_even_if_it_arrived_first(root):
    numbered = "failure_id,failed_on,asset_id\nF1,2024-01-{},B\n"
    load(write(root, failures_corrected=numbered.format(20)))
    write(root, failures_original=numbered.format(10))
    save_at(root, "failures_original.csv", 1e9)
    load(root)
    assert days_in(root) == [1, 2, 2, 3, 20]


def test_a_fresh_copy_of_an_old_export_does_not_undo_a_correction(root):
    load(write(root, assets_corrected="asset_id,asset_type\nA,switch\n"))
    load(write(root, assets_copy=ASSETS))
    assert stored(root, "SELECT asset_type FROM core.assets WHERE asset_id = 'A'") == [("switch",)]


def test_a_row_for_an_unknown_asset_is_taken_in_once_that_arrives(root):
    load(write(root, failures_c=log(7, asset="C")))
    rejected = 'SELECT file, line, "column", value FROM ops.rejected_rows'
    assert stored(root, rejected) == [("failures_c.csv", 2, "asset_id", "C")]
    load(write(root, assets_c="asset_id,asset_type\nC,crossing\n"))
    assert (days_in(root), stored(root, rejected)) == ([1, 2, 2, 3, 7], [])


def test_a_refused_file_holds_back_no_other_and_its_earlier_version_stands(root):
    load(write(root, failures="asset_id,defect_code\nA,21.2\n", failures_more=log(5)))
    assert days_in(root) == [1, 2, 2, 3, 5]
    assert entry(root, "failures.csv", "status") == ("refused",)


def test_a_file_that_changes_while_it_is_read_waits_for_the_next_run(root):
    def read_then_append(function, jobs):
        staged = list(map(function, jobs))
        write(root, failures_more=log(5, 6))
        return staged

    write(root, failures_more=log(5))
    with start_run(root, as_of=AS_OF, spread=read_then_append) as run:
        graph.load(run)
    assert (days_in(root), entry(root, "failures_more.csv", "status")) == (
        [1, 2, 2, 3],
        ("waiting",),
    )
    load(root)
    assert days_in(root) == [1, 2, 2, 3, 5, 6]


def test_hidden_files_and_office_lock_files_are_ignored(root):
    load(write(root, **{".failures": log(5), "~$failures": log(6)}))
    assert stored(root, "SELECT count(*) FROM ops.files") == [(2,)]


def test_a_forgotten_file_gives_back_what_it_superseded_and_stays_out_until_saved_again(root):
    load(write(root, failures_later=log(3, 4)))
    assert "Withdrew 2 rows" in forget(Workspace(root), "failures_later.csv")
    load(root)
    assert days_in(root) == [1, 2, 2, 3]
    load(write(root, failures_later=log(3, 4)))
    assert days_in(root) == [1, 2, 2, 3, 4]


def test_forgetting_an_unknown_file_suggests_the_nearest(root):
    with pytest.raises(UsageError, match=r'Did you mean "failures\.csv"'):
        forget(Workspace(root), "failure.csv")


def test_overlapping_axle_exports_count_each_axle_once(root):
    def axles(*rows):
        return "track_id,measured_on,axle_load_t\n" + "".join(f"1,2024-01-0{r}\n" for r in rows)

    load(write(root, axle_loads_a=axles("1,20", "2,21", "2,21")))
    load(write(root, axle_loads_b=axles("2,21", "2,21", "2,21", "2,22", "3,20")))
    by_day = (
        "SELECT sum(list_sum(axles)), sum(list_dot_product(axles, loads_t)) "
        "FROM core.axle_loads GROUP BY measured_on"
    )
    assert stored(root, f"{by_day} ORDER BY measured_on") == [(1, 20), (4, 85), (1, 20)]
    assert entry(root, "axle_loads_a.csv") == (3, 1, 0, 0, 2)


def move(root, old, new):
    (root / "inbox" / old).rename(root / "inbox" / new)


def test_a_log_may_be_put_aside_and_begun_again_under_its_name(root):
    move(root, "failures.csv", "failures_2023.csv")
    load(write(root, failures=log(9)))
    assert days_in(root) == [1, 2, 2, 3, 9]
    assert entry(root, "failures.csv", "status, rows_added, rows_removed") == ("loaded", 1, 0)
    move(root, "failures.csv", "spare")
    move(root, "failures_2023.csv", "failures.csv")
    move(root, "spare", "failures_2023.csv")
    load(root)
    assert stored(root, "SELECT file, rows_loaded FROM ops.files ORDER BY file") == [
        ("assets.csv", 2),
        ("failures.csv", 4),
        ("failures_2023.csv", 1),
    ]


def test_a_file_that_is_changed_back_gives_its_first_rows_again(root):
    load(write(root, failures=log(1, 2, 2, 4, 5)))
    load(write(root, failures=log(1, 2, 2, 3)))
    assert days_in(root) == [1, 2, 2, 3]
    assert entry(root, "failures.csv", "rows_added, rows_changed, rows_removed") == (1, 0, 2)


def test_a_forgotten_file_stays_out_when_it_is_moved(root):
    forget(Workspace(root), "failures.csv")
    move(root, "failures.csv", "failures_wrong.csv")
    load(root)
    assert days_in(root) == []


def test_what_was_appended_outlives_the_setting_and_goes_with_forget(root):
    load(write(root, '[[sources]]\nfiles = "failures*"\nmode = "append"', failures=log(3, 9)))
    load(write(root, ""))
    assert "would drop 3 of the 5 rows" in entry(root, "failures.csv", "message")[0]
    assert "Withdrew 5 rows" in forget(Workspace(root), "failures.csv")
    assert days_in(root) == []


def test_a_file_that_changes_its_dataset_counts_the_rows_that_it_took_away(root):
    load(
        write(
            root,
            '[[sources]]\nfiles = "failures*"\ndataset = "inspections"\n'
            'columns = { inspected_on = "{failed_on}" }',
        )
    )
    assert days_in(root) == []
    assert entry(root, "failures.csv", "rows_added, rows_removed") == (4, 4)


def test_a_file_over_the_limit_is_refused_unread_and_its_earlier_version_stands(root):
    os.truncate(root / "inbox" / "failures.csv", 10**12)
    load(root)
    (message,) = entry(root, "failures.csv", "message")
    assert "max_file_mb" in message and "earlier version stands" in message
    (root / "inbox" / "failures.csv").unlink()
    assert "file_refused" not in {finding.check_name for finding in load(root)}
    assert days_in(root) == [1, 2, 2, 3]
