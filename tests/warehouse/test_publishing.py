import os
import subprocess
import sys

import pytest

from warehouse.publishing import replacing

FILES = ("railcast.duckdb", "report.html", "parquet/a.parquet", "parquet/b.parquet")


def publish(folder, text):
    with replacing(folder) as staged:
        for name in FILES:
            (staged / name).write_text(text)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_failure_while_writing_leaves_the_old_results_and_no_litter(tmp_path):
    publish(tmp_path, "old")
    with pytest.raises(OSError, match="full"), replacing(tmp_path) as staged:
        (staged / FILES[0]).write_text("half")
        raise OSError("full")
    assert contents(tmp_path) == dict.fromkeys(FILES, "old")


def test_what_a_killed_run_left_and_a_stale_log_are_cleared(tmp_path):
    publish(tmp_path, "old")
    (tmp_path / ".staged/parquet").mkdir(parents=True)
    (tmp_path / ".staged/parquet/half.parquet").write_text("half")
    (tmp_path / "railcast.duckdb.wal").write_text("stale")
    publish(tmp_path, "new")
    assert contents(tmp_path) == dict.fromkeys(FILES, "new")


def test_the_users_own_files_stay(tmp_path):
    publish(tmp_path, "old")
    own = {"notes.txt": "mine", "parquet/own.parquet": "mine"}
    for name, text in own.items():
        (tmp_path / name).write_text(text)
    publish(tmp_path, "new")
    assert contents(tmp_path) == dict.fromkeys(FILES, "new") | own


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux swaps two folders in one step")
@pytest.mark.parametrize("renames", [0, 1])
def test_killed_between_renames_each_output_is_wholly_old_or_wholly_new(tmp_path, renames):
    publish(tmp_path, "old")
    script = f"""if True:
        import itertools, os, pathlib, sys
        from tests.warehouse.test_publishing import publish
        n = itertools.count(-{renames})
        sys.addaudithook(lambda event, _: event == "os.rename" and not next(n) and os._exit(9))
        publish(pathlib.Path({str(tmp_path)!r}), "new")"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 9
    found = contents(tmp_path)
    assert {found[name] for name in FILES} <= {"old", "new"}
    assert found["parquet/a.parquet"] == found["parquet/b.parquet"]
