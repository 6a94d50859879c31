"""Numbers with any decimal mark and any mark for thousands.

Only 1,234 and 1.234 can be read in two ways. The other numbers of the column, or else of the
table, show which is meant.
"""

import re
from collections.abc import Sequence

import polars as pl

from tasks.ingest.reading.calendar import year_meant
from tasks.ingest.reading.cells import untyped
from tasks.ingest.reading.column_reader import ColumnReader
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.vocabulary import fold, meanings
from tasks.ingest.workbooks.typed import TYPED

_OTHER = {".": ",", ",": "."}
_SPACED = r"^[+-]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?$"
_WITH_SUFFIX = r"^([+-]?[\d., '’]*\d) ?(\p{L}[\p{L}. ]*)$"
_LARGEST_WHOLE = 2**53
_FIRST_LOOK = 1000
_REMEDY = setting('decimal = "," or "."')


class Numbers(ColumnReader):
    reason = "is not a number"

    def __init__(self, name: str, unit: str | None, decimal: str | None) -> None:
        """`unit` may follow a number in its cell."""
        super().__init__(name)
        self._unit = unit
        self.thousands = {_OTHER[decimal]} if decimal else set()

    def is_blank(self, texts: pl.Series) -> pl.Series:
        """A blank count means 1, but a dash in a histogram means 0. So it is no blank there."""
        return texts.is_null() if self.name in ("axles", "count") else super().is_blank(texts)

    def take_clean(self, cells: pl.Series, lines: pl.Series) -> pl.Series | None:
        if cells.dtype != pl.String:
            return cells.cast(pl.Float64) if cells.dtype.is_numeric() else None
        values = cells.cast(pl.Float64, strict=False)
        if "." in self.thousands or not self.is_all_read(cells, values) or values.is_nan().any():
            return None
        # Once a point has shown itself to be the decimal mark, there is no more to learn.
        for n in (_FIRST_LOOK, len(cells)):
            if "decimal." not in self.seen:
                self.parse(cells.head(n).replace("", None), lines)
        return values

    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        is_typed = texts.str.ends_with(TYPED)
        texts = untyped(texts)
        values = texts.cast(pl.Float64, strict=False)
        is_plain = values.null_count() == texts.null_count()
        digits = texts if is_plain else self._digits(texts)
        for mark in "." if is_plain else ".,":
            grouped = rf"^[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})"
            is_open = digits.str.contains(f"{grouped}$") & ~is_typed
            is_grouped = digits.str.contains(rf"{grouped}+[{_OTHER[mark]}]\d+$|{grouped}{{2,}}$")
            is_decimal = digits.str.contains(rf"^[+-]?\d*[{mark}]\d+(?:[eE].*)?$") & ~is_typed
            self.note_first(f"open{mark}", is_open, texts, lines)
            self.note_first(f"thousands{mark}", is_grouped, texts, lines)
            self.note_first(f"decimal{mark}", is_decimal & ~is_open, texts, lines)
            drops_mark = is_grouped | is_open if mark in self.thousands else is_grouped
            if drops_mark.any():
                without = digits.str.replace_all(mark, "", literal=True)
                digits = without.zip_with(drops_mark.fill_null(False), digits)
        values = digits.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        if is_plain or (unread := texts.filter(values.is_null()).drop_nulls()).is_empty():
            return values
        spelt = pl.Series([self.spelt_otherwise(text) for text in unread], dtype=pl.Float64)
        return values.fill_null(texts.replace_strict(unread, spelt, default=None))

    def spelt_otherwise(self, text: str) -> float | None:
        """The value of a text that is no number, but has a meaning in this column."""
        return None

    def warnings(self) -> list[tuple[int, str]]:
        if not (cell := self.seen.get("assumed fraction")):
            return []
        cause = f"is read as a fraction. If it is in thousands, {_REMEDY}."
        return [(cell.line, f"{self.name} {quoted(cell.text)} {cause}")]

    def _digits(self, texts: pl.Series) -> pl.Series:
        """Without the column's own unit, and without spaces between thousands."""
        texts = texts.str.normalize("NFKC").str.replace("^[−–]", "-")
        suffixes = texts.str.extract(_WITH_SUFFIX, 2)
        own = [suffix for suffix in suffixes.drop_nulls().unique() if self._is_own_unit(suffix)]
        if own:
            bare = texts.str.extract(_WITH_SUFFIX, 1)
            texts = bare.zip_with(suffixes.is_in(own).fill_null(False), texts)
        is_spaced = texts.str.contains(_SPACED).fill_null(False)
        return texts.str.replace_all("[ '’]", "").zip_with(is_spaced, texts)

    def _is_own_unit(self, suffix: str) -> bool:
        return self._unit is not None and meanings("units").get(fold(suffix)) == self._unit


class WholeNumbers(Numbers):
    reason = "is not a whole number"

    def take_clean(self, cells: pl.Series, lines: pl.Series) -> pl.Series | None:
        return None

    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        values = super().parse(texts, lines)
        is_whole = (values == values.floor()) & (values.abs() < _LARGEST_WHOLE)
        return values.set(~is_whole.fill_null(False), None).cast(pl.Int64)


class Years(WholeNumbers):
    def spelt_otherwise(self, text: str) -> float | None:
        return year_meant(text)


class UpperBounds(Numbers):
    def spelt_otherwise(self, text: str) -> float | None:
        return float("inf") if text.lstrip("+") == "∞" else None


class Shares(Numbers):
    def spelt_otherwise(self, text: str) -> float | None:
        percent = re.fullmatch(r"(\d{1,3}(?:[.,]\d+)?) ?%", text)
        return float(percent[1].replace(",", ".")) / 100 if percent else None


def settle_marks(readers: Sequence[Numbers], separator: str | None) -> bool:
    """Decide what 1,234 and 1.234 mean, and say whether any was read otherwise."""
    in_table = {kind for reader in readers for kind in reader.seen}
    for reader in readers:
        for mark in ".,":
            if not (cell := reader.seen.get(f"open{mark}")):
                continue
            role = _shown_role(mark, set(reader.seen)) or _shown_role(mark, in_table)
            role = role or _likely_role(mark, in_table, separator)
            if role == "unknown":
                raise Refusal(
                    f"{reader.name} {quoted(cell.text)} could be a fraction or be in thousands. "
                    f"To settle it, {_REMEDY}.",
                    cell.line,
                )
            if role == "thousands":
                reader.thousands.add(mark)
            if role == "likely decimal":
                reader.seen["assumed fraction"] = cell
    return any(reader.thousands for reader in readers)


def _shown_role(mark: str, seen: set[str]) -> str | None:
    roles = [role for role in ("decimal", "thousands") if role + mark in seen]
    return "unknown" if len(roles) > 1 else next(iter(roles), None)


def _likely_role(mark: str, seen: set[str], separator: str | None) -> str:
    """Excel separates with commas where fractions have a point, and with semicolons elsewhere."""
    if mark == "," and separator == ",":
        return "thousands" if "decimal." in seen else "unknown"
    # People who type 12,5 also type 1.234 for a fraction, so the other mark proves nothing.
    if {f"decimal{_OTHER[mark]}", f"open{_OTHER[mark]}"} & seen:
        return "unknown"
    if mark == ",":
        return "likely decimal" if separator == ";" else "unknown"
    return {";": "unknown", None: "likely decimal"}.get(separator, "decimal")
