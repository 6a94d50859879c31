import json
import zlib
from base64 import b64decode

import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from schemas.settings.loading import load_settings
from tasks.publish.report import write_report
from tasks.publish.report.packing import OWNERS_PER_BLOCK, Listing, as_json, pack_blocks
from tests.tasks.publish.report.reader import ODD_STATIONS
from warehouse.database import Database


@given(
    st.lists(st.none() | st.text() | st.sampled_from([*ODD_STATIONS, "\\<", "\u2028"]), min_size=1)
)
def test_any_text_comes_back_whole_and_cannot_close_its_script(texts):
    rows = pl.DataFrame({"name": texts}, schema={"name": pl.String})
    stored = as_json({"names": Listing(rows, 7)})
    assert "<" not in stored
    assert json.loads(stored) == {"names": {"total": 7, "columns": {"name": texts}}}


def test_each_owner_s_rows_go_in_order_to_its_block():
    owners = pl.Series("station", [f"s{n}" for n in range(2 * OWNERS_PER_BLOCK + 1)])
    rows = pl.DataFrame({"station": [owners[-1], "s1", "unlisted", "s1"], "x": [1, 3, 4, 2]})
    blocks = [json.loads(zlib.decompress(b64decode(b))) for b in pack_blocks(owners, {"a": rows})]
    assert [(b["a"]["owner_no"], b["a"].get("x")) for b in blocks] == [
        ([1, 1], [3, 2]),
        ([], None),
        ([2 * OWNERS_PER_BLOCK], [1]),
    ]


def test_the_same_results_give_the_same_file_and_no_other(network, report, tmp_path):
    with Database(network / "published" / "railcast.duckdb", read_only=True) as results:
        write_report(results, tmp_path / "report.html", load_settings(network / "railcast.toml"))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [report.read_bytes()]
