import os
import shutil
from pathlib import Path

import pytest

from schemas.errors import RailcastError
from tests.workspaces import load, stored, write

ASSETS = "asset_id,asset_type\nA,crossing\n"


@pytest.fixture
def share(tmp_path, monkeypatch):
    """A folder that counts as a mount point while it holds the file .mounted."""
    is_mount = os.path.ismount
    monkeypatch.setattr(os.path, "ismount", lambda p: Path(p, ".mounted").exists() or is_mount(p))
    (tmp_path / "share").mkdir()
    (tmp_path / "share" / ".mounted").touch()
    (tmp_path / "share" / "assets.csv").write_text(ASSETS)
    return tmp_path / "share"


@pytest.fixture
def root(tmp_path, share):
    (tmp_path / "root").mkdir()
    (tmp_path / "root" / "inbox").symlink_to(share)
    load(tmp_path / "root")
    return tmp_path / "root"


def empty(folder):
    shutil.rmtree(folder)
    folder.mkdir()


def test_an_inbox_that_is_not_there_stops_the_run(root, share):
    def refuses(cause):
        with pytest.raises(RailcastError, match=f"inbox .*{cause}.*Nothing was loaded"):
            load(root)

    empty(share)
    refuses("nothing is mounted at")
    share.rmdir()
    refuses("is a link to .*share.*, which is not there")
    share.touch()
    refuses("Not a directory")
    (root / "inbox").unlink()
    refuses("No such file")
    assert stored(root, "SELECT count(*) FROM ops.runs WHERE status = 'failed'") == [(4,)]


def test_a_mounted_inbox_may_be_emptied_and_a_share_may_go_for_good(root, share):
    (share / "assets.csv").unlink()
    load(root)
    (share / ".mounted").rename(share / "readme")
    load(root)
    empty(share)
    load(root)
    assert stored(root, "SELECT asset_id FROM core.assets") == [("A",)]


def test_a_depot_share_that_is_not_mounted_is_refused_each_night(tmp_path, share):
    root = write(tmp_path / "root")
    (root / "inbox" / "depot").symlink_to(share)
    load(root)
    empty(share)
    for _ in range(2):
        (refusal,) = (found for found in load(root) if found.check_name == "file_refused")
        assert refusal.message.startswith("depot is empty, because nothing is mounted")
