"""Loads what is new in the inbox and in the pulled sources into `raw`."""

import shutil

from schemas.errors import FileRefused
from schemas.ops import FILES, REJECTED_ROWS, RUNS
from schemas.pulls import MOUNTS, PULLS
from schemas.settings.sources import SourceEntry
from schemas.stored import CORE, PENDING, RAW, SIGNATURES
from tasks.declaration import step
from tasks.ingest.arrivals import find_arrivals
from tasks.ingest.inbox import InboxFile, scan
from tasks.ingest.loading import load_file, stage
from tasks.ingest.reading import ReadJob, Staged
from tasks.progress import counted
from tasks.run import Run
from tasks.wording import count
from warehouse import file_ledger, source_ledger
from warehouse.database import sql_file

_SLOW_TO_READ_BYTES = 20_000_000


@step(
    writes=(*RAW.values(), SIGNATURES, PENDING),
    amends=(FILES, REJECTED_ROWS, RUNS, PULLS, MOUNTS, *CORE.values()),
)
def ingest(run: Run) -> None:
    """Load what is new or changed in the inbox and in the pulled sources."""
    files, refusals = scan(run)
    file_ledger.clear_refusals(run.store)
    pulled: dict[str, list[SourceEntry]] = {}
    for source in (source for source in run.settings.sources if source.is_pulled):
        pulled.setdefault(source.label, []).append(source)
    for name in pulled.keys() & {file.name for file in files}:
        refusals[name] = f"{name} in the inbox has the name of a pulled source. Rename the file."
    files = [file for file in files if file.name not in refusals]
    read_earlier = _pull(run, pulled, files, refusals) if pulled else 0
    for name, message in refusals.items():
        _hold(run, name, "refused", message)
    unread = _load_files(run, sorted(files, key=lambda file: (file.modified_at, file.name)))
    _flag_sources_without_entry(run, set(pulled))
    totals = run.store.rows(
        sql_file(__file__, "count_loads"), run_id=run.run_id, read_earlier=read_earlier
    )[0]
    if files or refusals or pulled:
        run.say(_account(run, unread, totals))
    else:
        run.say(f"The inbox is empty. Put your files in {run.workspace.inbox}")


def _pull(
    run: Run, pulled: dict[str, list[SourceEntry]], files: list[InboxFile], refusals: dict[str, str]
) -> int:
    """Load the queries, and add to `files` and `refusals` from the other addresses."""
    # Imported here, so that a workspace with only an inbox does not wait for them.
    from tasks.ingest.pulling.folders import pull_folder
    from tasks.ingest.pulling.queries import pull_query

    read_earlier = 0
    for n, (name, entries) in enumerate(pulled.items()):
        folder = run.workspace.scratch / f"pull-{n}"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        try:
            if entries[0].query:
                read_earlier += pull_query(run, entries[0], folder)
                shutil.rmtree(folder)
            else:
                found, refused = pull_folder(run, entries, folder)
                files += found
                refusals |= refused
        except FileRefused as refusal:
            has_rows = any(s["name"] == name for s in source_ledger.overview(run.store))
            is_told = not has_rows or "earlier one stands" in str(refusal)
            refusals[name] = f"{refusal}{'' if is_told else ' Its earlier rows stand.'}"
    return read_earlier


def _load_files(run: Run, files: list[InboxFile]) -> set[str]:
    """Gives the names of those that needed no reading."""
    arrivals = find_arrivals(run, files)
    jobs = [
        ReadJob(file.path, file.name, file.settings, run.workspace.scratch / str(n))
        for n, file in enumerate(arrivals)
    ]
    taken = counted(arrivals, "file", [file.size for file in arrivals])
    for n, (file, job, staged) in enumerate(
        zip(taken, jobs, run.spread(stage, jobs), strict=True), start=1
    ):
        _take_in(run, file, staged)
        shutil.rmtree(job.folder, ignore_errors=True)
        if file.size > _SLOW_TO_READ_BYTES or n % 100 == 0:
            verb = "Refused" if isinstance(staged, FileRefused) else "Read"
            run.say(f"{verb} {job.name} ({n} of {len(jobs)})")
    return {file.name for file in files} - {file.name for file in arrivals}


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
            load_file(run, file, staged)
        except FileRefused as refusal:
            _hold(run, file.name, "refused", str(refusal))


def _hold(run: Run, name: str, status: str, message: str) -> None:
    file_ledger.add_entry(
        run.store, file=name, status=status, message=message, run_id=run.run_id, as_of=run.as_of
    )


def _flag_sources_without_entry(run: Run, names: set[str]) -> None:
    for source in source_ledger.overview(run.store):
        if (name := source["name"]) not in names and (n_rows := source["rows_loaded"]):
            message = (
                f"{name}: no [[sources]] entry has this name, but its rows still count "
                f"({n_rows:,}). If it was renamed or given up, withdraw them with railcast forget."
            )
            run.flag("source_without_entry", "warning", name, message, n_rows)


def _account(run: Run, unread: set[str], totals: dict[str, int]) -> str:
    known = file_ledger.known_files(run.store)
    n_forgotten = sum(known[name].is_forgotten for name in unread)
    rare = {"forgotten": n_forgotten, "waiting": totals["files_waiting"]}
    return (
        f"Read {count(totals['rows_read'], 'row')} from {count(totals['files_loaded'], 'file')}; "
        f"{len(unread) - n_forgotten:,} unchanged, {totals['files_refused']:,} refused"
    ) + "".join(f", {n:,} {fate}" for fate, n in rare.items() if n)
