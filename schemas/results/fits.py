"""Fitted laws, their curves and the tonnage norms."""

from schemas.table import Table

TABLES: tuple[Table, ...] = ()
