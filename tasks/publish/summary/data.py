"""The summary's paragraphs about the input: what loaded, and what is wrong with it."""

from tasks.publish.summary.layout import bullet, table
from tasks.wording import count
from warehouse.database import Database

_MOST_LISTED = 8
_ALWAYS_SHOWN = ["model_loses_to_baseline", "file_waiting"]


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


def describe_findings(published: Database, run_id: str, with_warnings: bool) -> list[str]:
    """What was assumed in reading a file is shown by the run that loads it."""
    findings = published.frame(
        """
        SELECT
            message,
            severity = 'serious' OR list_contains($always, check_name) OR $with_warnings
            OR (check_name = 'reading_note' AND subject IN (
                SELECT file FROM ops.files WHERE run_id = $run_id
            )) AS is_shown
        FROM ops.data_quality WHERE severity != 'info'
        ORDER BY check_name != 'file_refused', severity, check_name, subject, message
        """,
        always=_ALWAYS_SHOWN,
        run_id=run_id,
        with_warnings=with_warnings,
    )
    shown = findings.filter("is_shown")["message"].head(_MOST_LISTED * (5 if with_warnings else 1))
    lines = [line for message in shown for line in bullet(message)]
    if others := len(findings) - len(shown):
        noun = "more finding" if lines else "warning"
        where = "ops.data_quality" if with_warnings else "railcast status, or ops.data_quality"
        lines += bullet(f"{count(others, noun)}: see {where}.")
    return ["Needs attention", *lines] if lines else []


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
    """The first rejected row of each of the files that have the most."""
    examples = published.rows(
        """
        SELECT *, count(*) OVER (PARTITION BY load_id) - 1 AS others
        FROM ops.rejected_rows
        QUALIFY row_number() OVER (PARTITION BY load_id ORDER BY line) = 1
        ORDER BY others DESC, file, sheet LIMIT 4
        """
    )
    lines = []
    for row in examples:
        place = f'sheet "{row["sheet"]}", row' if row["sheet"] else "line"
        value = f'"{row["value"][:60]}"' if row["value"] else None
        cause = " ".join(filter(None, (row["column"], value, row["reason"].rstrip("."))))
        whole = "sheet" if row["sheet"] else "file"
        others = f" ({row['others']:,} more in this {whole})" if row["others"] else ""
        lines += bullet(f"{row['file']}, {place} {row['line']}: {cause}{others}.")
    return ["", "Rejected rows (all are in ops.rejected_rows)", *lines] if lines else []
