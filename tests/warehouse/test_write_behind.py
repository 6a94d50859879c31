import duckdb
import numpy as np
import polars as pl
import pytest

from schemas.table import INTEGER, Column, Table
from warehouse.database import Database
from warehouse.write_behind import WriteBehind

NUMBERS = Table("marts", "numbers", "A number.", (Column("n", INTEGER, "It."),))
MANY = 200_000


@pytest.fixture
def store():
    with Database() as database:
        database.execute("ATTACH ':memory:' AS draft; CREATE SCHEMA draft.marts")
        database.execute(f"{NUMBERS.ddl('draft')} SET search_path = 'memory.main,draft.marts'")
        yield database


def test_large_frames_are_all_there_once_the_writer_has_finished(store):
    with WriteBehind(store) as writer:
        writer.insert(NUMBERS, pl.DataFrame({"n": np.ones(MANY, int)}))
        writer.insert(NUMBERS, pl.DataFrame({"n": [MANY]}))
        writer.finish()
    assert store.value("SELECT sum(n) FROM marts.numbers") == 2 * MANY


def test_a_write_that_fails_in_its_thread_is_not_lost(store):
    with WriteBehind(store) as writer:
        writer.insert(NUMBERS, pl.DataFrame({"n": ["no number"] * MANY}))
        with pytest.raises(duckdb.ConversionException):
            writer.finish()
