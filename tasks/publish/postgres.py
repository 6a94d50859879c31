"""The optional copy of the results in PostgreSQL."""

from importlib.util import find_spec

from schemas.errors import RailcastError
from tasks.run import Run


def copy_to_postgres(run: Run, url: str) -> None:
    if not find_spec("psycopg"):
        raise RailcastError("its driver is missing. Install railcast with the extra [postgres].")
    from warehouse.postgres import copy_results

    copy_results(run.workspace.published, url)
    run.say("Copied the results to PostgreSQL")
