"""The DuckDB store: connection, migrations, ledger, SQL and publishing. Internal."""

__all__: list[str] = []
