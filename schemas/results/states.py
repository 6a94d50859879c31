"""Rail states and device reliability."""

from schemas.table import Table

TABLES: tuple[Table, ...] = ()
