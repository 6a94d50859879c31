"""Turns a batch of cells into accepted rows and rejected rows, and counts what is left out."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from schemas.checking import Breach, breaches
from schemas.inputs import DATASETS
from schemas.stored import STAGED
from schemas.table import Rule
from tasks.ingest.reading.cells import plain_text
from tasks.ingest.reading.derived import derive, rules_before_deriving, with_all_columns
from tasks.ingest.reading.grid import Batch, cell_name
from tasks.ingest.reading.mapping import Mapping
from tasks.ingest.reading.needed_cells import can_do_without, without_cells
from tasks.ingest.reading.non_records import NonRecords
from tasks.ingest.reading.places import in_rising_order, is_reversed
from tasks.ingest.reading.rejections import (
    REJECTED,
    Repair,
    blanked,
    on_each_line,
    rejected_whole,
    rejections,
    shortened,
    under_their_headers,
)
from tasks.ingest.reading.spreading import Spreader
from tasks.ingest.reading.table_readers import TableReaders
from tasks.ingest.reading.templates import Template, filled
from tasks.ingest.reading.wide import refuse_distances

# The column that says how many things a row stands for.
COUNTED_BY = {"failures": "count", "life_data": "count", "axle_loads": "axles"}


@dataclass
class CheckedRows:
    """`rejected` has a row for each row of the file, grouped or not.

    `counts` has the rows that were read, and those left out under each cause.
    """

    accepted: pl.DataFrame = field(default_factory=pl.DataFrame)
    rejected: pl.DataFrame = field(default_factory=REJECTED.to_frame)
    counts: Counter[str] = field(default_factory=Counter)
    repairs: list[Repair] = field(default_factory=list)

    def keep(self, rows: pl.DataFrame, is_kept: pl.Series, cause: str) -> pl.DataFrame:
        if is_kept.all():
            return rows
        self.counts[cause] += int(rows["n_rows"].filter(~is_kept).sum())
        return rows.filter(is_kept)


@dataclass(frozen=True)
class RowChecker:
    mapping: Mapping
    readers: TableReaders
    non_records: NonRecords
    spreader: Spreader

    def check(self, batch: Batch) -> CheckedRows:
        result = CheckedRows()
        faults = on_each_line(batch.faults, batch)
        broken = faults.filter(~self.non_records.find_among_faults(faults))
        result.counts.update(read=faults.height, non_records=faults.height - broken.height)
        if not batch.cells.is_empty():
            result.counts["read"] += int(batch.cells["n_rows"].sum())
            if (records := self._records(batch.cells, result)).height:
                self._judge(records, result)
        rejected = [rejected_whole(broken), on_each_line(result.rejected, batch)]
        result.rejected = shortened(pl.concat(rejected))
        return result

    def _records(self, cells: pl.DataFrame, result: CheckedRows) -> pl.DataFrame:
        mapping = self.mapping
        cells = result.keep(cells, ~self.non_records.find(cells), "non_records")
        for position, values in mapping.keep.items():
            cells = result.keep(cells, _is_among(cells[cell_name(position)], values), "keep")
        if mapping.where and cells.height:
            cells = result.keep(cells, mapping.where.holds(cells), "where")
        if not mapping.wide:
            return cells.with_columns(item=pl.lit(0, pl.Int64))
        turned, n_cells = mapping.wide.turned(cells), cells.height * len(mapping.wide.periods)
        result.counts.update(read=n_cells - cells.height, blank=n_cells - turned.height)
        return turned

    def _judge(self, cells: pl.DataFrame, result: CheckedRows) -> None:
        """A row is rejected for the first thing that is wrong with a cell that it needs."""
        mapping, dataset = self.mapping, self.mapping.dataset
        given = {name: filled(parts, cells) for name, parts in mapping.columns.items()}
        as_read, problems = self._read(given, cells)
        problems += _broken(as_read, rules_before_deriving(mapping, self.readers.pickets_from_one))
        is_turned = is_reversed(as_read, dataset)
        rows = derive(in_rising_order(as_read, is_turned), mapping, self.readers.pickets_from_one)
        if dataset == "assets":
            rows = rows.with_columns(extra=_extra(mapping.extras, cells))
        needed, spare, rows = _without_spare_cells(dataset, problems, rows, as_read)

        def worded(rule: Rule, is_bad: pl.Series) -> pl.DataFrame:
            shown = given[rule.column] if rule.column in given else rows[rule.column]
            places = rows.filter(is_bad).select("line", "item", count=_count(dataset))
            found = rejections(rule.column, rule.reason, shown.filter(is_bad), places)
            if mapping.wide and rule.column == mapping.wide.column:
                return under_their_headers(found, mapping.header)
            return found

        is_out = pl.repeat(False, rows.height, eager=True)
        if dataset == "failures":
            is_out = rows["count"] == 0
            result.counts["zero"] += int(is_out.sum())
        for rule, is_bad in needed:
            result.rejected.vstack(worded(rule, is_bad & ~is_out), in_place=True)
            is_out = is_out | is_bad
        lost = (worded(rule, is_bad & ~is_out) for rule, is_bad in spare)
        result.repairs += [blanked(cells) for cells in lost if cells.height]
        if (lines := rows["line"].filter(is_turned & ~is_out)).len():
            text = "km_to is below km_from, so the two change places."
            result.repairs.append(Repair("reversed", lines[0], text, len(lines)))
        self._accept(rows.filter(~is_out) if is_out.any() else rows, result)

    def _read(
        self, given: dict[str, pl.Series], cells: pl.DataFrame
    ) -> tuple[pl.DataFrame, list[Breach]]:
        rows, problems = cells.select("line", "item", "n_rows"), []
        for name, reader in self.readers.by_column.items():
            values, is_bad = reader.read(given[name], cells["line"])
            rows = rows.with_columns(values.alias(name))
            if is_bad is not None:
                problems.append((Rule(name, reader.reason, pl.lit(False)), is_bad))
        return with_all_columns(rows, self.mapping.dataset), problems

    def _accept(self, rows: pl.DataFrame, result: CheckedRows) -> None:
        mapping = self.mapping
        result.accepted = rows.select(STAGED[mapping.dataset].names)
        if mapping.dataset == "mileage" and mapping.wide:
            refuse_distances(rows)
        if mapping.is_spread and rows.height:
            result.accepted = self.spreader.spread(result.accepted, rows["period_end"])
            result.counts["read"] += result.accepted.height - rows.height


def _without_spare_cells(
    dataset: str, unread: list[Breach], rows: pl.DataFrame, as_read: pl.DataFrame
) -> tuple[list[Breach], list[Breach], pl.DataFrame]:
    """The breaches that cost a row, those that cost a cell, and the rows without those cells."""
    table = DATASETS[dataset]
    needed, spare = [], []

    def take_spare(rule: Rule, is_bad: pl.Series) -> pl.Series:
        nonlocal rows
        is_spare = is_bad & can_do_without(dataset, rule.column, as_read)
        if is_spare.any():
            spare.append((rule, is_spare))
            rows = without_cells(rows, rule.column, is_spare)
        return is_bad & ~is_spare

    needed = [(rule, take_spare(rule, is_bad)) for rule, is_bad in unread]
    # A cell that goes may take another's breach with it, so the rules are then tried again.
    while True:
        broken, n_spare = breaches(table, rows.select(table.names), table.rules()), len(spare)
        for rule, _ in broken:
            take_spare(rule, _fails(rows, rule))
        if len(spare) == n_spare:
            return needed + broken, spare, rows


def _fails(rows: pl.DataFrame, rule: Rule) -> pl.Series:
    return rows.select(~rule.holds.fill_null(True)).to_series()


def _broken(rows: pl.DataFrame, rules: list[Rule]) -> list[Breach]:
    return [(rule, is_bad) for rule in rules if (is_bad := _fails(rows, rule)).any()]


def _count(dataset: str) -> pl.Expr:
    if dataset not in COUNTED_BY:
        return pl.lit(None, pl.Float64)
    count = pl.col(COUNTED_BY[dataset]).cast(pl.Float64)
    return pl.when(count.is_finite() & (count >= 0)).then(count)


def _is_among(cells: pl.Series, values: tuple[str, ...]) -> pl.Series:
    def plain(texts: pl.Series) -> pl.Series:
        return plain_text(texts).str.to_lowercase().fill_null("")

    return plain(cells).is_in(plain(pl.Series(values, dtype=pl.String)).implode())


def _extra(extras: dict[str, Template], cells: pl.DataFrame) -> pl.Series | pl.Expr:
    if not extras:
        return pl.lit(None, pl.String)
    texts = {name: plain_text(filled(extras[name], cells)) for name in sorted(extras)}
    return pl.DataFrame(texts).to_struct().struct.json_encode()
