"""What the store remembers of the places that rows come from."""

from schemas.table import TEXT, TIMESTAMP, Column, Table

PULLS = Table(
    "raw",
    "pulls",
    "A source beyond the inbox that has been pulled.",
    (
        Column("name", TEXT, "Its name in the ledger."),
        Column("pulled_at", TIMESTAMP, "When it was last pulled with success, UTC."),
        Column("last_value", TEXT, "The last value of its cursor."),
        Column("bookmark", TEXT, "For a query, what the next pull starts from, as JSON."),
    ),
    key=("name",),
)

MOUNTS = Table(
    "raw",
    "mounts",
    "A folder of the inbox that lay on a mounted file system when it last held anything.",
    (
        Column("folder", TEXT, "Path within the inbox; a dot for the inbox itself."),
        Column("mount_point", TEXT, "Where that file system was mounted."),
    ),
    key=("folder",),
)
