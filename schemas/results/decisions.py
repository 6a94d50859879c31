"""Axle-load impact, inspection intervals, the budget and renewals."""

from schemas.table import Table

TABLES: tuple[Table, ...] = ()
