"""Asset status, forecasts and their backtest."""

from schemas.table import Table

TABLES: tuple[Table, ...] = ()
