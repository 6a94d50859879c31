import os

import numpy as np
import polars as pl

from tests.workspaces import load, stored, write

ASSETS = "asset_id,asset_type,track_id,km_from,km_to\nA,rail,1,0,5\nB,crossing,2,,\n"
NIGHTS = 4


def random_files(rng):
    def some(*values):
        return [values[n] for n in rng.integers(len(values), size=12)]

    days = ("2024-01-01", "2024-01-02", "2024-01-03", "2024-01-04", "2024-01-05")
    failures = {"failure_id": some("F1", "F2", "F3", None), "failed_on": some(*days)}
    failures |= {"asset_id": some("B", "Z", None), "track_id": some("1"), "km": some(1, 9)}
    tonnage = {"track_id": some("1", "2"), "year": some(*range(2015, 2025)), "gross_mt": some(1, 2)}
    inspections = {"asset_id": some("A", "B", "Z"), "inspected_on": some(*days)}
    return {"failures": failures, "tonnage": tonnage, "inspections": inspections}


def contents(root):
    by_file = "SELECT file, {0}.* EXCLUDE (load_id) FROM core.{0} JOIN ops.files USING (load_id)"
    queries = [
        *map(by_file.format, ("failures", "tonnage", "inspections")),
        "SELECT file, line, reason FROM ops.rejected_rows",
        "SELECT file, rows_loaded, rows_rejected, rows_superseded FROM ops.files",
    ]
    return [stored(root, f"{sql} ORDER BY ALL") for sql in queries]


def test_conflicting_files_added_night_by_night_give_what_loading_them_at_once_gives(tmp_path):
    rng = np.random.default_rng(2)
    nightly, at_once = (write(tmp_path / name, assets=ASSETS) for name in ("nightly", "at_once"))
    for root in (nightly, at_once):
        os.utime(root / "inbox" / "assets.csv", (1e9, 1e9))
    for night, saved_at in enumerate(1.1e9 + rng.permutation(3 * NIGHTS).reshape(NIGHTS, 3)):
        for (dataset, columns), moment in zip(random_files(rng).items(), saved_at, strict=True):
            for root in (nightly, at_once):
                write(root, **{f"{dataset}_{night}": pl.DataFrame(columns)})
                os.utime(root / "inbox" / f"{dataset}_{night}.csv", (moment, moment))
        load(nightly)
    load(at_once)
    assert contents(nightly) == contents(at_once)
    assert all(contents(nightly))
