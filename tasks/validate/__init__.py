"""Checks rows against each other and the register, and reports on the data's health.

Each row has already passed its table's pandera schema, batch by batch as its file was read.
"""

from tasks.run import Run
from tasks.validate.across_files import check_across_files
from tasks.validate.quality import check_quality
from tasks.wording import count
from warehouse.core import rebuild_pending


def validate(run: Run) -> None:
    rebuild_pending(run.store)
    check_quality(run)
    check_across_files(run)
    loaded, rejected = run.store.value(
        "SELECT [coalesce(sum(rows_loaded), 0), coalesce(sum(rows_rejected), 0)] FROM ops.files"
    )
    run.say(f"Validated: {count(loaded, 'row')} in use, {rejected:,} rejected")
