"""What `railcast check` shows of a file."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from schemas.inputs import DATASETS
from tasks.reading.job import StagedSheet
from tasks.reading.refusal import quoted
from tasks.wording import count, some

_ROWS_SHOWN = 5
_REJECTED_SHOWN = 10


def describe(name: str, sheet: StagedSheet) -> list[str]:
    place = f"{name}, sheet {quoted(sheet.sheet)}" if sheet.sheet else name
    n_accepted = sheet.rows_read - sheet.rows_rejected - sheet.rows_filtered
    width = max(map(len, sheet.columns))
    lines = [
        f"{place}: {sheet.dataset}",
        f"  Read as {sheet.read_as}",
        f"  {count(sheet.rows_read, 'row')} read: {n_accepted:,} accepted, "
        f"{sheet.rows_rejected:,} rejected, {sheet.rows_filtered:,} filtered",
        "  Columns",
        *(f"    {column:<{width}} = {quoted(text)}" for column, text in sheet.columns.items()),
    ]
    if sheet.unread:
        lines.append(f"  Not read: {some([quoted(text) for text in sheet.unread], most=12)}")
    return [*lines, *_first_rows(sheet), *problems(sheet)]


def problems(sheet: StagedSheet) -> list[str]:
    lines = [f"  Warning: {warning}" for warning in sheet.warnings]
    first = pl.concat(
        [_read(part).head(_REJECTED_SHOWN) for part in sheet.rejected[:_REJECTED_SHOWN]]
        or [pl.DataFrame()]
    )
    for line, column, value, reason in first.head(_REJECTED_SHOWN).iter_rows():
        cell = " ".join(filter(None, (column, value and quoted(value))))
        lines.append(f"  Rejected: {'row' if sheet.sheet else 'line'} {line}: {cell} {reason}")
    if sheet.rows_rejected > _REJECTED_SHOWN:
        lines.append(f"  and {count(sheet.rows_rejected - _REJECTED_SHOWN, 'more rejected row')}")
    return lines


def clean_csv(sheet: StagedSheet, has_header: bool) -> Iterator[str]:
    """The accepted rows in the dataset's own columns, one for each row of the file."""
    names = DATASETS[sheet.dataset].names
    if has_header:
        yield ",".join(names) + "\n"
    for rows in map(_read, sheet.rows):
        if "n_rows" in rows:
            rows = rows.select(
                pl.all().gather(pl.int_range(pl.len()).repeat_by("n_rows").explode())
            )
        yield rows.select(names).write_csv(include_header=False)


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
