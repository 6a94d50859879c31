"""Loads what is new in the inbox into `raw`."""

import shutil
from collections.abc import Iterator

from schemas.errors import FileRefused
from tasks.ingest.inbox import InboxFile, scan
from tasks.ingest.loading import Arrival, load
from tasks.reading import ReadJob, Staged, reading_digest, stage_file
from tasks.run import Run
from tasks.wording import count
from warehouse import file_ledger
from warehouse.database import sql_file

_SLOW_TO_READ_BYTES = 20_000_000


def ingest(run: Run) -> None:
    files, unreadable = scan(run.workspace.inbox)
    file_ledger.clear_refusals(run.store)
    for name, cause in unreadable.items():
        _cannot_open(run, name, cause)
    arrivals = list(_arrivals(run, files))
    jobs = [
        ReadJob(arrival.file.path, arrival.file.name, run.settings, run.workspace.scratch / str(n))
        for n, arrival in enumerate(arrivals)
    ]
    for n, (arrival, job, staged) in enumerate(
        zip(arrivals, jobs, run.spread(_stage, jobs), strict=True), start=1
    ):
        _take_in(run, arrival, staged)
        shutil.rmtree(job.folder, ignore_errors=True)
        if arrival.file.size > _SLOW_TO_READ_BYTES or n % 100 == 0:
            run.say(f"Read {job.name} ({n} of {len(jobs)})")
    _close(run, len(files), len(arrivals))


def _arrivals(run: Run, files: list[InboxFile]) -> Iterator[Arrival]:
    """The files that must be read. One that was only touched or renamed is just noted."""
    known = file_ledger.known_files(run.store)
    present = {file.name for file in files}
    departed = {k.sha256: k for k in known.values() if k.file not in present and not k.is_forgotten}
    first_saved = {k.sha256: k.modified_at for k in known.values() if not k.is_forgotten}
    for file in files:
        settings, earlier = reading_digest(file.name, run.settings), known.get(file.name)
        if earlier and (earlier.signature, earlier.reading_settings) == (file.signature, settings):
            continue
        try:
            sha256 = file.sha256()
        except OSError as error:
            _cannot_open(run, file.name, str(error.strerror))
            continue
        with run.store.transaction():
            if not earlier and (earlier := departed.pop(sha256, None)):
                file_ledger.rename(run.store, earlier.file, file.name)
                run.say(f"{earlier.file} is now called {file.name}")
            if earlier and earlier.sha256 == sha256:
                # Saving a forgotten file again, even unchanged, brings it back.
                is_untouched = earlier.modified_at >= file.modified_at
                if is_untouched if earlier.is_forgotten else earlier.reading_settings == settings:
                    file_ledger.remember(run.store, file.name, file.signature, settings)
                    continue
        # A copy of an old export is no newer than that export, and must not undo corrections.
        yield Arrival(file, sha256, settings, first_saved.get(sha256, file.modified_at))


def _stage(job: ReadJob) -> Staged | FileRefused:
    # A cluster may run this twice, when the first worker dies.
    shutil.rmtree(job.folder, ignore_errors=True)
    job.folder.mkdir()
    try:
        return stage_file(job)
    except FileRefused as refusal:
        return refusal
    except (FileNotFoundError, PermissionError) as error:
        return FileRefused(f"{job.name} cannot be opened: {error.strerror}. Check its permissions.")


def _take_in(run: Run, arrival: Arrival, staged: Staged | FileRefused) -> None:
    name = arrival.file.name
    if arrival.file.has_changed():
        _hold(run, name, "waiting", f"{name} changed while it was read. The next run takes it.")
    elif isinstance(staged, FileRefused):
        _hold(run, name, "refused", str(staged))
    else:
        try:
            load(run, arrival, staged)
        except FileRefused as refusal:
            _hold(run, name, "refused", str(refusal))


def _cannot_open(run: Run, name: str, cause: str) -> None:
    _hold(run, name, "refused", f"{name} cannot be opened: {cause}. Check its permissions.")


def _hold(run: Run, name: str, status: str, message: str) -> None:
    file_ledger.add_entry(
        run.store, file=name, status=status, message=message, run_id=run.run_id, as_of=run.as_of
    )


def _close(run: Run, n_files: int, n_arrivals: int) -> None:
    totals = run.store.rows(sql_file("ledger/count_loads"), run_id=run.run_id)[0]
    if not n_files:
        run.say(f"The inbox is empty. Put your files in {run.workspace.inbox}")
        return
    run.say(
        f"Read {count(totals['rows_read'], 'row')} from {count(totals['files_loaded'], 'file')}; "
        f"{n_files - n_arrivals:,} unchanged, {totals['files_refused']:,} refused"
    )
