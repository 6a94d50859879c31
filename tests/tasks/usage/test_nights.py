import polars as pl
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from railcast.demo.record_keeping import AS_OF, crossings, rails
from railcast.forget import forget
from tests.workspaces import assert_same_results, load, results, run, write
from warehouse.workspace import Workspace

SETTINGS = "[usage]\nadd_unregistered = true\n[forecast]\nbacktest_years = 1"


def deliveries():
    """Files by name. A name that comes twice is a correction, whichever comes last."""
    files = crossings(0, 4, renewed_at=220).plus(**rails(0, 4).files).files
    log, tonnage = files["failures"], files["tonnage"]
    is_early = pl.col("failed_on").dt.year() < 2022
    return [
        ("assets", files["assets"].slice(3)),
        ("renewals", files["renewals"]),
        ("failures_early", log.filter(is_early)),
        ("failures_early", log.filter(is_early).slice(5)),
        ("failures_late", log.filter(pl.col("failed_on").dt.year() >= 2020)),
        ("tonnage", tonnage),
        ("tonnage", tonnage.with_columns(pl.col("gross_mt") * 1.1)),
    ]


@settings(max_examples=2, phases=[Phase.generate])
@given(st.permutations(range(7)), st.sampled_from(["failures_early", "assets", "renewals"]))
def test_any_order_of_arrivals_corrections_and_withdrawals_gives_a_fresh_loads_results(
    tmp_path_factory, order, withdrawn
):
    files = deliveries()
    nightly, fresh = (write(tmp_path_factory.mktemp(n), SETTINGS) for n in ("nightly", "fresh"))
    for night in (order[:3], order[3:5], order[5:]):
        load(write(nightly, **dict(files[n] for n in night)), AS_OF)
    # This fills the backtest's cache, which the withdrawal must then outdate.
    run(nightly, AS_OF)
    forget(Workspace.find(nightly), f"{withdrawn}.csv")
    write(fresh, **dict(files[n] for n in order if files[n][0] != withdrawn))
    assert run(nightly, AS_OF).exit_status == run(fresh, AS_OF).exit_status == 0
    assert_same_results(results(nightly), results(fresh))
