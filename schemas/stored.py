"""How the datasets are kept: `raw` as each file gave them, `core` with one row per fact."""

from dataclasses import replace

from schemas.inputs import DATASETS
from schemas.table import BOOLEAN, DATE, INTEGER, NUMBERS, TEXT, Column, Table

LOAD_ID = Column("load_id", INTEGER, "The row of ops.files that gave this row.", required=True)
LINE = Column("line", INTEGER, "Line of the file, or row of the sheet.", required=True)
ITEM = Column(
    "item",
    INTEGER,
    "Tells apart the rows of one line, in a table with a column for each period. Otherwise 0.",
)

_ADDED_BY_READING = {
    "assets": (Column("extra", TEXT, "The file's other columns, as a JSON object of text."),),
    "axle_loads": (Column("n_rows", INTEGER, "Equal rows of the file that this stands for."),),
}

# What reading a file yields. The load's number is added as the rows enter `raw`.
STAGED = {
    name: replace(
        table,
        columns=(
            *table.stored_columns,
            *_ADDED_BY_READING.get(name, ()),
            *((LINE,) if name == "axle_loads" else (LINE, ITEM)),
        ),
    )
    for name, table in DATASETS.items()
}
# The columns that say where a row came from, and nothing of what it holds.
ORIGIN = (LOAD_ID.name, LINE.name, ITEM.name)
RAW = {name: replace(table, columns=(*table.columns, LOAD_ID)) for name, table in STAGED.items()}

_ASSET_NO = Column(
    "asset_no", INTEGER, "The asset's rank by asset_id, which is quicker to join on."
)
_ADDED_BY_MATCHING = {
    "assets": (
        _ASSET_NO,
        Column("parent_no", INTEGER, "Its parent's asset_no."),
        Column("root_id", TEXT, "The top of its chain of parents, or itself."),
        Column("root_no", INTEGER, "The root's asset_no."),
        Column("root_type", TEXT, "The root's asset_type."),
        Column("exists_from", DATE, "Its installed_on, or else the root's."),
        Column(
            "implied_as",
            TEXT,
            "For an asset that only the log implies: asset, section or stand_in.",
        ),
        Column("first_seen_on", DATE, "The day from which the log implies it."),
    ),
    "failures": (_ASSET_NO,),
    "mileage": (_ASSET_NO,),
    "inspections": (_ASSET_NO,),
    "renewals": (_ASSET_NO,),
    "tonnage": (
        Column("is_summed", BOOLEAN, "Whether it adds to other rows instead of replacing them."),
        Column("recency", INTEGER, "Rank of its file, from the oldest."),
    ),
}
CORE = {
    name: replace(table, schema="core", columns=(*table.columns, *_ADDED_BY_MATCHING.get(name, ())))
    for name, table in RAW.items()
}
CORE["axle_loads"] = Table(
    "core",
    "axle_loads",
    "The spectrum of the axles weighed on a track on a day, in half-tonne bins.",
    (
        Column("track_id", TEXT, "The track."),
        Column("measured_on", DATE, "The day of weighing."),
        Column("loads_t", NUMBERS, "Mean load in each bin, tonnes."),
        Column("axles", NUMBERS, "Axles in each bin."),
        Column("n_rows", INTEGER, "Rows of the file that it stands for."),
        LOAD_ID,
    ),
)

PENDING = Table(
    "core",
    "pending",
    "A change to `raw` that `core` does not show yet.",
    (
        Column("dataset", TEXT, "The dataset that changed."),
        Column("first_day", DATE, "For axle loads, the first day touched."),
        Column("last_day", DATE, "For axle loads, the last day touched."),
        Column("load_id", INTEGER, "For other datasets, the load that came or went, if just one."),
    ),
)

SIGNATURES = Table(
    "raw",
    "signatures",
    "How a loaded file looked on disk, so that an unchanged one need not be opened.",
    (
        Column("file", TEXT, "Path within the inbox."),
        Column("signature", TEXT, "Its size and its times of change."),
        Column("reading_settings", TEXT, "Digest of the settings that it was read with."),
    ),
    key=("file",),
)

CACHE = Table(
    "core",
    "cache",
    "A small result that is slow to compute, kept while its inputs stay the same.",
    (
        Column("name", TEXT, "What was computed."),
        Column("fingerprint", TEXT, "Digest of the code, settings and data that it came from."),
        Column("content", TEXT, "The result, as JSON."),
    ),
    key=("name",),
)

# The results of past days. Their columns are in the migrations, and in `results.history`.
PAST_RESULTS = tuple(
    Table("history", name, f"The {name} of past runs.", ())
    for name in ("days", "forecasts", "intervals")
)


def core(*datasets: str) -> tuple[Table, ...]:
    return tuple(CORE[name] for name in datasets)
