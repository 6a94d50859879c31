"""What `railcast check` shows of a file."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from schemas.inputs import DATASETS
from tasks.ingest.reading.job import Staged, StagedSheet
from tasks.ingest.reading.refusal import quoted
from tasks.wording import count, some

_ROWS_SHOWN = 5
_REJECTED_SHOWN = 10


def describe(name: str, sheet: StagedSheet) -> list[str]:
    place = f"{name}, sheet {quoted(sheet.sheet)}" if sheet.sheet else name
    n_accepted = sheet.rows_read - sheet.rows_rejected - sheet.rows_filtered
    width = max(map(len, sheet.columns), default=0)
    lines = [
        f"{place}: {sheet.dataset}",
        f"  Read as {sheet.read_as}",
        f"  {count(sheet.rows_read, 'row')} read: {n_accepted:,} accepted, "
        f"{sheet.rows_rejected:,} rejected, {sheet.rows_filtered:,} filtered",
        "  Columns",
        *(f"    {column:<{width}} = {quoted(text)}" for column, text in sheet.columns.items()),
    ]
    if others := _other_columns(sheet):
        lines.append(f"  Kept for cohorts: {some([quoted(text) for text in others], most=12)}")
    return [*lines, *_first_rows(sheet), *problems(sheet)]


def problems(sheet: StagedSheet) -> list[str]:
    lines = [f"  Warning: {warning}" for warning in sheet.warnings]
    first = pl.concat(
        [_read(part).head(_REJECTED_SHOWN) for part in sheet.rejected[:_REJECTED_SHOWN]]
        or [pl.DataFrame()]
    )
    for line, column, value, reason, *_ in first.head(_REJECTED_SHOWN).iter_rows():
        cell = " ".join(filter(None, (column, value and quoted(value))))
        lines.append(f"  Rejected: {'row' if sheet.sheet else 'line'} {line}: {cell} {reason}")
    if sheet.rows_rejected > _REJECTED_SHOWN:
        lines.append(f"  and {count(sheet.rows_rejected - _REJECTED_SHOWN, 'more rejected row')}")
    return lines


def clean_csv(sheets: Staged) -> Iterator[str]:
    """The accepted rows in the dataset's own columns. Sheets with like columns share a header."""
    printed: list[str] = []
    for sheet in sheets:
        names, others = DATASETS[sheet.dataset].names, _other_columns(sheet)
        if printed != (printed := [*names, *others]):
            yield pl.DataFrame(schema=printed).write_csv()
        for part in sheet.rows:
            yield _as_in_a_file(_read(part), names, others).write_csv(include_header=False)


def _as_in_a_file(rows: pl.DataFrame, names: list[str], others: list[str]) -> pl.DataFrame:
    clean = rows.select(names)
    if "n_rows" in rows:
        return clean[np.arange(rows.height).repeat(rows["n_rows"].to_numpy())]
    if others:
        kept = rows["extra"].str.json_decode(pl.Struct(dict.fromkeys(others, pl.String)))
        return clean.hstack(kept.struct.unnest())
    return clean


def _other_columns(sheet: StagedSheet) -> list[str]:
    """Every row of assets has the same keys."""
    if sheet.dataset != "assets" or not sheet.rows:
        return []
    return list(json.loads(_read(sheet.rows[0])["extra"][0] or "{}"))


def _first_rows(sheet: StagedSheet) -> list[str]:
    if not sheet.rows:
        return []
    rows = _read(sheet.rows[0]).head(_ROWS_SHOWN).select(DATASETS[sheet.dataset].names)
    columns = [
        [values.name, *(quoted(text, 30)[1:-1] for text in values.cast(pl.String).fill_null(""))]
        for values in rows
        if values.null_count() < rows.height
    ]
    padded = [[text.ljust(max(map(len, column))) for text in column] for column in columns]
    return [
        "  First rows",
        *(f"    {'  '.join(row)}".rstrip() for row in zip(*padded, strict=True)),
    ]


def _read(part: Path) -> pl.DataFrame:
    return pl.read_parquet(part, glob=False)
