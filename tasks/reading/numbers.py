"""Numbers with any decimal mark and any mark for thousands.

Only 1,234 and 1.234 can be read in two ways. The other numbers of the column, or else of the
table, show which is meant.
"""

import re
from collections.abc import Sequence

import polars as pl

from tasks.reading.cells import untyped
from tasks.reading.reader import ColumnReader
from tasks.reading.refusal import Refusal, quoted, setting
from tasks.reading.vocabulary import fold, meanings
from tasks.workbooks.typed import TYPED

_OTHER = {".": ",", ",": "."}
_SPACED = r"^[+-]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?$"
_WITH_SUFFIX = r"^([+-]?[\d., '’]*\d) ?([\p{L}%][\p{L}. ]*)$"
_CHAINAGE = re.compile(r"(?:km|км)? ?(\d{1,5}) ?\+ ?(\d{3}(?:[.,]\d+)?)", re.IGNORECASE)
_LARGEST_WHOLE = 2**53


class Numbers(ColumnReader):
    reason = "is not a number"

    def __init__(self, name: str, unit: str | None, decimal: str | None) -> None:
        """`unit` may follow a number in its cell."""
        super().__init__(name)
        self._unit = unit
        self.thousands = {_OTHER[decimal]} if decimal else set()

    def take_typed(self, cells: pl.Series) -> pl.Series | None:
        return cells.cast(pl.Float64) if cells.dtype.is_numeric() else None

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
            self.sight(f"open{mark}", is_open, texts, lines)
            self.sight(f"thousands{mark}", is_grouped, texts, lines)
            self.sight(f"decimal{mark}", is_decimal & ~is_open, texts, lines)
            drops_mark = is_grouped | is_open if mark in self.thousands else is_grouped
            if drops_mark.any():
                without = digits.str.replace_all(mark, "", literal=True)
                digits = without.zip_with(drops_mark.fill_null(False), digits)
        values = digits.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        if not is_plain and self.name == "traffic_share":
            return (values / 100).zip_with(texts.str.ends_with("%").fill_null(False), values)
        if not is_plain and self.name.startswith("km") and self._unit == "km":
            unread = texts.filter(values.is_null()).drop_nulls()
            chainages = pl.Series([_chainage(text) for text in unread], dtype=pl.Float64)
            return values.fill_null(texts.replace_strict(unread, chainages, default=None))
        return values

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
        if self.name == "traffic_share":
            return suffix == "%"
        return self._unit is not None and meanings("units").get(fold(suffix)) == self._unit


class WholeNumbers(Numbers):
    reason = "is not a whole number"

    def take_typed(self, cells: pl.Series) -> pl.Series | None:
        return None

    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        values = super().parse(texts, lines)
        is_whole = (values == values.floor()) & (values.abs() < _LARGEST_WHOLE)
        return values.set(~is_whole.fill_null(False), None).cast(pl.Int64)


def settle_marks(
    readers: Sequence[Numbers], separator: str | None
) -> tuple[bool, list[tuple[int, str]]]:
    """Decide what 1,234 and 1.234 mean. Says whether any was misread, and what to warn of."""
    in_table = {kind for reader in readers for kind in reader.seen}
    warnings = []
    for reader in readers:
        for mark in ".,":
            if not (sighting := reader.seen.get(f"open{mark}")):
                continue
            role = _role(mark, set(reader.seen)) or _role(mark, in_table)
            cell, remedy = f"{reader.name} {quoted(sighting.text)}", setting('decimal = "," or "."')
            # Excel separates with semicolons where the comma is the decimal mark.
            if not role and separator == ";":
                warning = f"{cell} is read as a fraction. If it is in thousands, {remedy}."
                warnings.append((sighting.line, warning))
            elif role == "mixed" or (not role and mark == ","):
                raise Refusal(
                    f"{cell} could be a fraction or be in thousands. To settle it, {remedy}.",
                    sighting.line,
                )
            elif role == "thousands":
                reader.thousands.add(mark)
    return any(reader.thousands for reader in readers), warnings


def _role(mark: str, seen: set[str]) -> str | None:
    roles = [role for role in ("decimal", "thousands") if role + mark in seen]
    if len(roles) == 1:
        return roles[0]
    # People who type 12,5 also type 1.234 for a fraction, so the other mark proves nothing.
    return "mixed" if roles or {f"decimal{_OTHER[mark]}", f"open{_OTHER[mark]}"} & seen else None


def _chainage(text: str) -> float | None:
    """345+450 is 450 m past km 345."""
    if parts := _CHAINAGE.fullmatch(text):
        return (int(parts[1]) * 1000 + float(parts[2].replace(",", "."))) / 1000
    return None
