"""Loads what is new in the inbox into `raw`."""

import shutil

from schemas.errors import FileRefused
from schemas.ops import FILES, REJECTED_ROWS, RUNS
from schemas.stored import CORE, PENDING, RAW, SIGNATURES
from tasks.declaration import step
from tasks.ingest.arrivals import find_arrivals
from tasks.ingest.inbox import InboxFile, scan
from tasks.ingest.loading import load
from tasks.ingest.reading import ReadJob, Staged, stage_file
from tasks.run import Run
from tasks.wording import count
from warehouse import file_ledger
from warehouse.database import sql_file

_SLOW_TO_READ_BYTES = 20_000_000


@step(
    writes=(*RAW.values(), SIGNATURES, PENDING), amends=(FILES, REJECTED_ROWS, RUNS, *CORE.values())
)
def ingest(run: Run) -> None:
    """Load the new and changed files of the inbox."""
    files, unreadable = scan(run.workspace.inbox)
    file_ledger.clear_refusals(run.store)
    for name, cause in unreadable.items():
        _hold(run, name, "refused", _cannot_open(name, cause))
    arrivals = find_arrivals(run, files)
    jobs = [
        ReadJob(file.path, file.name, run.settings, run.workspace.scratch / str(n))
        for n, file in enumerate(arrivals)
    ]
    for n, (file, job, staged) in enumerate(
        zip(arrivals, jobs, run.spread(_stage, jobs), strict=True), start=1
    ):
        _take_in(run, file, staged)
        shutil.rmtree(job.folder, ignore_errors=True)
        if file.size > _SLOW_TO_READ_BYTES or n % 100 == 0:
            verb = "Refused" if isinstance(staged, FileRefused) else "Read"
            run.say(f"{verb} {job.name} ({n} of {len(jobs)})")
    totals = run.store.rows(sql_file(__file__, "count_loads"), run_id=run.run_id)[0]
    if files or unreadable:
        run.say(_account(run, {f.name for f in files} - {f.name for f in arrivals}, totals))
    else:
        run.say(f"The inbox is empty. Put your files in {run.workspace.inbox}")


def _stage(job: ReadJob) -> Staged | FileRefused:
    # A cluster may run this twice, when the first worker dies.
    shutil.rmtree(job.folder, ignore_errors=True)
    job.folder.mkdir()
    try:
        return stage_file(job)
    except FileRefused as refusal:
        return refusal
    except (FileNotFoundError, PermissionError) as error:
        return FileRefused(_cannot_open(job.name, str(error.strerror)))


def _take_in(run: Run, file: InboxFile, staged: Staged | FileRefused) -> None:
    if not file.is_as_scanned(with_content=not isinstance(staged, FileRefused)):
        message = f"{file.name} changed while it was read. The next run takes it."
        _hold(run, file.name, "waiting", message)
    elif isinstance(staged, FileRefused):
        stands = (
            " Its earlier version stands." if file_ledger.loads_of(run.store, file.name) else ""
        )
        _hold(run, file.name, "refused", f"{staged}{stands}")
    else:
        try:
            load(run, file, staged)
        except FileRefused as refusal:
            _hold(run, file.name, "refused", str(refusal))


def _cannot_open(name: str, cause: str) -> str:
    return f"{name} cannot be opened: {cause}. Check its permissions."


def _hold(run: Run, name: str, status: str, message: str) -> None:
    file_ledger.add_entry(
        run.store, file=name, status=status, message=message, run_id=run.run_id, as_of=run.as_of
    )


def _account(run: Run, unread: set[str], totals: dict[str, int]) -> str:
    known = file_ledger.known_files(run.store)
    n_forgotten = sum(known[name].is_forgotten for name in unread)
    rare = {"forgotten": n_forgotten, "waiting": totals["files_waiting"]}
    return (
        f"Read {count(totals['rows_read'], 'row')} from {count(totals['files_loaded'], 'file')}; "
        f"{len(unread) - n_forgotten:,} unchanged, {totals['files_refused']:,} refused"
    ) + "".join(f", {n:,} {fate}" for fate, n in rare.items() if n)
