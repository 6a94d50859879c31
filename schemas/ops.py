"""The ledger: runs, files, rejected rows and findings about the data."""

from schemas.stored import ITEM, LINE, LOAD_ID
from schemas.table import AS_OF, INTEGER, NUMBER, RUN_ID, TEXT, TIMESTAMP, Column, Table

_FILE = Column(
    "file",
    TEXT,
    "Path within the inbox, a query's name, or SOURCE://PATH for a pulled file.",
    required=True,
)
_SHEET = Column("sheet", TEXT, "The sheet, for a workbook.")
_DATASET = Column("dataset", TEXT, "The dataset that it was read as.")

RUNS = Table(
    "ops",
    "runs",
    "A run of the pipeline.",
    (
        RUN_ID,
        AS_OF,
        Column("kind", TEXT, "Which flow it was, such as nightly."),
        Column(
            "status",
            TEXT,
            "How it ended. An interrupted run was killed before it could say. "
            "One that could not update PostgreSQL failed; one that only refused files did not.",
            one_of=("running", "succeeded", "failed", "interrupted"),
        ),
        Column("started_at", TIMESTAMP, "When it started, UTC."),
        Column("finished_at", TIMESTAMP, "When it ended, UTC."),
        Column("seconds", NUMBER, "How long it took."),
        Column("files_loaded", INTEGER, "New or changed files that it loaded."),
        Column("files_refused", INTEGER, "Files that it refused."),
        Column("rows_read", INTEGER, "Rows that it read from new or changed files."),
        Column("message", TEXT, "Why it failed, or what it refused."),
        Column("railcast_version", TEXT, "The version that ran."),
        Column("flow_run_id", TEXT, "Its id in Prefect. NULL with --direct."),
    ),
    key=("run_id",),
)

FILES = Table(
    "ops",
    "files",
    "A version of an input file, or of one of its sheets. "
    "Rows read = loaded + rejected + filtered + superseded.",
    (
        Column("load_id", INTEGER, "Number of this load.", required=True),
        _FILE,
        _SHEET,
        _DATASET,
        Column(
            "status",
            TEXT,
            "Only loaded files count. A replaced one has a newer version; a waiting one was "
            "changing as it was read, and is tried again by the next run.",
            one_of=("loaded", "replaced", "forgotten", "refused", "waiting"),
        ),
        Column("message", TEXT, "Why it was refused or waits, and the remedy."),
        Column("rows_read", INTEGER, "Rows below the header."),
        Column("rows_loaded", INTEGER, "Rows in use."),
        Column("rows_rejected", INTEGER, "Rows in ops.rejected_rows."),
        Column(
            "rows_filtered", INTEGER, "Rows left out by keep or where, totals, and counts of 0."
        ),
        Column("rows_superseded", INTEGER, "Rows that a newer or equal row stands in for."),
        Column("rows_added", INTEGER, "Rows that its earlier version did not have."),
        Column("rows_changed", INTEGER, "Rows of its earlier version that it corrected."),
        Column("rows_removed", INTEGER, "Rows of its earlier version that it dropped."),
        Column("combine", TEXT, "sum where its tonnage is added to other rows."),
        Column("read_as", TEXT, "The format, encoding and conventions that were detected."),
        Column("warnings", TEXT, "What was repaired or assumed in reading it, a line each."),
        Column("sha256", TEXT, "Digest of the file's content."),
        Column("modified_at", TIMESTAMP, "When the file was saved, UTC. The newer file wins."),
        RUN_ID,
        AS_OF,
        Column("count_read", NUMBER, "Failures, units or axles in the rows that are not filtered."),
    ),
    key=("load_id",),
)

REJECTED_ROWS = Table(
    "ops",
    "rejected_rows",
    "A row of a loaded file that is not in use, with the first reason found.",
    (
        _FILE,
        _SHEET,
        LINE,
        Column("column", TEXT, "The column at fault."),
        Column("value", TEXT, "What the cell held."),
        Column("reason", TEXT, "What is wrong with it."),
        _DATASET,
        Column(
            "stage",
            TEXT,
            "A row rejected in matching is taken in once its asset arrives.",
            one_of=("reading", "matching"),
        ),
        LOAD_ID,
        RUN_ID,
        AS_OF,
        ITEM,
        Column("count", NUMBER, "Failures, units or axles that the row stands for. Blank: 1."),
    ),
)

DATA_QUALITY = Table(
    "ops",
    "data_quality",
    "Something that the run noticed about the data, or had to assume.",
    (
        Column("check_name", TEXT, "The kind of finding.", required=True),
        Column(
            "severity",
            TEXT,
            "A serious finding may make results wrong.",
            required=True,
            one_of=("serious", "warning", "info"),
        ),
        Column("subject", TEXT, "The file, dataset, track, asset or cohort concerned."),
        Column("affected", INTEGER, "How many rows or assets it touches.", at_least=0),
        Column("message", TEXT, "What was found, and the remedy.", required=True),
        RUN_ID,
        AS_OF,
    ),
)

TABLES = (RUNS, FILES, REJECTED_ROWS, DATA_QUALITY)
