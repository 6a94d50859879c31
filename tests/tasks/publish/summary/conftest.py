import polars as pl
import pytest

from schemas import ops
from schemas.results import MARTS
from warehouse.database import Database

TABLES = {table.name: table for table in (*ops.TABLES, *MARTS)}


class Published(Database):
    """Published tables that hold only the cells that a test gives."""

    def add(self, name, *rows, **shared):
        self.insert(TABLES[name], pl.DataFrame([shared | row for row in rows]))

    def words(self, describe, *arguments):
        """A paragraph's entries, each on one line with single spaces."""
        text = "\n".join(describe(self, *arguments)).replace("\n    ", " ")
        return [" ".join(line.split()) for line in text.splitlines()]


@pytest.fixture(scope="session")
def tables():
    with Published() as database:
        database.execute("CREATE SCHEMA ops; CREATE SCHEMA marts")
        database.execute("".join(table.ddl() for table in TABLES.values()))
        yield database


@pytest.fixture
def published(tables):
    tables.connection.begin()
    yield tables
    tables.connection.rollback()
