"""Findings about the files and the clean tables. Those about usage come with that step."""

from schemas.inputs import DATASETS
from tasks.run import Run
from warehouse.database import sql_file

_CHECKS = ("files", "wrong_units", "stale_feeds", "register", "failures")
_KEYED = ("assets", "failures", "tonnage", "mileage", "failure_counts", "components", "renewals")


def check_quality(run: Run) -> None:
    for name in _CHECKS:
        run.check(sql_file(__file__, name))
    superseded = run.store.frame("SELECT dataset FROM ops.files WHERE rows_superseded > 0")
    for dataset in (name for name in _KEYED if name in superseded["dataset"]):
        run.check(_repeated_keys(dataset))


def _repeated_keys(dataset: str) -> str:
    table = DATASETS[dataset]
    content = f"hash({', '.join(table.names)})"
    # Equal rows of tonnage may be two directions, and equal parts two lines of one list.
    are_amounts = dataset in ("tonnage", "components")
    return sql_file(__file__, "repeated_keys").format(
        dataset=dataset,
        key=", ".join(table.key) or "failure_id",
        keyed="true" if table.key else "failure_id IS NOT NULL",
        differ="true" if are_amounts else f"min({content}) < max({content})",
        remedy='To add them, set combine = "sum".'
        if dataset == "tonnage"
        else "If both are meant, tell them apart.",
    )
