"""What a header means: which column of a dataset, in which unit, and how surely."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, lru_cache
from itertools import accumulate

from schemas.inputs import DATASETS
from schemas.settings.reading import Source
from schemas.settings.row_sql import names_in
from schemas.units import UNITS
from tasks.ingest.reading.refusal import MAX_COLUMNS
from tasks.ingest.reading.vocabulary import fold, meanings, spellings, words_of

PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
# Columns that a file may have besides the dataset's own, and that are folded into those.
AUXILIARY = {
    "assets": ("picket_from", "picket_to"),
    "failures": ("picket",),
    "tonnage": ("picket_from", "picket_to", "annual_gross_mt", "quarter"),
    "inspections": ("picket_from", "picket_to"),
}
_REMARK = re.compile(r"(.+?)\s*(?:[(\[](.+)[)\]]|,(.+))\s*", re.DOTALL)
_LONGEST_HEADER = 120


class Certainty(IntEnum):
    LOOSE = 1
    KNOWN = 2
    OWN_NAME = 3


@dataclass(frozen=True)
class Meaning:
    """`unit` is as the header gives it, and need not be one that the column can take."""

    column: str
    certainty: Certainty
    unit: str | None = None


def columns_of(dataset: str) -> list[str]:
    return [*(column.name for column in DATASETS[dataset].columns), *AUXILIARY.get(dataset, ())]


@lru_cache(maxsize=50_000)
def meaning_of(header: str, dataset: str) -> Meaning | None:
    """A known header may be followed by a unit, or by a remark in brackets or after a comma."""
    if len(header) > _LONGEST_HEADER:
        return None
    known, words = known_headers(dataset), words_of(header)
    if whole := known.get("".join(words)):
        is_miles = whole.column in UNITS and spellings("units")["mile"].intersection(words)
        return Meaning(whole.column, whole.certainty, "mile" if is_miles else None)
    for n in range(len(words) - 1, 0, -1):
        stem = known.get("".join(words[:n]))
        unit = meanings("units").get("".join(words[n:]))
        if stem and unit in _units_of(stem.column):
            return Meaning(stem.column, stem.certainty, unit)
    remarked = _REMARK.fullmatch(header)
    if remarked and (stem := known.get(fold(remarked[1]))):
        # A lifetime may be in any unit.
        if _units_of(stem.column) or stem.column == "usage":
            return Meaning(stem.column, stem.certainty, (remarked[2] or remarked[3]).strip())
        # "Failure date (first report)" must not outrank a plain "Failure date".
        return Meaning(stem.column, Certainty.LOOSE)
    return None


@cache
def known_headers(dataset: str) -> dict[str, Meaning]:
    """By folded header."""
    columns = columns_of(dataset)
    levels = {
        Certainty.LOOSE: spellings("loose_headers", dataset),
        Certainty.KNOWN: spellings("headers"),
        Certainty.OWN_NAME: {column: frozenset([fold(column)]) for column in columns},
    }
    return {
        word: Meaning(column, certainty)
        for certainty, words in levels.items()
        for column in columns
        for word in words.get(column, ())
    }


def part_of_date(header: str) -> str | None:
    """Year, month or day, for a header that is one of those words."""
    word = meanings("headers").get(fold(header), fold(header))
    return word if word in ("year", "month", "day") else None


def takes_units(header: str) -> bool:
    found = (meaning_of(header, dataset) for dataset in DATASETS)
    return any(meaning and _units_of(meaning.column) for meaning in found)


def unit_in(header: str, column: str, dataset: str) -> str | None:
    """The unit that a header gives, also where only a source says that it is this column."""
    meaning = meaning_of(header, dataset)
    if meaning and meaning.column.removeprefix("annual_") == column:
        return meaning.unit
    words = words_of(header[:_LONGEST_HEADER])
    endings = [meanings("units").get("".join(words[n:])) for n in range(len(words))]
    miles = ["mile"] if spellings("units")["mile"].intersection(words) else []
    # The T of WEIGHT_T may be anything, so a unit counts only in brackets or after a comma.
    unit = next(filter(None, [*endings, *miles]), None)
    return unit if unit in UNITS[column] and (_REMARK.fullmatch(header) or miles) else None


def _named_by(source: Source) -> list[str]:
    """The headers that a [[sources]] entry relies on."""
    templates = source.columns.values()
    expressions = filter(None, (source.where, *source.sql.values()))
    return [
        *(name for text in templates for name in PLACEHOLDER.findall(text)),
        *(name for text in expressions for name in names_in(text)),
        *source.keep,
    ]


def n_recognised(cells: list[str], source: Source) -> int:
    """How many of a row's cells read as headers. Those that the source names count double."""
    named = {fold(name) for name in _named_by(source)}
    texts = {cell for cell in cells[:MAX_COLUMNS] if 0 < len(cell) <= _LONGEST_HEADER}
    return sum(2 if fold(text) in named else _is_known(text) for text in texts)


def _units_of(column: str) -> dict[str, float]:
    return UNITS.get(column.removeprefix("annual_"), {})


@lru_cache(maxsize=50_000)
def _is_known(text: str) -> bool:
    # Most cells are data: they begin with a digit, or with no words that any header begins with.
    if text[0].isdigit() or _every_header().isdisjoint(accumulate(words_of(text))):
        return False
    return any(meaning_of(text, dataset) for dataset in DATASETS)


@cache
def _every_header() -> frozenset[str]:
    return frozenset(word for dataset in DATASETS for word in known_headers(dataset))
