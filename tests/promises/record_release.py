"""Records what a release offers and stores, for the tests beside this file to hold us to.

    git worktree add ../released COMMIT
    PYTHONPATH=../released python tests/promises/record_release.py VERSION CLI_MODULE

The workspace is synthetic: a demo of one station, run on three days. Before the second, a file
arrives with new failures, a correction and a bad row. Before the third it leaves the inbox.
"""

import csv
import sys
import tarfile
from datetime import date, timedelta
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from surface import surface


def record(folder, cli_module):
    folder.mkdir(exist_ok=True)
    (folder / "surface.txt").write_text("".join(f"{x}\n" for x in sorted(surface(cli_module))))
    with TemporaryDirectory() as scratch:
        root = Path(scratch) / "workspace"
        _three_nights(root, import_module(cli_module).main)
        (root / "published/report.html").unlink()
        with tarfile.open(folder / "workspace.tar.xz", "w:xz") as archive:
            archive.add(root, ".")


def _three_nights(root, railcast):
    def run(days_ago):
        day = date.today() - timedelta(days=days_ago)
        assert railcast(["run", str(root), "--as-of", str(day), "--direct"]) == 0

    assert railcast(["demo", str(root), "--stations", "1", "--no-run"]) == 0
    run(2)
    with (root / "inbox/failures.synthetic.csv").open(encoding="utf-8") as log:
        logged = next(row for row in csv.DictReader(log) if row["asset_id"])
    day = date.today() - timedelta(days=5)
    late = root / "inbox/late_failures.csv"
    late.write_text(
        "failure_id,asset_id,failed_on\n"
        + "".join(
            f"{failure_id},{logged['asset_id']},{failed_on}\n"
            for failure_id, failed_on in (
                (logged["failure_id"], logged["failed_on"]),
                ("late-1", day),
                ("late-2", day - timedelta(days=40)),
                ("late-3", "never"),
            )
        )
    )
    run(1)
    (root / "left").mkdir()
    late.rename(root / "left" / late.name)
    run(0)


if __name__ == "__main__":
    record(Path(__file__).with_name(sys.argv[1]), sys.argv[2])
