"""Identifiers, codes, and the columns that hold one of a few words."""

import difflib
import re
from abc import abstractmethod
from collections.abc import Mapping

import polars as pl

from schemas.designs import canonical_design
from tasks.ingest.reading.calendar import DAY_FIRST, TIME, days_meant
from tasks.ingest.reading.cells import (
    SPREADSHEET_ERROR,
    ditto,
    untyped,
    without_point_zero,
)
from tasks.ingest.reading.column_reader import Cell, ColumnReader
from tasks.ingest.reading.refusal import quoted, setting
from tasks.ingest.reading.vocabulary import fold, hinted_by, listed, meanings, months, words_of
from tasks.ingest.workbooks.typed import TYPED

# What a spreadsheet makes of 1-2, and of a number with many digits.
_RUINED = rf"^\d{{4}}-\d\d-\d\d{TYPED}$|^\d[.,]\d+[eE]\+\d\d{TYPED}?$"
_RAIL_CODE = re.compile(r"(?:Д\.? ?)?(\d\d[BВГ]?)[.,](\d(?:-\d)?[HН]?)", re.IGNORECASE)
_CODE_AS_DAY = re.compile(r"(\d\d)[-. ](\w{3,8})\.?|([^\W\d]{3,8})[-. ]+(\d\d)")
_CYRILLIC = str.maketrans("BH", "ВН")
_YEAR_OR_SERIAL = re.compile(r"\b(?:19|20)\d\d\b|^4\d{4}$")
_OWN_WORDS = setting('values = { found_by = { WORD = "inspection" } }')


class Texts(ColumnReader):
    """`renamed` holds the railway's own words, from the source's `values`."""

    reason = "was turned into a date or a rounded number by a spreadsheet; format it as text"
    is_text = True

    def __init__(self, name: str, renamed: Mapping[str, str]) -> None:
        super().__init__(name)
        self._renamed = {fold(old): new for old, new in renamed.items()}

    def parse(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        is_lost = texts.str.contains(f"{SPREADSHEET_ERROR}|{ditto()}")
        if self.name.endswith("_id"):
            is_lost |= texts.str.contains(_RUINED)
        texts = untyped(texts.set(is_lost.fill_null(False), None))
        if self._renamed:
            renamed = [text and self._renamed.get(fold(text), text) for text in texts]
            texts = pl.Series(renamed, dtype=pl.String)
        return self.convert(texts, lines)

    def convert(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        return without_point_zero(texts)


class Words(Texts):
    """For columns with few distinct texts, which are worth a look each."""

    def convert(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        cells = zip(lines, texts, strict=True)
        words = [text and self.word(Cell(line, text)) for line, text in cells]
        return pl.Series(words, dtype=pl.String)

    @abstractmethod
    def word(self, cell: Cell) -> str | None: ...


class FoundBy(Words):
    reason = f"is not known as inspection or service; to say which, {_OWN_WORDS}"

    def word(self, cell: Cell) -> str | None:
        return known_value(self.name, cell.text)


class Methods(Words):
    """A blank counts as the test that is due, so a word that is not known must not become one."""

    def word(self, cell: Cell) -> str | None:
        if not (method := known_value(self.name, cell.text)):
            self.seen.setdefault("unknown", cell)
        return method or "other"

    def warnings(self) -> list[tuple[int, str]]:
        remedy = setting('values = { method = { WORD = "ultrasonic" } }')
        cause = (
            "is not known as ultrasonic, visual or geometry, so it and others like it are read as "
            f"other. To say which, {remedy}."
        )
        return [(line, f"method {quoted(text)} {cause}") for line, text in self.seen.values()]


class Designs(Words):
    def word(self, cell: Cell) -> str | None:
        return canonical_design(re.sub(r"^(\d+)[.,]0$", r"\1", cell.text))


class Flags(Words):
    reason = "is neither yes nor no"
    is_text = False

    def convert(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        # F is false beside T, but a failure beside S, a suspension.
        letters = {"t", "s"}.intersection(texts.str.to_lowercase())
        if letters == {"t"}:
            texts = texts.str.to_lowercase().replace({"t": "true", "f": "false"})
        if letters == {"s"} and self.name == "failed":
            texts = texts.str.to_lowercase().replace({"f": "true", "s": "false"})
        return super().convert(texts, lines) == "true"

    def word(self, cell: Cell) -> str | None:
        text = re.sub(r"^([01])[.,]0+$", r"\1", cell.text)
        # Folding would make 1 of -1.
        known = meanings("values", "yes_or_no") | meanings("values", self.name)
        return known.get(text if re.search(r"\d", text) else fold(text))


class AssetTypes(Words):
    def word(self, cell: Cell) -> str | None:
        known = meanings("values", self.name)
        if found := known.get(fold(cell.text)):
            return found
        if len(self.seen) < 3 and difflib.get_close_matches(fold(cell.text), known, 1, 0.85):
            self.seen.setdefault(cell.text, cell)
        return cell.text.lower()

    def warnings(self) -> list[tuple[int, str]]:
        cause = (
            "is close to a known type, but is read as a type of its own. Correct it if in error."
        )
        return [(line, f"asset_type {quoted(text)} {cause}") for line, text in self.seen.values()]


class DefectCodes(Words):
    """21.2 for Д21.2, for 21,2, and for the 21st of February."""

    _has_rail_codes = False

    def convert(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        if any(_RAIL_CODE.fullmatch(text) for text in texts.drop_nulls()):
            self._has_rail_codes = True
        return super().convert(texts.str.replace(TIME, ""), lines)

    def word(self, cell: Cell) -> str | None:
        if code := _RAIL_CODE.fullmatch(cell.text):
            return f"{code[1]}.{code[2]}".upper().translate(_CYRILLIC)
        # Another catalogue may well have codes of five digits.
        may_be_date = self._has_rail_codes or not cell.text.isdecimal()
        if may_be_date and (recovered := _code_behind_date(cell.text)):
            self.seen.setdefault("date", cell)
            return recovered
        return cell.text

    def warnings(self) -> list[tuple[int, str]]:
        if not (cell := self.seen.get("date")):
            return []
        warning = (
            f"defect_code {quoted(cell.text)} is a code that a spreadsheet turned into a date. It "
            f"is read as {_code_behind_date(cell.text)}, and others likewise. Format the column "
            "as text."
        )
        return [(cell.line, warning)]


def known_value(column: str, text: str) -> str | None:
    """Which of a column's few values a text means, as a whole or by one of its words."""
    if known := meanings("values", column).get(fold(text)):
        return known
    # "Missed by the inspection" has the word, and means the opposite.
    hinted = hinted_by(text, "value_stems", column)
    return hinted.pop() if len(hinted) == 1 and not _is_denied(text) else None


def _is_denied(text: str) -> bool:
    return not set(words_of(text)).isdisjoint(map(fold, listed("denials")))


def _code_behind_date(text: str) -> str | None:
    """21.2 becomes a day of February; 53.1, which cannot be a day, becomes January 1953."""
    if short := _CODE_AS_DAY.fullmatch(text):
        pairs = [(int(short[1] or short[4]), months().get(fold(short[2] or short[3]), 0))]
    else:
        days = days_meant(text, from_1904=False) if _YEAR_OR_SERIAL.search(text) else {}
        meant = [days[DAY_FIRST]] if "." in text and DAY_FIRST in days else days.values()
        pairs = [(d.year % 100 if d.day == 1 and d.year < 2000 else d.day, d.month) for d in meant]
    codes = {f"{group}.{place}" for group, place in pairs if group >= 10 and 0 < place < 10}
    return codes.pop() if len(codes) == 1 else None
