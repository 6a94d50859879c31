"""The optional copy of the results in PostgreSQL."""

from importlib.util import find_spec

from schemas.errors import RailcastError
from schemas.results.history import TABLES as OF_THE_PAST
from schemas.table import Table
from tasks.declaration import step
from tasks.run import Run

_COPY = Table("postgres", "results", "The published tables, in PostgreSQL.", ())


@step(reads=OF_THE_PAST, writes=(_COPY,))
def copy_to_postgres(run: Run) -> None:
    """Copy the published tables to PostgreSQL."""
    if not find_spec("psycopg"):
        raise RailcastError("its driver is missing. Install railcast with the extra [postgres].")
    from warehouse.postgres import copy_results

    copy_results(run.workspace, run.settings.publish)
    run.say("Copied the results to PostgreSQL")
