"""Keeps the store in step with a query, as if its rows were one file that is saved anew."""

from dataclasses import replace
from datetime import UTC, date, datetime
from functools import partial
from pathlib import Path

from schemas.errors import FileRefused
from schemas.settings import Settings
from schemas.settings.sources import SourceEntry
from tasks.ingest.loading import Version, load, stage
from tasks.ingest.pulling import database
from tasks.ingest.pulling.bookmark import Bookmark
from tasks.ingest.pulling.calls import with_retries
from tasks.ingest.pulling.merging import NeedsWholePull, add_to_last_load, drop_repeated_rows
from tasks.ingest.pulling.replies import Reply, digest_of
from tasks.ingest.reading import ReadJob, Staged, reading_digest
from tasks.run import Run
from tasks.wording import count
from warehouse import file_ledger, source_ledger


def pull_query(run: Run, source: SourceEntry, folder: Path) -> int:
    """Gives the rows that its ledger entry counts from earlier pulls. Raises FileRefused."""
    name, root = source.label, run.workspace.root
    saved = source_ledger.bookmark_of(run.store, name)
    earlier = Bookmark.from_json(saved) if saved and file_ledger.loads_of(run.store, name) else None
    fresh = _fresh_bookmark(run, source)
    fetch = partial(database.fetch, source, root, folder / "reply")
    start = earlier.position if earlier and _may_go_on(run, source, earlier, fresh) else None
    reply = with_retries(run, source, partial(fetch, start))
    if earlier and not reply.is_whole:
        try:
            return _take_new_rows(run, source, reply, earlier)
        except NeedsWholePull as reason:
            run.say(f"Pulling {name} whole, because {reason}")
        reply = with_retries(run, source, partial(fetch, None))
    _take_whole(run, source, reply, earlier, fresh)
    return 0


def _fresh_bookmark(run: Run, source: SourceEntry) -> Bookmark:
    mapping = source.for_reading().model_dump_json(exclude_defaults=True, exclude={"mode"})
    meaning = digest_of((source.query or "").split(), mapping)
    location = with_retries(run, source, partial(database.location, source, run.workspace.root))
    reading = reading_digest(source.label, _settings(run, source))
    settings = digest_of(meaning, source.query, source.cursor, location, reading)
    return Bookmark(meaning, settings, source.mode == "append", str(run.as_of), 0, None)


def _may_go_on(run: Run, source: SourceEntry, earlier: Bookmark, fresh: Bookmark) -> bool:
    days = abs(run.as_of - date.fromisoformat(earlier.whole_on)).days
    return earlier.settings == fresh.settings and days < source.whole_every_days


def _take_new_rows(run: Run, source: SourceEntry, reply: Reply, earlier: Bookmark) -> int:
    name, position = source.label, reply.position
    if not (earlier.position and position):
        raise NeedsWholePull("too many rows share the cursor's last value, or have none")
    n_gone = earlier.position.n_rows + reply.n_rows - position.n_rows
    if not reply.n_rows and not n_gone:
        source_ledger.record_pull(run.store, name)
        run.say(f"Pulled {name}: nothing new")
        return 0
    try:
        staged = _stage(run, source, reply)
    except FileRefused:
        # The other rows may settle what these leave open, such as the order of day and month.
        raise NeedsWholePull("its new rows cannot be read on their own") from None
    with run.store.transaction():
        version = _version(source, reply)
        n_kept = add_to_last_load(run, version, staged, earlier.last_line, n_gone)
        last_line = earlier.last_line + reply.n_rows
        _keep(run, name, replace(earlier, position=position, last_line=last_line))
    run.say(f"Pulled {name}: {count(reply.n_rows, 'new or changed row')}")
    return n_kept


def _take_whole(
    run: Run, source: SourceEntry, reply: Reply, earlier: Bookmark | None, fresh: Bookmark
) -> None:
    name = source.label
    bookmark = replace(fresh, position=reply.position, last_line=reply.n_rows)
    loads = file_ledger.loads_of(run.store, name)
    is_same = bool(loads) and loads[-1]["sha256"] == reply.sha256
    if earlier and is_same and earlier.settings == fresh.settings:
        with run.store.transaction():
            _keep(run, name, bookmark)
        run.say(f"Pulled {name}: nothing new")
        return
    staged = _stage(run, source, reply)
    is_redefined = bool(earlier and earlier.meaning != fresh.meaning)
    # Someone who edits a query means its rows to change, and can get the earlier ones back.
    if earlier and is_redefined and (fresh.appends or (reply.n_rows and not earlier.appends)):
        staged = tuple(replace(sheet, mode="replace") for sheet in staged)
    with run.store.transaction():
        n_removed = load(run, _version(source, reply), staged)
        if fresh.appends and is_redefined and n_removed and not (is_same and len(loads) == 1):
            raise FileRefused(_would_mix(name, n_removed))
        if fresh.appends:
            drop_repeated_rows(run, name)
        _keep(run, name, bookmark)
    run.say(f"Pulled {name}: {count(reply.n_rows, 'row')}")


def _settings(run: Run, source: SourceEntry) -> Settings:
    return run.settings.model_copy(update={"sources": (source.for_reading(),)})


def _stage(run: Run, source: SourceEntry, reply: Reply) -> Staged:
    job = ReadJob(reply.path, source.label, _settings(run, source), reply.path.with_name("parts"))
    if isinstance(staged := stage(job), FileRefused):
        raise staged
    how = f"SQL query, by {source.cursor}" if source.cursor else "SQL query"
    return tuple(replace(s, read_as=s.read_as.replace("Parquet", how, 1)) for s in staged)


def _version(source: SourceEntry, reply: Reply) -> Version:
    return Version(source.label, reply.sha256, datetime.now(UTC).replace(tzinfo=None))


def _keep(run: Run, name: str, bookmark: Bookmark) -> None:
    last_value = bookmark.position.last_value if bookmark.position else None
    source_ledger.keep_bookmark(run.store, name, bookmark.to_json(), last_value)


def _would_mix(name: str, n_removed: int) -> str:
    return (
        f"{name}: its query or mapping has changed, and the reply lacks "
        f'{count(n_removed, "earlier row")}. With mode = "append" they could be counted twice. '
        f"To drop them, run railcast forget with {name}. To keep them, give the entry a new name."
    )
