"""A DuckDB connection, with the few verbs that the steps need."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from schemas.settings.operations import ResourceSettings
from schemas.table import NUMBER, Table, literal
from warehouse.access import Access

# Extensions would be fetched over the network; railcast needs only the built-in ones.
_OFFLINE = {"autoinstall_known_extensions": "false", "python_enable_replacements": "false"}
# What DuckDB's guide asks for.
_MB_PER_THREAD = 125


@cache
def sql_file(beside: str, name: str) -> str:
    """The text of sql/<name>.sql, in the folder of the file `beside`."""
    return (Path(beside).with_name("sql") / f"{name}.sql").read_text(encoding="utf-8")


class Database:
    """Keyword arguments fill a statement's `$name` parameters; a polars frame becomes a view."""

    def __init__(self, path: Path | str = ":memory:", *, read_only: bool = False) -> None:
        self.connection = duckdb.connect(path, read_only=read_only, config={**_OFFLINE})
        self.connection.execute("SET enable_progress_bar = false")
        self._access: Access | None = None

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    def keep_within(self, resources: ResourceSettings) -> None:
        wanted = resources.threads or self.value("SELECT current_setting('threads')")
        threads = min(wanted, resources.memory_mb // _MB_PER_THREAD)
        self.execute(f"SET threads = {threads}; SET memory_limit = '{resources.memory_mb}MB'")

    def limited_to(self, access: Access) -> "Database":
        """The same connection, which refuses SQL that names any other table."""
        limited = copy(self)
        limited._access = access
        return limited

    def for_another_thread(self) -> "Database":
        """Another connection to the same data, without this one's temporary tables."""
        twin = copy(self)
        twin.connection = self.connection.cursor()
        search_path = literal(self.value("SELECT current_setting('search_path')"))
        twin.execute(f"SET enable_progress_bar = false; SET search_path = {search_path}")
        return twin

    def execute(self, sql: str, /, **values: Any) -> None:
        with self._views(values):
            self._run(self._statements(sql), values)

    def frame(self, sql: str, /, **values: Any) -> pl.DataFrame:
        """The rows of the query that ends `sql`."""
        with self._query(sql, values) as result:
            return pl.DataFrame(result.to_arrow_table()).rechunk()

    def batches(self, sql: str, /, **values: Any) -> Iterator[pl.DataFrame]:
        """The same in bounded memory. No other statement may run until they are used up."""
        with self._query(sql, values) as result:
            yield from map(pl.DataFrame, result.to_arrow_reader(500_000))

    def rows(self, sql: str, /, **values: Any) -> list[dict[str, Any]]:
        with self._views(values):
            self._run(self._statements(sql), values)
            names = [column[0] for column in self.connection.description]
            return [dict(zip(names, row, strict=True)) for row in self.connection.fetchall()]

    def value(self, sql: str, /, **values: Any) -> Any:
        rows = self.rows(sql, **values)
        return next(iter(rows[0].values())) if rows else None

    def insert(self, table: Table, rows: pl.DataFrame | str, /, **values: Any) -> None:
        """Append a frame, or a query's rows, by column name. NaN and infinity become NULL.

        A value named like a column that `rows` lacks fills that column.
        """
        if isinstance(rows, pl.DataFrame):
            given, query, values = rows.columns, "FROM new_rows", {**values, "new_rows": rows}
        else:
            query = rows.strip().removesuffix(";")
            given = self.frame(f"FROM (\n{query}\n) LIMIT 0", **values).columns
        if unknown := set(given) - set(table.names):
            raise ValueError(f"{table.full_name} has no column {sorted(unknown)}")
        selected = []
        for column in table.stored_columns:
            name = f'"{column.name}"'
            if column.name in given and column.type is NUMBER:
                selected.append(f"if(isfinite({name}::DOUBLE), {name}::DOUBLE, NULL) AS {name}")
            elif column.name in given:
                selected.append(name)
            elif column.name in values:
                selected.append(f"${column.name} AS {name}")
        select = f"SELECT {', '.join(selected)} FROM (\n{query}\n)"
        self.execute(f"INSERT INTO {table.full_name} BY NAME {select}", **values)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.begin()
        try:
            yield
        except BaseException:
            # After a fatal error there is nothing to roll back, and the first error matters.
            with suppress(duckdb.Error):
                self.connection.rollback()
            raise
        self.connection.commit()

    def _statements(self, sql: str) -> list[duckdb.Statement]:
        if self._access:
            self._access.check(sql)
        return self.connection.extract_statements(sql)

    def _run(self, statements: Iterable[duckdb.Statement], values: dict[str, Any]) -> None:
        for statement in statements:
            self.connection.execute(statement, _parameters(statement, values))

    @contextmanager
    def _query(self, sql: str, values: dict[str, Any]) -> Iterator[duckdb.DuckDBPyRelation]:
        *before, last = self._statements(sql)
        with self._views(values):
            self._run(before, values)
            yield self.connection.sql(last, params=_parameters(last, values) or None)

    @contextmanager
    def _views(self, values: dict[str, Any]) -> Iterator[None]:
        frames = {name: v for name, v in values.items() if isinstance(v, pl.DataFrame)}
        for name, frame in frames.items():
            self.connection.register(name, frame.to_arrow())
        try:
            yield
        finally:
            with suppress(duckdb.Error):
                for name in frames:
                    self.connection.unregister(name)


def _parameters(statement: duckdb.Statement, values: dict[str, Any]) -> dict[str, Any]:
    return {name: values[name] for name in statement.named_parameters}
