"""Checks rows against each other and the register, and reports on the data's health.

Each row has already passed its table's pandera schema, batch by batch as its file was read.
"""

from schemas.ops import FILES, REJECTED_ROWS
from schemas.stored import CACHE, CORE, PENDING, RAW
from tasks.declaration import step
from tasks.run import Run
from tasks.validate.across_files import check_across_files
from tasks.validate.quality import check_quality
from tasks.wording import count
from warehouse.core import rebuild_pending


@step(
    reads=(*RAW.values(), PENDING),
    writes=(*CORE.values(), FILES, REJECTED_ROWS),
    amends=(PENDING, CACHE),
)
def validate(run: Run) -> None:
    """Make one row of each fact, match it to its asset, and report on the data's health."""
    rebuild_pending(run.store, run.settings.usage)
    check_quality(run)
    check_across_files(run)
    loaded, rejected = run.store.value(
        "SELECT [coalesce(sum(rows_loaded), 0), coalesce(sum(rows_rejected), 0)] FROM ops.files"
    )
    run.say(f"Validated: {count(loaded, 'row')} in use, {rejected:,} rejected")
