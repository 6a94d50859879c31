"""CSV, TSV and other delimited text, read a block at a time."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np
import polars as pl

from schemas.settings.reading import Source
from tasks.ingest.reading.encodings import TextFile
from tasks.ingest.reading.grid import FAULTS, HEAD_ROWS, Batch, Body, Grid, Row, cell_name
from tasks.ingest.reading.headers import n_recognised
from tasks.ingest.reading.quoting import Dialect
from tasks.ingest.reading.refusal import MAX_CELL_CHARACTERS, MAX_LINE_BYTES, long_cell, long_line

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_RARE_SEPARATORS = "~^: "
_EXCEL_HINT = re.compile(r'"?sep=([\t -!#-~])"?\s*', re.IGNORECASE)
_ROWS_TO_JUDGE_A_CUT = 50
# Few enough for their hash table to stay in the processor's cache, which halves the time.
_LINES_GROUPED_AT_ONCE = 30_000
_SHORT = (
    "has fewer cells than the header. In it and others like it, the last cells are taken as blank."
)
_TEXT, _CELLS = pl.col("text"), pl.col("cells")


class Delimited(Grid):
    def __init__(self, text: TextFile, source: Source) -> None:
        self._text = text
        start = _lines(text.start, 1).filter(_TEXT != "").head(3 * HEAD_ROWS)
        hint = _EXCEL_HINT.fullmatch(start["text"][0]) if start.height else None
        given = source.separator or (hint and hint[1])
        marks = [given] if given else [*_SEPARATORS, *_RARE_SEPARATORS]
        # The first mark is tried in any case: a file may have a single column.
        marks[1:] = [m for m in marks[1:] if start["text"].str.contains(m, literal=True).any()]
        heads = {mark: _head(Dialect(mark), start) for mark in marks}
        mark = max(heads, key=lambda mark: _merit(heads[mark], mark, source))
        self.separator, self.head, self._dialect = mark, heads[mark], Dialect(mark)
        self.description = f"{text.encoding} text with {_SEPARATORS.get(mark, repr(mark))}"
        self.warnings = text.warnings

    def batches(self, body: Body) -> Iterator[Batch]:
        widths, self.warnings = self._sound_widths(body), self._text.warnings
        # A header that was wrapped in its cells takes several lines.
        heading = "".join(
            cell for row in self.head if row.line == body.after_line for cell in row.cells
        )
        first_of_body = body.after_line + heading.count("\n") + 1
        next_line, carried = 1, _lines(b"\n", 1)
        for block, following in pairwise(chain(self._text.blocks(), [None])):
            assert block is not None
            lines = _lines(block if following is None else block + b"\n", next_line)
            first_line, next_line = next_line, next_line + lines.height
            lines = lines.slice(max(0, first_of_body - first_line))
            has_quotes = b'"' in block or not carried.is_empty()
            if has_quotes:
                lines = pl.concat([carried, lines])
                lines, carried = self._dialect.rows(lines, len(body.header), following is None)
            if following is None and not block.endswith(b"\n"):
                lines, cut_row = self._without_cut_row(lines, body, min(widths))
                yield Batch(pl.DataFrame(), cut_row)
            yield self._batch(lines, body, widths, has_quotes)

    def _sound_widths(self, body: Body) -> list[int]:
        """The header's width, that with separators that end every row, and those of short rows.

        A row may lack last cells that other rows leave blank too. If the others all fill them,
        it has more likely lost a cell in the middle.
        """
        named, width = len(_trimmed(body.header)), len(body.header)
        rows = [row.cells for row in self.head if row.line > body.after_line]
        usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else width
        widths = {width}
        if named <= usual and all(len(_trimmed(c)) <= width for c in rows if len(c) == usual):
            widths.add(usual)
        rows = [cells for cells in rows if len(_trimmed(cells)) >= body.least_width]
        for last in range(width - 1, body.least_width - 1, -1):
            is_blank = any(len(cells) >= named > last and not cells[last].strip() for cells in rows)
            n_lacking = sum(len(cells) <= last for cells in rows)
            if not (last >= named or is_blank or n_lacking >= min(2, len(rows))):
                break
            widths.add(last)
        return sorted(widths)

    def _batch(self, lines: pl.DataFrame, body: Body, widths: list[int], quotes: bool) -> Batch:
        rows, repeats = lines.with_columns(n_rows=pl.lit(1, pl.Int64)), None
        if body.may_group and not lines.is_empty():
            rows, repeats = _grouped(lines)
        rows = self._dialect.cut(rows.filter(_TEXT.str.contains(self._dialect.content)), quotes)
        _check_cell_lengths(rows)
        width, n_cells = len(body.header), _CELLS.list.len()
        is_sound = n_cells == width
        if len(widths) > 1:
            is_blank_beyond = _CELLS.list.slice(width).list.join("").str.strip_chars() == ""
            is_sound = n_cells.is_in(widths) & is_blank_beyond
        sound = rows.select(is_sound.fill_null(False)).to_series()
        if min(widths) < (named := len(_trimmed(body.header))):
            self._note_short_row(rows.filter(sound).filter(n_cells < named))
        cells = (rows if sound.all() else rows.filter(sound)).select(
            "line",
            "n_rows",
            *(_CELLS.list.get(p, null_on_oob=True).alias(cell_name(p)) for p in body.positions),
        )
        reason = pl.format(f"does not have the header's {width} cells, but {{}}", n_cells)
        faults = _faults(rows.filter(~sound), reason.fill_null("has a quote that is not closed"))
        return Batch(cells, faults, repeats)

    def _note_short_row(self, short: pl.DataFrame) -> None:
        if short.height and not any(_SHORT in warning for warning in self.warnings):
            self.warnings = (*self.warnings, f"line {short['line'][0]} {_SHORT}")

    def _without_cut_row(
        self, lines: pl.DataFrame, body: Body, least_width: int
    ) -> tuple[pl.DataFrame, ...]:
        """A last line with no line end was perhaps cut, if its last cell is the shortest of all."""
        sample = self._dialect.cut(lines.tail(10_000), has_quotes=True)["cells"]
        before = [row.cells for row in self.head if row.line > body.after_line][:-1]
        rows = [cells for cells in before + sample.to_list()[:-1] if cells and any(cells)]
        last = sample.to_list()[-1] if len(sample) else None
        if not (rows and last and any(last) and least_width <= len(last) <= len(body.header)):
            return lines, FAULTS.to_frame()
        shortest = min(len("".join(cells[len(last) - 1 :][:1])) for cells in rows)
        is_whole = len(last[-1]) >= shortest or len(last) - 1 not in body.positions
        if is_whole and len(last) >= min(len(_trimmed(body.header)), len(rows[-1])):
            return lines, FAULTS.to_frame()
        cause = "has no line end and is shorter than the others, so the file may be cut short"
        line = lines["line"][-1]
        if line - body.after_line >= _ROWS_TO_JUDGE_A_CUT:
            return lines.head(-1), _faults(lines.tail(1), pl.lit(f"{cause}; if not, end the line"))
        self.warnings = (*self.warnings, f"line {line} {cause}. Check it.")
        return lines, FAULTS.to_frame()


def _lines(block: bytes, first_line: int) -> pl.DataFrame:
    # The line end that starts a block keeps polars from taking its first bytes for a signature.
    texts = pl.read_lines(block, name="text").slice(1)
    if (is_long := texts["text"].str.len_bytes() > MAX_LINE_BYTES).any():
        raise long_line(first_line + is_long.arg_true()[0])
    return texts.with_columns(line=pl.int_range(first_line, first_line + texts.height))


def _head(dialect: Dialect, lines: pl.DataFrame) -> list[Row]:
    rows, _ = dialect.rows(lines, None, is_last=True)
    rows = dialect.cut(rows.filter(_TEXT.str.contains(dialect.content)).head(HEAD_ROWS), True)
    return [Row(*row) for row in rows.drop_nulls("cells").select("line", "cells").iter_rows()]


def _merit(head: list[Row], mark: str, source: Source) -> tuple[int, int]:
    """Known headers first, then the number of rows of one width."""
    rows = [row.cells for row in head if len(row.cells) > 1]
    if mark in _RARE_SEPARATORS:
        # Such marks also occur in titles and headers, and runs of spaces hide empty cells.
        rows = [above for above, below in pairwise(rows) if len(above) == len(below) and all(above)]
    known = max((n_recognised(cells, source) for cells in rows), default=0)
    regular = max(Counter(map(len, rows)).values(), default=0)
    return (known - 1, 0) if mark in _RARE_SEPARATORS else (known, regular)


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def _grouped(lines: pl.DataFrame) -> tuple[pl.DataFrame, pl.LazyFrame]:
    """Equal lines as one. Arrow numbers them in order of first sight, faster than a group_by."""
    runs, n_groups = [], 0
    for run in lines.iter_slices(_LINES_GROUPED_AT_ONCE):
        encoded = run["text"].to_arrow().dictionary_encode()
        runs.append(encoded.indices.to_numpy() + n_groups)
        n_groups += len(encoded.dictionary)
    groups = np.concatenate(runs)
    highest = np.maximum.accumulate(groups)
    firsts = np.flatnonzero(np.concatenate([[True], highest[1:] != highest[:-1]]))
    rows = lines[firsts].with_columns(n_rows=pl.Series(np.bincount(groups)))
    repeats = pl.LazyFrame({"own_line": lines["line"], "group": groups})
    return rows, repeats.select("own_line", line=pl.lit(rows["line"]).gather("group"))


def _check_cell_lengths(rows: pl.DataFrame) -> None:
    long = rows.filter(_TEXT.str.len_bytes() > MAX_CELL_CHARACTERS)
    for line, cells in long.drop_nulls("cells").select("line", "cells").iter_rows():
        if max(map(len, cells)) > MAX_CELL_CHARACTERS:
            raise long_cell(line)


def _faults(rows: pl.DataFrame, reason: pl.Expr) -> pl.DataFrame:
    return rows.with_columns(column=None, value=_TEXT, reason=reason).select(*FAULTS).cast(FAULTS)
