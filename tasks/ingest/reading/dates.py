"""Dates. Dotted ones are day-first; for slashed ones the column decides, or else the table."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta

import polars as pl

from tasks.ingest.reading.calendar import DAY_FIRST, TIME, days_meant, month_meant, year_meant
from tasks.ingest.reading.cells import untyped
from tasks.ingest.reading.column_reader import Cell, ColumnReader, Reading
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.vocabulary import listed

_ISO = r"^(?:[0-9]{4}-[0-9]{2}-[0-9]{2})?$"
_DOTTED = re.compile(r"\d{1,2} ?[.,]")
# What databases and spreadsheets write where they have no date.
_ZEROS = r"^0[-0./: ]*$"
_NO_DAYS = [date(1, 1, 1), date(1753, 1, 1), date(1899, 12, 30), date(1899, 12, 31)]
_FITS = "fits "
_REMEDY = setting('date_format = "%d/%m/%Y" or "%m/%d/%Y"')
_WARNINGS = {
    "partial": "has no day, so it and others like it are read as the first day possible.",
    "middle": "has no day, so it and others like it are read as the middle of the year or month.",
    "dotted month first": "has the month first, but dotted dates are read day first. If all have, "
    + setting('date_format = "%m.%d.%Y"')
    + ".",
    "serial": "is counted from 1904, as this workbook counts. If it was pasted from another "
    "workbook, that is four years late: type it as a date.",
}


class Dates(ColumnReader):
    reason = "is not a date"

    def __init__(self, name: str, pattern: str | None, from_1904: bool) -> None:
        super().__init__(name)
        self._pattern, self._from_1904 = pattern, from_1904
        self.order = _order_of(pattern) if pattern else DAY_FIRST

    def read(self, cells: pl.Series, lines: pl.Series) -> Reading:
        days, is_bad = super().read(cells, lines)
        # Some rail is that old, but no record is.
        unset = _NO_DAYS if self.name == "installed_on" else [*_NO_DAYS, date(1900, 1, 1)]
        if (days <= unset[-1]).any():
            days = days.set(days.is_in(unset).fill_null(False), None)
        return Reading(days, is_bad)

    def is_blank(self, texts: pl.Series) -> pl.Series:
        is_unset = texts.str.contains(_ZEROS)
        if self.name == "removed_on":
            is_unset |= texts.str.to_lowercase().is_in(listed("in_service"))
        return super().is_blank(texts) | is_unset.fill_null(False)

    def take_clean(self, cells: pl.Series, lines: pl.Series) -> pl.Series | None:
        if cells.dtype == pl.Date:
            return cells
        if cells.dtype != pl.String or self._pattern:
            return None
        if not cells.unique().str.contains(_ISO).all():
            return None
        values = cells.str.to_date("%Y-%m-%d", strict=False)
        return values if self.is_all_read(cells, values) else None

    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        days = untyped(texts).str.replace(TIME, "")
        is_iso = days.str.contains(_ISO).all() and not (self._pattern or "").startswith("%Y-%d")
        if is_iso:
            return days.str.to_date("%Y-%m-%d", strict=False)
        firsts = days.arg_unique()
        found = {
            day: self._day(day, Cell(line, text))
            for day, line, text in zip(days[firsts], lines[firsts], texts[firsts], strict=True)
            if day is not None
        }
        known = pl.Series(list(found), dtype=pl.String)
        return days.replace_strict(known, pl.Series(found.values(), dtype=pl.Date), default=None)

    def warnings(self) -> list[tuple[int, str]]:
        cells = ((self.seen[kind], cause) for kind, cause in _WARNINGS.items() if kind in self.seen)
        return [(line, f"{self.name} {quoted(text)} {cause}") for (line, text), cause in cells]

    def _day(self, text: str, cell: Cell) -> date | None:
        if self._pattern and (day := _by_pattern(self._pattern, cell.text, text)):
            return day
        days = days_meant(text, self._from_1904)
        if self._from_1904 and days != days_meant(text, from_1904=False):
            self.seen.setdefault("serial", cell)
        if None in days or not days:
            return days.get(None) or self._day_within(text, cell)
        if _DOTTED.match(text) and "." not in (self._pattern or ""):
            if DAY_FIRST not in days and not self._pattern:
                self.seen.setdefault("dotted month first", cell)
            return days.get(DAY_FIRST)
        if self._pattern:
            return days.get(self.order)
        self.seen.setdefault(_FITS + " ".join(map(str, days)), cell)
        if len(set(days.values())) > 1:
            self.seen.setdefault("open", cell)
        return days.get(self.order) or next(iter(days.values()))

    def _day_within(self, text: str, cell: Cell) -> date | None:
        """Registers and plans often give only a year or a month. Laying errs on the old side."""
        if self.name not in ("installed_on", "renewed_on"):
            return None
        year, month = month_meant(text) or (year_meant(text), None)
        if not year or str(year) not in text:
            return None
        if self.name == "renewed_on":
            self.seen.setdefault("middle", cell)
            return date(year, month, 15) if month else date(year, 7, 1)
        self.seen.setdefault("partial", cell)
        return date(year, month or 1, 1)


class Months(ColumnReader):
    """Gives 100 × year + month, with year 0 where the cell names none."""

    reason = "is not a month"

    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        bare = untyped(texts).str.replace(TIME, "")
        return pl.Series(
            [None if text is None else whole_month(text) for text in bare], dtype=pl.Int64
        )


class Quarters(ColumnReader):
    reason = "is not a quarter"

    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        # Roman numerals are also typed in Cyrillic letters.
        plain = untyped(texts).str.to_lowercase().str.replace_all("і|i\u0307", "i")
        numerals = plain.str.extract(r"^q? ?([1-4]|iv|i{1,3})(?:[ -][\p{L}. ]*)?$")
        roman = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
        return numerals.replace(roman).cast(pl.Int64)


def settle_orders(readers: Sequence[Dates]) -> bool:
    """Decide what 01/02/2024 means, and say whether any date was read otherwise."""
    for reader in readers:
        if not (cell := reader.seen.get("open")):
            continue
        orders = _orders_that_fit([reader])
        if len(orders) > 1:
            orders = _orders_that_fit(readers) or orders
        if len(orders) != 1:
            cause = "no date in the table settles it" if orders else "the column has both kinds"
            raise Refusal(
                f"{reader.name} {quoted(cell.text)} could have the day or the month first, and "
                f"{cause}. To settle it, {_REMEDY}.",
                cell.line,
            )
        reader.order = orders.pop()
    return any("open" in reader.seen and reader.order != DAY_FIRST for reader in readers)


def _orders_that_fit(readers: Sequence[Dates]) -> set[str]:
    kinds = [kind for reader in readers for kind in reader.seen if kind.startswith(_FITS)]
    return set.intersection(*(set(kind.removeprefix(_FITS).split()) for kind in kinds))


def _order_of(pattern: str) -> str:
    letters = re.findall(r"%-?([dmbBYy])", pattern)
    return "".join(letters).lower().replace("b", "m")


def _by_pattern(pattern: str, *texts: str) -> date | None:
    for text in texts:
        try:
            return datetime.strptime(text, pattern).date()
        except (ValueError, re.error):
            continue
    return None


def whole_month(text: str) -> int | None:
    """100 × year + month, with year 0 where the text names none."""
    if meant := month_meant(text):
        return 100 * (meant[0] or 0) + meant[1]
    # A spreadsheet keeps "March 2024" as a day. Any day within the month could mean one day's Mt.
    days = days_meant(text, from_1904=False)
    day = days.get(None) or (days.get(DAY_FIRST) if _DOTTED.match(text) else None)
    if day and day.year < date.max.year and 1 in (day.day, (day + timedelta(1)).day):
        return 100 * day.year + day.month
    return None
