"""Finds the header among the titles, group names, units and column numbers above a table."""

from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest
from unicodedata import normalize

from schemas.settings.reading import Source
from tasks.ingest.reading.grid import Row
from tasks.ingest.reading.headers import n_recognised, takes_units
from tasks.ingest.reading.periods import periods_in
from tasks.ingest.reading.refusal import check_width
from tasks.ingest.reading.vocabulary import fold, meanings
from tasks.ingest.workbooks.typed import TYPED

_TITLE_ROWS = 10


@dataclass(frozen=True)
class Layout:
    """`headings` are all the rows that make up the header, as a printed form repeats them.

    `units` are the texts of a row of units, by position.
    """

    header: list[str]
    headings: list[Row]
    n_recognised: int
    units: dict[int, str] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)

    @property
    def last_line(self) -> int:
        return self.headings[-1].line


def find_layout(head: list[Row], source: Source) -> Layout:
    """The first row, or pair of rows, in which the most headers are known."""
    rows = [Row(line, [_plain(cell) for cell in cells]) for line, cells in head]
    for row in rows:
        check_width(_n_filled(row.cells), row.line)
    singles = [Layout(row.cells, [row], n_recognised(row.cells, source)) for row in rows]
    best = max(singles, key=lambda layout: (layout.n_recognised, _is_wide(layout)))
    for upper, lower in pairwise(rows):
        # A title has one cell. A row of data has digits, and has them in several cells.
        if _n_filled(upper.cells) > 1 and sum(cell[:1].isdigit() for cell in lower.cells) < 2:
            header = _joined(upper.cells, lower.cells, source)
            if (known := n_recognised(header, source)) > best.n_recognised:
                best = Layout(header, [upper, lower], known)
    if best.n_recognised < 2:
        # A table of years may have one known header or none, and so no more than its title.
        by_period = (layout for layout in singles[:_TITLE_ROWS] if _has_periods(layout.header))
        best = next(by_period, best)
    best = _with_periods(best, rows)
    best = _with_subheadings(best, [row for row in rows if row.line > best.last_line][:3])
    above = (row.cells for row in rows if row.line < best.headings[0].line)
    return replace(best, titles=[", ".join(filter(None, cells)) for cells in above])


def _has_periods(cells: list[str]) -> bool:
    """Whether most cells are periods, but not all: one must name the place."""
    n_periods = len(periods_in(cells))
    return n_periods > 1 and 2 * n_periods >= _n_filled(cells) > n_periods


def _with_periods(layout: Layout, rows: list[Row]) -> Layout:
    """Years may stand under one title, and months under their year, in a row of their own."""
    for upper, lower in pairwise(rows):
        if not {upper.line, lower.line} & {row.line for row in layout.headings}:
            continue
        periods = periods_in(lower.cells)
        pairs = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
        beside = pairs[: min(periods, default=0)]
        # A title or a row of data would differ from the header in the first columns too.
        if len(periods) < 2 or not beside or any(a and b and a != b for a, b in beside):
            continue
        header, group = [], ""
        for position, (above, below) in enumerate(pairs):
            group = (above or group) if position in periods else ""
            header.append(f"{group} {below}".strip() or above)
        if len(periods_in(header)) >= len(periods):
            return Layout(header, [upper, lower], layout.n_recognised)
    return layout


def _with_subheadings(layout: Layout, below: list[Row]) -> Layout:
    header, headings = layout.header, list(layout.headings)
    units: dict[int, str] = {}
    for row, following in zip_longest(below, below[1:], fillvalue=Row(0, [])):
        pairs = enumerate(zip(row.cells, header, strict=False))
        own = {position: cell for position, (cell, name) in pairs if cell and cell != name}
        if _is_units(own, header, _is_numbering(following.cells, header)):
            units |= {p: cell.strip("()[] ") for p, cell in own.items() if _has_letters(cell)}
        elif not (_is_numbering(row.cells, header) or _repeats(row.cells, header)):
            break
        headings.append(row)
    return Layout(header, headings, layout.n_recognised, units)


def _joined(upper: list[str], lower: list[str], source: Source) -> list[str]:
    """A group's name reaches to the right, over the blanks that its merged cell left."""
    header, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        both = (f"{group} {below}", f"{below} {group}")
        if below in ("", above):
            header.append(above)
        else:
            header.append(next((name for name in both if n_recognised([name], source)), below))
    return header


def _is_units(cells: dict[int, str], header: list[str], is_above_numbers: bool) -> bool:
    """A row without numbers may also be an asset, at a station called Min."""
    units = {
        position
        for position, cell in cells.items()
        if _has_letters(cell)
        and (fold(cell) in meanings("units") or cell[0] + cell[-1] in ("()", "[]"))
    }
    others = [cell for position, cell in cells.items() if position not in units]
    if any(letter.isdigit() for cell in others for letter in cell):
        return False
    is_under_a_quantity = any(takes_units(header[position]) for position in units)
    return is_above_numbers or is_under_a_quantity or bool(units and not others)


def _is_numbering(cells: list[str], header: list[str]) -> bool:
    """Three columns numbered 1, 2, 3 could be data. They are left to the rules for rows."""
    # A form may have gained a column since it was numbered.
    counted = [str(n) for n in range(1, max(4, _n_filled(header) - 1) + 1)]
    numbers = (normalize("NFKC", cell).removesuffix(".0") for cell in cells)
    return [number for number in numbers if number in counted] in (counted, counted[::-1])


def _has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _repeats(cells: list[str], above: list[str]) -> bool:
    """The lower half of a header whose cells are merged over two rows."""
    is_same = [a == b for a, b in zip(cells, above, strict=False) if a]
    return sum(is_same) > max(1, len(is_same) / 2)


def _plain(cell: str) -> str:
    return " ".join(cell.replace(TYPED, "").replace("\ufeff", "").split())


def _n_filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _is_wide(layout: Layout) -> bool:
    return _n_filled(layout.header) > 1
