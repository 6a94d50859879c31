import os

import fsspec
import pytest

from tests.tasks.ingest.pulling.places import defect, entry, fill_csv, pull, refusals, rows_in_use
from tests.workspaces import load, stored, write
from warehouse import source_ledger
from warehouse.store import open_store
from warehouse.workspace import Workspace

LOADED = (
    "SELECT file, rows_loaded FROM ops.files WHERE status = 'loaded' AND load_id > 1 ORDER BY 1"
)


def test_an_unchanged_file_is_not_fetched_again_and_a_renamed_one_is_followed(root, sftp):
    sftp.fill([defect(n) for n in range(1, 1001)])
    pull(write(root, entry(**sftp.settings)))
    sftp.network.n_bytes = 0
    pull(root)
    assert sftp.network.n_bytes < (sftp.folder / "log.csv").stat().st_size / 5
    (sftp.folder / "2024").mkdir()
    (sftp.folder / "log.csv").rename(sftp.folder / "2024" / "log.csv")
    pull(root)
    assert stored(root, LOADED) == [("eam://2024/log.csv", 1000)]


def test_a_file_that_cannot_be_had_holds_back_no_other(root, sftp):
    for name in ("log.csv", "locked.csv", "other.txt", ".hidden.csv"):
        fill_csv(sftp.folder / name, [defect(len(name))])
    (sftp.folder / "linked.csv").symlink_to("nowhere")
    pull(write(root, entry(**sftp.settings)))
    assert stored(root, LOADED) == [("eam://log.csv", 1)]
    assert sorted(text.split()[0] for text in refusals(root)) == [
        "eam://linked.csv",
        "eam://locked.csv",
    ]


def test_a_server_with_another_key_than_the_known_one_is_refused(root, sftp, tmp_path):
    key = pytest.importorskip("paramiko").ECDSAKey.generate()
    (tmp_path / ".ssh").mkdir()
    line = f"[127.0.0.1]:{sftp.port} {key.get_name()} {key.get_base64()}"
    (tmp_path / ".ssh" / "known_hosts").write_text(line)
    pull(write(root, entry(**sftp.settings)))
    assert "host key is not the one in" in refusals(root)[0]


def test_a_missing_folder_is_refused_and_an_empty_one_reported(root, tmp_path):
    pull(write(root, entry(url=f"file://{tmp_path}/exports/")))
    assert "FileNotFoundError" in refusals(root)[0]
    (tmp_path / "exports").mkdir()
    assert "source_without_files" in {finding.check_name for finding in load(root)}


def test_each_entry_reads_only_its_own_files_and_forget_takes_them_all(root, tmp_path):
    memory, url = fsspec.filesystem("memory"), f"memory://{tmp_path.name}/"
    memory.pipe(f"{url}log.csv", b"when,asset_id\n2024-01-01,A\n")
    memory.pipe(f"{url}traffic/2023.csv", b"track_id,year,gross_mt\n1,2023,20\n")
    settings = entry(url=url, name=None, files="log*") + 'columns = { failed_on = "{when}" }\n'
    settings += entry(url=url, name=None, files="traffic/*", dataset=None)
    pull(write(root, settings, log="failed_on,asset_id\n2024-02-02,B\n"))
    loaded = [("log.csv", 1), (f"{url}log.csv", 1), (f"{url}traffic/2023.csv", 1)]
    assert stored(root, LOADED) == loaded
    with open_store(Workspace(root)) as store:
        assert source_ledger.forget(store, url) == 2
    assert stored(root, "SELECT asset_id FROM raw.failures") == [("B",)]
    pull(root)
    assert stored(root, LOADED) == loaded


def test_a_correction_saved_within_the_same_second_is_not_missed(root, tmp_path, monkeypatch):
    monkeypatch.setattr("tasks.ingest.pulling.file_systems._CLOCK_STEP_SECONDS", 600)
    file = tmp_path / "log.csv"
    write(root, entry(url=f"file://{file}"))
    file.touch()
    saved = file.stat().st_mtime
    for asset in "AB":
        file.write_text(f"failure_id,failed_on,asset_id\nF1,2024-01-01,{asset}\n")
        os.utime(file, (saved, saved))
        pull(root)
    assert [row[1] for row in rows_in_use(root)] == ["B"]
