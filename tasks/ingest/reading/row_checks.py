"""Turns a batch of cells into accepted rows and rejected rows, and counts what is left out."""

from dataclasses import dataclass

import polars as pl

from schemas.checking import breaches
from schemas.inputs import DATASETS
from schemas.stored import STAGED
from schemas.table import Rule
from tasks.ingest.reading.cells import (
    SPREADSHEET_ERROR,
    as_text,
    ditto,
    stands_for_nothing,
    tidy,
    untyped,
    without_point_zero,
)
from tasks.ingest.reading.derived import derive, rules_before_deriving, with_all_columns
from tasks.ingest.reading.grid import REJECTED, Batch, cell_name
from tasks.ingest.reading.mapping import Mapping, Template
from tasks.ingest.reading.non_records import NonRecords
from tasks.ingest.reading.table_readers import TableReaders

_LONGEST_VALUE_SHOWN = 200
_ERROR_REASON = "is a spreadsheet error, or a formula that was saved without its result"


@dataclass(frozen=True)
class CheckedRows:
    """`rejected` has a row for each row of the file, grouped or not."""

    accepted: pl.DataFrame
    rejected: pl.DataFrame
    n_read: int
    n_non_records: int
    n_not_kept: int


@dataclass(frozen=True)
class RowChecker:
    mapping: Mapping
    readers: TableReaders
    non_records: NonRecords

    def check(self, batch: Batch) -> CheckedRows:
        faults = _each_row(batch.faults, batch)
        broken = faults.filter(~self.non_records.find_among_faults(faults))
        n_read, n_non_records = faults.height, faults.height - broken.height
        if batch.cells.is_empty():
            return CheckedRows(pl.DataFrame(), _shortened(broken), n_read, n_non_records, 0)
        records = _without(batch.cells, self.non_records.find(batch.cells))
        kept = records
        for position, values in self.mapping.keep.items():
            kept = kept.filter(_is_among(kept[cell_name(position)], values))
        accepted, rejected = self._checked(kept) if kept.height else (kept, REJECTED.to_frame())
        n_cells, n_records, n_kept = (int(f["n_rows"].sum()) for f in (batch.cells, records, kept))
        return CheckedRows(
            accepted,
            _shortened(pl.concat([broken, _each_row(rejected, batch)])),
            n_read + n_cells,
            n_non_records + n_cells - n_records,
            n_records - n_kept,
        )

    def _checked(self, cells: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        """A row is rejected for the first thing that is wrong with it."""
        mapping, dataset = self.mapping, self.mapping.dataset
        given = {name: _filled(parts, cells) for name, parts in mapping.columns.items()}
        rows, problems = cells.select("line", "n_rows", item=pl.lit(0, pl.Int64)), []
        for name, reader in self.readers.by_column.items():
            values, is_bad = reader.read(given[name], cells["line"])
            rows = rows.with_columns(values.alias(name))
            if is_bad is not None:
                problems.append((Rule(name, reader.reason, pl.lit(False)), is_bad))
        rows = with_all_columns(rows, dataset)
        problems += _broken(rows, rules_before_deriving(mapping, self.readers.pickets_from_one))
        rows = derive(rows, mapping, self.readers.pickets_from_one)
        if dataset == "assets":
            rows = rows.with_columns(extra=_extra(mapping.extras, cells))
        rows = rows.select(STAGED[dataset].names)
        problems += breaches(DATASETS[dataset], rows, DATASETS[dataset].rules())
        is_rejected = pl.repeat(False, rows.height, eager=True)
        rejected = [REJECTED.to_frame()]
        for rule, is_bad in problems:
            rejected.append(_rejections(rule, given.get(rule.column), rows, is_bad & ~is_rejected))
            is_rejected |= is_bad
        return _without(rows, is_rejected), pl.concat(rejected)


def _filled(template: Template, cells: pl.DataFrame) -> pl.Series:
    """A template with an empty cell in it is empty as a whole."""
    if len(template) == 1 and isinstance(template[0], int):
        return cells[cell_name(template[0])]
    pieces = [pl.lit(p) if isinstance(p, str) else _piece(cells[cell_name(p)]) for p in template]
    errors = [
        p.set(~p.str.contains(SPREADSHEET_ERROR).fill_null(False), None)
        for p in pieces
        if isinstance(p, pl.Series)
    ]
    return cells.with_columns(filled=pl.coalesce(*errors, pl.concat_str(pieces)))["filled"]


def _piece(cells: pl.Series) -> pl.Series:
    texts = untyped(tidy(as_text(cells)))
    return without_point_zero(texts.set(stands_for_nothing(texts, is_text=True), None))


def _is_among(cells: pl.Series, values: tuple[str, ...]) -> pl.Series:
    def plain(texts: pl.Series) -> pl.Series:
        return _piece(texts).str.to_lowercase().fill_null("")

    return plain(cells).is_in(plain(pl.Series(values, dtype=pl.String)).implode())


def _extra(extras: dict[str, Template], cells: pl.DataFrame) -> pl.Series | pl.Expr:
    if not extras:
        return pl.lit(None, pl.String)
    texts = pl.DataFrame({name: _piece(_filled(extras[name], cells)) for name in sorted(extras)})
    return texts.to_struct().struct.json_encode()


def _broken(rows: pl.DataFrame, rules: list[Rule]) -> list[tuple[Rule, pl.Series]]:
    fails = rows.select((~rule.holds.fill_null(True)).alias(str(n)) for n, rule in enumerate(rules))
    return [(rule, is_bad) for rule, is_bad in zip(rules, fails, strict=True) if is_bad.any()]


def _rejections(
    rule: Rule, given: pl.Series | None, rows: pl.DataFrame, is_bad: pl.Series
) -> pl.DataFrame:
    """The value is shown as the file has it."""
    cells = rows[rule.column] if given is None else given
    values = untyped(tidy(as_text(cells.filter(is_bad))))
    reason = (
        pl.when(pl.col("value").str.contains(SPREADSHEET_ERROR))
        .then(pl.lit(_ERROR_REASON))
        .when(pl.col("value").str.contains(ditto()))
        .then(pl.lit("stands for the cell above; write the value out"))
        .otherwise(pl.lit(rule.reason))
    )
    return (
        pl.DataFrame({"line": rows["line"].filter(is_bad), "value": values})
        .with_columns(column=pl.lit(rule.column), reason=reason)
        .select(*REJECTED)
    )


def _each_row(rejected: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    if batch.repeats is None or rejected.is_empty():
        return rejected
    each = batch.repeats.join(rejected.lazy(), on="line").with_columns(line="own_line")
    return each.select(*REJECTED).collect()


def _shortened(rejected: pl.DataFrame) -> pl.DataFrame:
    value = pl.col("value").str.head(_LONGEST_VALUE_SHOWN).str.replace_all(r"\p{Cc}", " ")
    return rejected.with_columns(value).sort("line")


def _without(rows: pl.DataFrame, is_dropped: pl.Series) -> pl.DataFrame:
    return rows.filter(~is_dropped) if is_dropped.any() else rows
