"""Writes a [[sources]] entry to start from, for a table whose columns are not known."""

import glob
import json
import re
import tomllib
from collections import Counter
from dataclasses import replace

from schemas.errors import FileRefused
from schemas.settings.loading import parse_settings
from schemas.settings.reading import Source
from tasks.ingest.reading.datasets import dataset_named
from tasks.ingest.reading.formats import open_grids
from tasks.ingest.reading.grid import Grid, cell_name, first_cells
from tasks.ingest.reading.guesses import Sampled, guess_columns
from tasks.ingest.reading.job import ReadJob, sources_for
from tasks.ingest.reading.layout import Layout, find_layout
from tasks.ingest.reading.periods import periods_in
from tasks.ingest.reading.refusal import Refusal, quoted
from tasks.ingest.reading.staging import plan_table, stage_file
from tasks.ingest.reading.wide import VALUE_COLUMNS, find_wide
from tasks.wording import count, some

_MOST_COLUMNS_SHOWN = 40
# What a refusal may ask for next, by the word in its remedy.
_SETTLING = {
    "date_format": 'date_format = "%d/%m/%Y"  # CHECK: nothing in the file rules out "%m/%d/%Y"',
    "decimal": 'decimal = "."  # CHECK: nothing in the file rules out ","',
}


def suggest_entry(job: ReadJob) -> str | None:
    """TOML with comments. None unless it is the dataset or a column that cannot be found.

    The file is read with the entry, so that the comments can say what it gives.
    """
    sources = sources_for(job.name, job.settings)
    if any(s.columns or s.sql or s.where or s.keep for s in sources):
        return None
    source = sources[0] if sources else Source(files="*")
    try:
        grids = [g for g in open_grids(job, source) if g.head and not g.is_hidden]
        grid = max(grids, key=lambda grid: len(grid.head), default=None)
        if not grid or _can_be_planned(job, grid, source):
            return None
        entry, notes = _draft(job.name, grid, source)
    except Refusal:
        return None
    if not any(line.startswith("columns") for line in entry):
        return None
    outcome = _try_out(job, entry)
    place = "in place of the entry that fits this file" if sources else "at the end of"
    opening = f"# A guess to start from. Correct it, and put it {place}{' in' * bool(sources)}"
    return "\n".join([f"{opening} railcast.toml.", f"# {outcome}", *entry, *notes])


def _can_be_planned(job: ReadJob, grid: Grid, source: Source) -> bool:
    try:
        return bool(plan_table(job, grid, source))
    except Refusal:
        return False


def _draft(file: str, grid: Grid, source: Source) -> tuple[list[str], list[str]]:
    layout = _layout(grid, source)
    header, periods = layout.header, periods_in(layout.header)
    # A template can name neither a header with braces, nor one of two alike.
    usable = [p for p, h in enumerate(header) if re.fullmatch("[^{}]+", h) and header.count(h) == 1]
    if len(usable) < 2:
        return [], []
    cells = first_cells(grid, header, layout.last_line, usable)
    sampled = {p: Sampled.of(header[p], cells[cell_name(p)]) for p in usable}
    is_by_period = len(periods) > 1 and not any(s.holds_dates for s in sampled.values())
    named = (dataset_named(name) for name in (grid.sheet or "", *reversed(file.split("/"))))
    dataset = source.dataset or next(filter(None, named), "failures")
    if not source.dataset and dataset in ("assets", "failure_counts") and is_by_period:
        dataset = "failures"
    others = [s for p, s in sampled.items() if not (is_by_period and p in periods)]
    columns = guess_columns(dataset, others, is_by_period)
    if is_by_period and dataset in VALUE_COLUMNS and not find_wide(dataset, header, source):
        label = Counter(period.label for period in periods.values()).most_common(1)[0][0]
        columns[VALUE_COLUMNS[dataset]] = f"{{{label} *}}"
    kept = source.model_dump(include={"sheet", "encoding", "separator"}, exclude_none=True)
    settings = {"files": _pattern(file), "dataset": dataset, **kept}
    entry = ["[[sources]]", *(f"{name} = {_toml(text)}" for name, text in settings.items())]
    examples = {f"{{{s.header}}}": _examples(s) for s in others}
    for name, template in columns.items():
        shown = examples.pop(template, None)
        entry.append(f"columns.{name} = {_toml(template)}" + (f"  # {shown}" if shown else ""))
    notes = ["# where = \"COLUMN = 'value'\"  # if only some of its rows are meant"]
    if dataset == "failures" and "asset_type" not in columns:
        notes.append('# columns.asset_type = "turnout"  # what failed, if there is no register')
    if examples:
        notes.append("# Its other columns:")
        unused = [f"#   {quoted(name)[1:-1]}: {shown}" for name, shown in examples.items()]
        notes += unused[:_MOST_COLUMNS_SHOWN]
        if len(unused) > _MOST_COLUMNS_SHOWN:
            notes.append(f"#   and {len(unused) - _MOST_COLUMNS_SHOWN} more")
    return entry, notes


def _layout(grid: Grid, source: Source) -> Layout:
    """With no known header, a cell such as "Track" among the data must not pass for one."""
    layout = find_layout(grid.head, source)
    widths = [sum(bool(cell.strip()) for cell in row.cells) for row in grid.head]
    first = next(n for n, width in enumerate(widths) if width >= 0.8 * max(widths))
    if layout.n_recognised > 1 or len(layout.headings) > 1:
        return layout
    return find_layout(grid.head[first : first + 1], source)


def _try_out(job: ReadJob, entry: list[str]) -> str:
    """Adds to the entry what the file needs besides, and says how the file then reads."""
    while True:
        values = {"reading": job.settings.reading.model_dump(), **tomllib.loads("\n".join(entry))}
        try:
            sheets = stage_file(replace(job, settings=parse_settings(values, "the entry")))
        except FileRefused as refusal:
            asked = [line for word, line in _SETTLING.items() if f"set {word} =" in str(refusal)]
            if not asked or asked[0] in entry:
                return f"It is not enough yet: {quoted(refusal, 400)[1:-1]}"
            entry.append(asked[0])
            continue
        n_rejected = sum(sheet.rows_rejected for sheet in sheets)
        n_accepted = sum(sheet.rows_read - sheet.rows_filtered for sheet in sheets) - n_rejected
        return f"As it stands, it accepts {count(n_accepted, 'row')} and rejects {n_rejected:,}."


def _pattern(file: str) -> str:
    """It also fits the same export of another day or year."""
    return re.sub(r"\d[\d_.-]*\d(?=[^/]*$)", "*", glob.escape(file))


def _examples(sample: Sampled) -> str:
    texts = sample.texts.unique(maintain_order=True).head(3)
    return some([quoted(text, 24) for text in texts], most=3) or "blank"


def _toml(text: str) -> str:
    return json.dumps("".join(c for c in text if c.isprintable() or c == "\t"), ensure_ascii=False)
