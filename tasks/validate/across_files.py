"""Findings about files that disagree with each other. They need `core` to be up to date."""

from tasks.run import Run
from warehouse.database import sql_file
from warehouse.spellings import find_near_matches


def check_across_files(run: Run) -> None:
    find_near_matches(run.store)
    for name in ("near_matches", "overlaps"):
        run.check(sql_file(__file__, name))
