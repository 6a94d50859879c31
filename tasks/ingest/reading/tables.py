"""Stages one table: a text file, a Parquet file or a sheet."""

from collections import Counter
from dataclasses import dataclass, field, replace
from io import BytesIO
from pathlib import Path

import polars as pl

from schemas.inputs import DATASETS, WRONG_UNIT
from schemas.settings.reading import Source
from tasks.ingest.reading.grid import Body, Grid, place_of
from tasks.ingest.reading.job import ReadJob, StagedSheet
from tasks.ingest.reading.layout import Layout
from tasks.ingest.reading.mapping import Mapping
from tasks.ingest.reading.missing_columns import NEVER_ASSUMED, list_headers
from tasks.ingest.reading.non_records import NonRecords
from tasks.ingest.reading.refusal import Refusal, quoted
from tasks.ingest.reading.row_checks import CheckedRows, RowChecker
from tasks.ingest.reading.table_readers import TableReaders
from tasks.wording import count

_LEAST_ROWS_TO_JUDGE_A_UNIT = 20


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
    rows: list[Path] = field(default_factory=list)
    rejected: list[Path] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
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
            self.first_in_wrong_unit = wrong_unit.row(0)
        self.counts.update(
            read=batch.n_read,
            rejected=batch.rejected.height,
            non_records=batch.n_non_records,
            not_kept=batch.n_not_kept,
            wrong_unit=wrong_unit.height,
        )


def stage_table(plan: Plan, job: ReadJob, stem: Path) -> StagedSheet:
    """Parts are written to files whose names begin with `stem`."""
    from_one = job.settings.reading.pickets_count_from_one
    readers = TableReaders(plan.mapping, plan.source, plan.grid, from_one)
    checker = RowChecker(plan.mapping, readers, NonRecords(plan.mapping, plan.layout))
    parts = _write(plan, checker, stem)
    if readers.settle():
        parts = _write(plan, checker, stem)
    _refuse_wrong_unit(parts)
    counts, grid = parts.counts, plan.grid
    warnings = [(None, text) for text in (*grid.warnings, *plan.mapping.warnings)]
    if counts["not_kept"] and counts["not_kept"] + counts["non_records"] == counts["read"]:
        warnings.append((None, "keep leaves out every row. Check its values against the file's."))
    return StagedSheet(
        sheet=grid.sheet,
        dataset=plan.mapping.dataset,
        mode=plan.source.mode,
        combine=plan.source.combine,
        rows_read=counts["read"],
        rows_rejected=counts["rejected"],
        rows_filtered=counts["non_records"] + counts["not_kept"],
        read_as="; ".join([*_reading(plan), *readers.conventions(), *_left_out(counts)]),
        warnings=tuple(
            f"{place_of(job.name, grid, line)}: {text}"
            for line, text in (*warnings, *readers.warnings())
        ),
        rows=tuple(parts.rows),
        rejected=tuple(parts.rejected),
        columns={name: plan.mapping.origin(name) for name in plan.mapping.columns},
    )


def _write(plan: Plan, checker: RowChecker, stem: Path) -> _Parts:
    is_axles = plan.mapping.dataset == "axle_loads"
    layout, positions = plan.layout, checker.non_records.positions
    body = Body(layout.last_line, layout.header, positions, is_axles, _least_width(plan.mapping))
    parts = _Parts(stem)
    for batch in plan.grid.batches(body):
        rows = checker.check(batch)
        parts.add(_with_equal_axles_grouped(rows) if is_axles else rows)
    return parts


def _least_width(mapping: Mapping) -> int:
    """Up to the last cell that is required, or whose blank would stand for a year or for one."""
    required = [column.name for column in DATASETS[mapping.dataset].columns if column.required]
    parts = (part for name in (*required, *NEVER_ASSUMED) for part in mapping.columns.get(name, ()))
    return 1 + max([1, *mapping.keep, *(part for part in parts if isinstance(part, int))])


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
    n_wrong, n_judged = counts["wrong_unit"], counts["read"] - counts["not_kept"]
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
    if unread := plan.mapping.unread():
        facts.append(f"not read: {list_headers(unread)}")
    return facts


def _left_out(counts: Counter[str]) -> list[str]:
    causes = {"non_records": "as totals, signatures, headings or blanks", "not_kept": "by keep"}
    return [f"{count(counts[k], 'row')} left out {text}" for k, text in causes.items() if counts[k]]
