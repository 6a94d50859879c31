from collections import Counter
from functools import reduce
from operator import or_

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workspaces import load, stored, write

DAYS = st.sampled_from(["2024-01-01", "2024-01-02", "2024-02-30"])
FAILURES = st.lists(st.tuples(DAYS, st.sampled_from("ABZ")), min_size=1, max_size=8)
AXLES = st.lists(st.tuples(DAYS, st.sampled_from(["20", "23.5", "-1"])), min_size=1, max_size=8)


def csv(header, rows):
    return "\n".join([header, *map(",".join, rows)]) + "\n"


@settings(max_examples=5)
@given(st.tuples(FAILURES, FAILURES), st.tuples(AXLES, AXLES), st.permutations(range(6)))
def test_any_order_of_arrival_gives_the_same_facts_and_accounts_for_every_row(
    tmp_path_factory, logs, weighings, order
):
    files = [(f"assets_{name}", f"asset_id,asset_type\n{name},crossing\n") for name in "AB"]
    for n, (log, axles) in enumerate(zip(logs, weighings, strict=True)):
        on_track = [(*row, "1") for row in axles]
        files.append((f"failures_{n}", csv("failed_on,asset_id", log)))
        files.append((f"axle_loads_{n}", csv("measured_on,axle_load_t,track_id", on_track)))
    root = tmp_path_factory.mktemp("arrival")
    for night in (order[:2], order[2:4], order[4:]):
        load(write(root, **dict(files[n] for n in night)))

    def union(exports, wrong):
        counted = reduce(or_, map(Counter, exports))
        return {row: n for row, n in counted.items() if not {"2024-02-30", wrong} & set(row)}

    failures = "SELECT failed_on::TEXT, asset_id, count(*) FROM core.failures GROUP BY ALL"
    bins = "SELECT measured_on, unnest(loads_t) AS t, unnest(axles) AS n FROM core.axle_loads"
    axles = f"SELECT measured_on::TEXT, t, sum(n) FROM ({bins}) GROUP BY ALL"
    assert {(day, asset): n for day, asset, n in stored(root, failures)} == union(logs, "Z")
    assert {(day, f"{t:g}"): n for day, t, n in stored(root, axles)} == union(weighings, "-1")

    ledger = stored(
        root,
        "SELECT file, rows_read, rows_loaded + rows_rejected + rows_filtered + rows_superseded, "
        "rows_superseded >= 0 AND rows_rejected = "
        "(SELECT count(*) FROM ops.rejected_rows AS r WHERE r.load_id = files.load_id) "
        "FROM ops.files ORDER BY file",
    )
    lines = sorted((f"{name}.csv", text.count("\n") - 1) for name, text in files)
    assert ledger == [(file, n, n, True) for file, n in lines]
