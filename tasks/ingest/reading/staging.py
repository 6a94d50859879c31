"""Stages a file: finds its tables, and gives every refusal the place that it is about."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import polars as pl

from schemas.errors import FileRefused
from schemas.settings.reading import Source
from tasks.ingest.reading.datasets import choose_dataset, dataset_named
from tasks.ingest.reading.formats import open_grids
from tasks.ingest.reading.grid import Grid, cell_name, first_cells, place_of
from tasks.ingest.reading.job import ReadJob, Staged, StagedSheet, sources_for
from tasks.ingest.reading.layout import find_layout
from tasks.ingest.reading.mapping import map_columns
from tasks.ingest.reading.refusal import NoRows, Refusal, quoted, setting
from tasks.ingest.reading.tables import Plan, stage_table
from tasks.ingest.reading.vocabulary import fold
from tasks.wording import some

UNFORESEEN = "reading it met a fault in railcast"
_NO_SOURCE = Source(files="*")
_LEAST_ROWS_OF_A_TABLE = 10


def stage_file(job: ReadJob) -> Staged:
    """Raises FileRefused for whatever is wrong with the file as a whole."""
    sources = sources_for(job.name, job.settings)
    first = sources[0] if sources else _NO_SOURCE
    warnings: list[str] = []
    with _naming_the_place(job, None):
        try:
            grids = open_grids(job, first)
        except NoRows:
            named = map(dataset_named, reversed(job.name.split("/")))
            if not (dataset := first.dataset or next(filter(None, named), None)):
                raise
            return (_without_rows(dataset, first),)
        if len(grids) == 1 and grids[0].sheet is None:
            with _naming_the_place(job, grids[0]):
                plans = [plan_table(job, grids[0], first)]
        else:
            plans, warnings = _plan_sheets(job, grids, sources)
    staged = []
    for number, plan in enumerate(plans):
        with _naming_the_place(job, plan.grid):
            staged.append(stage_table(plan, job, job.folder / str(number)))
    return (replace(staged[0], warnings=(*staged[0].warnings, *warnings)), *staged[1:])


def _without_rows(dataset: str, source: Source) -> StagedSheet:
    return StagedSheet(
        None,
        dataset,
        source.mode,
        source.combine,
        rows_read=0,
        rows_rejected=0,
        rows_filtered=0,
        read_as="an empty JSON array",
        warnings=(),
        rows=(),
        rejected=(),
    )


def plan_table(job: ReadJob, grid: Grid, source: Source) -> Plan:
    """Where the header is, which dataset lies under it, and in which columns."""
    if not grid.head:
        raise Refusal("it is empty. Export it again, or take it out of the inbox.")
    layout = find_layout(grid.head, source)
    dataset = choose_dataset(job.name, grid.sheet, layout.header, source)

    def sample(position: int) -> pl.Series:
        return first_cells(grid, layout.header, layout.last_line, [position])[cell_name(position)]

    return Plan(grid, source, layout, map_columns(dataset, layout, source, sample, grid.sheet))


def _plan_sheets(
    job: ReadJob, sheets: list[Grid], sources: list[Source]
) -> tuple[list[Plan], list[str]]:
    """Notes are passed over in silence, and other sheets that cannot be read with a warning."""
    _require_named_sheets(sheets, sources)
    plans, warnings, refusals = [], [], []
    for sheet in sheets:
        fitting = (s for s in sources if not s.sheet or fold(s.sheet) == fold(sheet.sheet or ""))
        source = next(fitting, None if sources else _NO_SOURCE)
        if source is None or not (sheet.head or source.sheet):
            continue
        if sheet.is_hidden and not source.sheet:
            if _n_known_headers(sheet, source) > 1:
                remedy = f"To read it, unhide it, or {setting('sheet')}."
                warnings.append(f"{place_of(job.name, sheet)} is hidden, so not read. {remedy}")
            continue
        try:
            plans.append(plan_table(job, sheet, source))
        except Refusal as refusal:
            message = f"{place_of(job.name, sheet, refusal.line)}: {refusal}"
            n_known = _n_known_headers(sheet, source)
            if source.sheet or (n_known > 1 and dataset_named(sheet.sheet or "")):
                raise FileRefused(message) from None
            refusals.append((n_known, message))
            if n_known > 1 or _looks_like_a_table(sheet):
                warnings.append(f"{message} This sheet is not read.")
    if plans:
        return plans, warnings
    if refusals:
        raise FileRefused(max(refusals, key=lambda refusal: refusal[0])[1])
    raise Refusal(f"no visible sheet has a table. To read a hidden one, {setting('sheet')}.")


def _require_named_sheets(sheets: list[Grid], sources: list[Source]) -> None:
    names = [sheet.sheet or "" for sheet in sheets]
    for source in sources:
        if source.sheet and fold(source.sheet) not in map(fold, names):
            raise Refusal(
                f"its [[sources]] entry names the sheet {quoted(source.sheet)}, which it does "
                f"not have. It has {some([quoted(name) for name in names], most=10)}."
            )


def _n_known_headers(sheet: Grid, source: Source) -> int:
    return find_layout(sheet.head, source).n_recognised if sheet.head else 0


def _looks_like_a_table(sheet: Grid) -> bool:
    return sum(sum(map(bool, row.cells)) > 2 for row in sheet.head) >= _LEAST_ROWS_OF_A_TABLE


@contextmanager
def _naming_the_place(job: ReadJob, grid: Grid | None) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise FileRefused(f"{place_of(job.name, grid, refusal.line)}: {refusal}") from None
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        # One odd file must not hold back the others, night after night.
        raise FileRefused(
            f"{place_of(job.name, grid)}: {UNFORESEEN} ({quoted(error, 200)}). Save it again as "
            "UTF-8 CSV, and report this."
        ) from error
