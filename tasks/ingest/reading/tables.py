"""Stages one table: a text file, a Parquet file or a sheet."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from io import BytesIO
from pathlib import Path

import polars as pl

from schemas.inputs import DATASETS, WRONG_UNIT
from schemas.settings.reading import Source
from tasks.ingest.reading import spreading
from tasks.ingest.reading.grid import FAULTS, Body, Grid, place_of
from tasks.ingest.reading.job import ReadJob, StagedSheet
from tasks.ingest.reading.layout import Layout
from tasks.ingest.reading.mapping import Mapping
from tasks.ingest.reading.missing_columns import NEVER_ASSUMED
from tasks.ingest.reading.non_records import NonRecords
from tasks.ingest.reading.refusal import Refusal, list_headers, quoted
from tasks.ingest.reading.rejections import Repair
from tasks.ingest.reading.row_checks import COUNTED_BY, CheckedRows, RowChecker
from tasks.ingest.reading.table_readers import TableReaders
from tasks.ingest.reading.templates import positions_in
from tasks.wording import count

_LEAST_ROWS_TO_JUDGE_A_UNIT = 20
_LEFT_OUT = {
    "non_records": "as totals, signatures, headings or blanks",
    "keep": "by keep",
    "where": "by where",
    "blank": "for a blank cell under a period",
    "zero": "for a count of 0",
}


@dataclass(frozen=True)
class Plan:
    grid: Grid
    source: Source
    layout: Layout
    mapping: Mapping


@dataclass
class _Parts:
    """What has been written of a table so far."""

    stem: Path
    counted_by: str | None
    rows: list[Path] = field(default_factory=list)
    rejected: list[Path] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    count_read: float = 0
    repairs: dict[str, Repair] = field(default_factory=dict)
    first_in_wrong_unit: tuple[int, str, str, str] | None = None

    def add(self, batch: CheckedRows) -> None:
        for frame, parts in ((batch.accepted, self.rows), (batch.rejected, self.rejected)):
            if frame.height:
                parts.append(Path(f"{self.stem}-{len(self.rows) + len(self.rejected)}.parquet"))
                # Written by Python, so that a full disk is an OSError and not polars's own.
                frame.write_parquet(content := BytesIO(), compression="lz4", statistics=False)
                parts[-1].write_bytes(content.getbuffer())
        wrong_unit = batch.rejected.filter(pl.col("reason").str.contains(WRONG_UNIT, literal=True))
        if wrong_unit.height and not self.first_in_wrong_unit:
            self.first_in_wrong_unit = wrong_unit.select(*FAULTS).row(0)
        self.counts.update(batch.counts, rejected=batch.rejected.height, wrong_unit=len(wrong_unit))
        for repair in batch.repairs:
            first = self.repairs.get(repair.kind, repair._replace(n_rows=0))
            self.repairs[repair.kind] = first._replace(n_rows=first.n_rows + repair.n_rows)
        if self.counted_by:
            self.count_read += float(batch.rejected["count"].fill_null(1).sum())
            if (rows := batch.accepted).height:
                self.count_read += (
                    rows[self.counted_by] * rows.get_column("n_rows", default=1)
                ).sum()


def stage_table(plan: Plan, job: ReadJob, stem: Path) -> StagedSheet:
    """Parts are written to files whose names begin with `stem`."""
    from_one = job.settings.reading.pickets_count_from_one
    readers = TableReaders(plan.mapping, plan.source, plan.grid, from_one)
    saved_on = date.fromtimestamp(job.path.stat().st_mtime)
    parts = _write(plan, readers, saved_on, stem)
    if readers.settle():
        parts = _write(plan, readers, saved_on, stem)
    _refuse_wrong_unit(parts)
    counts, grid = parts.counts, plan.grid
    return StagedSheet(
        sheet=grid.sheet,
        dataset=plan.mapping.dataset,
        mode=plan.source.mode,
        combine=plan.source.combine,
        rows_read=counts["read"],
        rows_rejected=counts["rejected"],
        rows_filtered=sum(counts[cause] for cause in _LEFT_OUT),
        read_as="; ".join([*_reading(plan), *readers.conventions(), *_left_out(counts)]),
        warnings=tuple(
            f"{place_of(job.name, grid, line)}: {text}"
            for line, text in (*_warnings(plan, parts), *readers.warnings())
        ),
        rows=tuple(parts.rows),
        rejected=tuple(parts.rejected),
        columns={name: plan.mapping.origin(name) for name in plan.mapping.columns},
        count_read=parts.count_read if parts.counted_by else None,
    )


def _warnings(plan: Plan, parts: _Parts) -> Iterator[tuple[int | None, str]]:
    yield from ((None, text) for text in (*plan.grid.warnings, *plan.mapping.warnings))
    counts = parts.counts
    if plan.mapping.is_spread:
        yield None, spreading.WARNING
    filters = [name for name in ("keep", "where") if counts[name]]
    if filters and counts["keep"] + counts["where"] + counts["non_records"] == counts["read"]:
        yield None, f"{filters[-1]} leaves out every row. Check its values against the file's."
    for kind, line, text, n_rows in parts.repairs.values():
        # A test car runs either way.
        if (kind, plan.mapping.dataset) != ("reversed", "inspections"):
            yield (
                line,
                text + (f" The same goes for {count(n_rows - 1, 'more row')}." * (n_rows > 1)),
            )


def _write(plan: Plan, readers: TableReaders, saved_on: date, stem: Path) -> _Parts:
    non_records = NonRecords(plan.mapping, plan.layout)
    checker = RowChecker(plan.mapping, readers, non_records, spreading.Spreader(saved_on))
    is_axles = plan.mapping.dataset == "axle_loads"
    layout, positions = plan.layout, non_records.positions
    body = Body(layout.last_line, layout.header, positions, is_axles, _least_width(plan.mapping))
    parts = _Parts(stem, COUNTED_BY.get(plan.mapping.dataset))
    for batch in plan.grid.batches(body):
        rows = checker.check(batch)
        parts.add(_with_equal_axles_grouped(rows) if is_axles else rows)
    return parts


def _least_width(mapping: Mapping) -> int:
    """Up to the last cell that is required, or whose blank would stand for a year or for one."""
    required = [column.name for column in DATASETS[mapping.dataset].columns if column.required]
    templates = (mapping.columns.get(name, ()) for name in (*required, *NEVER_ASSUMED))
    return 1 + max([1, *mapping.filter_positions, *positions_in(templates)])


def _with_equal_axles_grouped(batch: CheckedRows) -> CheckedRows:
    """For rows that differed only in their time, or in a column that is not read."""
    rows = batch.accepted
    if rows.is_empty() or rows["n_rows"].sum() >= 2 * rows.height:
        return batch
    groups = rows.group_by(DATASETS["axle_loads"].names, maintain_order=True)
    return replace(batch, accepted=groups.agg(pl.col("n_rows").sum(), pl.col("line").min()))


def _refuse_wrong_unit(parts: _Parts) -> None:
    """Where most of a column is in the wrong unit, so are the small values that would pass."""
    counts = parts.counts
    n_wrong = counts["wrong_unit"]
    n_judged = counts["read"] - sum(counts[cause] for cause in ("keep", "where", "blank"))
    is_whole_column = n_wrong > n_judged / 2 and n_wrong >= _LEAST_ROWS_TO_JUDGE_A_UNIT
    if parts.first_in_wrong_unit and is_whole_column:
        line, column, value, reason = parts.first_in_wrong_unit
        raise Refusal(
            f"{column} {quoted(value)} {reason} in the file's [[sources]] entry in railcast.toml. "
            f"{n_wrong:,} of its {n_judged:,} rows are like that, so none is loaded.",
            line,
        )


def _reading(plan: Plan) -> list[str]:
    facts = [plan.grid.description]
    if (first := plan.layout.headings[0].line) > 1:
        facts.append(f"header on {plan.grid.row_word} {first}")
    facts += [f"{name} in {unit}" for name, unit in sorted(plan.mapping.units.items())]
    if any(name.startswith("picket") for name in plan.mapping.columns):
        facts.append("km with pickets")
    if wide := plan.mapping.wide:
        facts.append(f"a row for each cell of {count(len(wide.periods), 'period')}")
    if unread := plan.mapping.unread():
        facts.append(f"not read: {list_headers(unread)}")
    return facts


def _left_out(counts: Counter[str]) -> list[str]:
    return [
        f"{count(counts[k], 'row')} left out {text}" for k, text in _LEFT_OUT.items() if counts[k]
    ]
