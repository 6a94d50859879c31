"""Recognises the rows of a table that are not records: totals, signatures, repeated headers."""

from functools import cache, cached_property

import polars as pl

from schemas.inputs import DATASETS
from schemas.table import TEXT
from tasks.ingest.reading.grid import cell_name
from tasks.ingest.reading.layout import Layout
from tasks.ingest.reading.mapping import Mapping
from tasks.ingest.reading.refusal import Refusal
from tasks.ingest.reading.vocabulary import fold, listed

_NO_VALUE = r"^[\s\-–—_=*`:|\x00\x1a]*$"
_DATE = r"\d{4}|\d[./]\d\d?[./]\d"
# The last line that a database's own client prints.
_ROW_COUNT = r"(?i:^\(?\d+ (?:row|record)(?:s|\(s\))?(?: affected| selected)?[.)]?\s*$)"
_ONE_TABLE = "Put each table in a file or a sheet of its own."


class NonRecords:
    def __init__(self, mapping: Mapping, layout: Layout) -> None:
        table = DATASETS[mapping.dataset]
        parts = {name: mapping.positions_of(name) for name in mapping.columns}
        free = {c.name for c in table.columns if c.type is TEXT} - {"asset_id", "track_id"}
        needed = {c.name for c in table.columns if c.required}.union(*table.either)
        self._mapped = {p for positions in parts.values() for p in positions}
        # "Total" may be a station's or a cohort's name, but never a date, a number or a track.
        self._strict = {p for name in parts.keys() - free for p in parts[name]}
        self._needed = {p for name in parts.keys() & needed for p in parts[name]}
        self._labels = {p for name in parts.keys() & free & needed for p in parts[name]}
        self._layout = layout
        self._is_wide = mapping.wide is not None
        # A table of sums has subtotals, whose figures would pass for a place's own.
        self._has_sums = self._is_wide or mapping.is_spread
        self._strict |= self._mapped if self._has_sums else set()
        # A total's label often stands in a first column that is not otherwise read.
        self.positions = sorted({*mapping.positions, *range(min(3, len(mapping.header)))})

    def find(self, cells: pl.DataFrame) -> pl.Series:
        """True for each such row."""
        texts = [p for p in self.positions if cells.schema[cell_name(p)] == pl.String]
        total = _total() + r"[\s:.]*$" + (f"|{_subtotal()}" if self._has_sums else "")
        if not self._has_suspects(cells, texts, f"{total}|{_signature()}"):
            return pl.repeat(False, cells.height, eager=True)
        is_total = {p: pl.col(cell_name(p)).str.contains(total) for p in texts}
        is_signed = {p: pl.col(cell_name(p)).str.contains(_signature()) for p in texts}
        is_blank = {
            p: pl.col(cell_name(p)).str.contains(_NO_VALUE).fill_null(True)
            if p in texts
            else pl.col(cell_name(p)).is_null()
            for p in self._mapped
        }
        headed = [p for p in texts if p in self._mapped][:1]
        is_heading = (pl.col(cell_name(p)).str.contains(self._heading) for p in headed)
        self._refuse_second_table(cells.filter(pl.any_horizontal(False, *is_heading)), texts)
        lacks_something = pl.any_horizontal(False, *(is_blank[p] for p in self._needed))
        # A foreman may also be named in a record, as the one who found the defect.
        has_figures = pl.any_horizontal(
            False, *(pl.col(cell_name(p)).cast(pl.String).str.contains(r"\d") for p in self._needed)
        )
        is_no_record = lacks_something & ~has_figures.fill_null(False)
        is_left_out = pl.any_horizontal(
            pl.all_horizontal(bool(is_blank), *is_blank.values()),
            *(is_total[p] if p in self._strict else is_total[p] & lacks_something for p in texts),
            *(is_total[p] & (is_total[p].sum() == 1) for p in texts if p in self._labels),
            *(is_signed[p] if p in self._strict else is_signed[p] & is_no_record for p in texts),
            self._repeats_a_heading(texts),
        )
        return cells.with_columns(found=is_left_out.fill_null(False))["found"]

    def find_among_faults(self, faults: pl.DataFrame) -> pl.Series:
        """Such rows are often shorter than the others."""
        start = rf"^[\W\d]*{_total().removeprefix('^')}[\s:.]*(?:$|[\"',;|\t]|\s\d)"
        texts = faults["value"]
        is_signature = texts.str.contains(_signature()) & ~texts.str.contains(_DATE)
        return is_signature | texts.str.contains(f"{start}|^\\W*$|^```|{_ROW_COUNT}")

    def _has_suspects(self, cells: pl.DataFrame, texts: list[int], label: str) -> bool:
        """Whether any row has a label, or a first cell that is blank or a word of the header."""
        patterns, first = dict.fromkeys(texts, label), min(self._mapped, default=None)
        for position in [p for p in texts if p in self._mapped][:1]:
            patterns[position] += f"|{self._heading}" + f"|{_NO_VALUE}" * (position == first)
        found = [pl.col(cell_name(first)).has_nulls()] if first is not None else []
        for position, pattern in patterns.items():
            # Exports are sorted, so most cells repeat the one above and need no second look.
            cell = pl.col(cell_name(position))
            found.append(cell.filter(cell.ne_missing(cell.shift())).str.contains(pattern).any())
        return bool(cells.select(pl.any_horizontal(False, *found)).item())

    @cached_property
    def _heading(self) -> str:
        words = {cell for row in self._layout.headings for cell in row.cells if cell}
        return rf"^\W*(?i:{'|'.join(pl.escape_regex(w[:100]) for w in sorted(words)[:200])})\s*$"

    def _repeats_a_heading(self, texts: list[int]) -> pl.Expr:
        def equals(position: int, cells: list[str]) -> pl.Expr:
            text = pl.col(cell_name(position)).str.to_lowercase().str.replace_all(r"[\s\ufeff]", "")
            return text == "".join("".join(cells[position : position + 1]).lower().split())

        rows = self._layout.headings if len(texts) > 1 else ()
        return pl.any_horizontal(
            False, *(pl.all_horizontal(equals(p, row.cells) for p in texts) for row in rows)
        )

    def _refuse_second_table(self, suspects: pl.DataFrame, texts: list[int]) -> None:
        """Exports pasted together with their columns in another order would be misread."""
        header = [fold(name) for name in self._layout.header]
        names = {name for name in header if name and not name.isdigit()}
        if self._is_wide:
            suspects = suspects.filter(~self._repeats_a_heading(texts))
        for line, *cells in suspects.select("line", *map(cell_name, texts)).head(1000).iter_rows():
            found = {p: fold(cell or "") for p, cell in zip(texts, cells, strict=True)}
            if self._is_wide and any(n in names and n == header[p] for p, n in found.items()):
                raise Refusal(f"a second header has other periods. {_ONE_TABLE}", line)
            if sum(name in names and name != header[p] for p, name in found.items()) > 1:
                raise Refusal(
                    f"a second header has the columns in another order. {_ONE_TABLE}",
                    line,
                )


@cache
def _total() -> str:
    totals, links = ("|".join(listed(name)) for name in ("totals", "total_links"))
    return rf"^\s*(?i:(?:{totals})(?:\s+(?:{links})\s.*|\s+\d{{4}}.*|(?:\s[^:,;]*)?:.*)?)"


@cache
def _subtotal() -> str:
    """As a pivot table labels one: "North Total"."""
    totals = "|".join(listed("totals"))
    return rf"(?i:^\s*(?:{totals})\s|\s(?:{totals})[\s:.]*$)"


@cache
def _signature() -> str:
    words = "|".join(pl.escape_regex(word) for word in listed("signatures"))
    return rf"^\W*(?i:{words})(?:[\s:_]|$)"
