"""Earlier results, and what changed since the last run."""

from schemas.table import Table

TABLES: tuple[Table, ...] = ()
