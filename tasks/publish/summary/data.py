"""The summary's paragraphs about the input: what loaded, what was rejected and what is missing."""

from schemas.asset_types import TRACKWORK
from tasks.publish.summary.layout import bullet, table
from tasks.wording import count
from warehouse.database import Database, sql_file

_MOST_REJECTIONS = 5
_GAINS = {
    "failures": "A failure log would put your own rates in place of published and assumed ones.",
    "places": "An asset_id, or a track and km, on each failure would give forecasts and "
    "inspection intervals for single assets, and not only for whole stations.",
    "assets": "A register of assets would add those that have never failed. With their dates of "
    "installation it would tell old from new, and show how they wear.",
    "tonnage": "Tonnage would tell busy track from quiet, and set the intervals by its traffic.",
}


def describe_loading(published: Database, run_id: str) -> list[str]:
    datasets = published.frame(
        """
        SELECT
            dataset, count(DISTINCT file), sum(rows_read)::BIGINT, sum(rows_loaded)::BIGINT,
            sum(rows_rejected)::BIGINT, sum(rows_filtered)::BIGINT, sum(rows_superseded)::BIGINT
        FROM ops.files WHERE status = 'loaded' GROUP BY dataset ORDER BY dataset
        """
    ).rows()
    if not datasets:
        return ["No data is loaded, so the result tables are empty."]
    header = ("dataset", "files", "rows read", "loaded", "rejected", "filtered", "superseded")
    return ["Data", *table(header, datasets), *_changes(published, run_id), *_rejected(published)]


def describe_more_data(published: Database) -> list[str]:
    lines = [line for sentence in what_more_data_adds(published) for line in bullet(sentence)]
    return ["What more data would add", *lines] if lines else []


def what_more_data_adds(published: Database) -> list[str]:
    """A sentence for each of the main inputs that is missing."""
    (stock,) = published.rows(sql_file(__file__, "stock"), trackwork=list(TRACKWORK))
    if not stock["assets"]:
        return []
    matters = {
        "failures": True,
        "places": stock["stand_ins"],
        "assets": True,
        "tonnage": stock["trackwork"],
    }
    return [_GAINS[name] for name in _GAINS if matters[name] and name not in stock["datasets"]]


def _changes(published: Database, run_id: str) -> list[str]:
    kinds = published.rows(
        """
        SELECT
            file IN (
                SELECT file FROM ops.files
                WHERE status IN ('loaded', 'replaced') AND run_id != $run_id
            ) AS is_known,
            count(DISTINCT file) AS files, sum(rows_read) AS n_read, sum(rows_added) AS added,
            sum(rows_changed) AS changed, sum(rows_removed) AS removed
        FROM ops.files WHERE status = 'loaded' AND run_id = $run_id
        GROUP BY is_known ORDER BY is_known
        """,
        run_id=run_id,
    )
    # A new file may only repeat what others gave, so its rows are not called added.
    return [
        f"  This run loaded {count(kind['files'], 'changed file')}: {count(kind['added'], 'row')} "
        f"added, {kind['changed']:,} corrected, {kind['removed']:,} removed."
        if kind["is_known"]
        else f"  This run read {count(kind['n_read'], 'row')} from "
        f"{count(kind['files'], 'new file')}."
        for kind in kinds
    ] or ["  This run loaded no new or changed file."]


def _rejected(published: Database) -> list[str]:
    lines = []
    for row in published.rows(sql_file(__file__, "rejections"), most=_MOST_REJECTIONS):
        place = f'sheet "{row["sheet"]}", row' if row["sheet"] else "line"
        value = f'"{row["value"][:60]}"' if row["value"] else None
        cause = " ".join(filter(None, (row["column"], value, row["reason"].rstrip("."))))
        files = f", in {row['files']:,} files" if row["files"] > 1 else ""
        others = f" ({row['others']:,} more like it{files})" if row["others"] else ""
        lines += bullet(f"{row['file']}, {place} {row['line']}: {cause}{others}.")
    return ["", "Rejected rows (all are in ops.rejected_rows)", *lines] if lines else []
