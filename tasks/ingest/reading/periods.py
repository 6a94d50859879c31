"""Headers that name a year, a quarter or a month: 2024, Q1 2024, Mar-24, Tonnage 2024 (Mt)."""

import re
from functools import lru_cache
from typing import NamedTuple

from tasks.ingest.reading.calendar import DAY_FIRST, MONTH_FIRST, TIME, days_meant
from tasks.ingest.reading.dates import whole_month
from tasks.ingest.reading.vocabulary import fold, listed, months, spellings

_PIECE = re.compile(r"(\d+|[^\W\d_]+)")
# The letters of X2024 and 2024M03, and the zero of 2024.0, are put there by programs.
_PADDING = re.compile(r"(?i)^x(?=\d)|(?<=\d)m(?=\d)|(?<=\d)\.0$")
_QUARTERS = {"1": 1, "2": 2, "3": 3, "4": 4, "i": 1, "ii": 2, "iii": 3, "iv": 4}
_YEARS = range(1900, 2101)
_LONGEST = 120


class Period(NamedTuple):
    """`label` is the rest of the header, which may say what the column holds, and in what unit."""

    year: int | None
    month: int | None = None
    quarter: int | None = None
    label: str = ""


def periods_in(header: list[str]) -> dict[int, Period]:
    """By position. There are none in a table with columns for days, or for years as 2011/12."""
    found = {p: period for p, text in enumerate(header) if (period := _period(text))}
    found |= _months_in_either_order(header)
    numbers = {p: _PADDING.sub("", text).lstrip("0") for p, text in enumerate(header)}
    if {str(month) for month in range(1, 13)} == {n for n in numbers.values() if _is_short(n)}:
        found |= {p: Period(None, int(n)) for p, n in numbers.items() if _is_short(n)}
    has_days = any(
        found[p].month and found[p].label.isdecimal() if p in found else _is_day(text)
        for p, text in enumerate(header)
    )
    dated = [period for period in found.values() if period.year and period.month]
    is_fiscal = dated and all(period.month == ((period.year or 0) + 1) % 100 for period in dated)
    return {} if has_days or is_fiscal else found


def _months_in_either_order(header: list[str]) -> dict[int, Period]:
    """1/1/2024, 2/1/2024 and so on, if they cannot be the first few days of one month."""
    days = {p: days_meant(re.sub(TIME, "", text), from_1904=False) for p, text in enumerate(header)}
    days = {p: meant for p, meant in days.items() if meant and "/" in header[p]}
    for order in (DAY_FIRST, MONTH_FIRST):
        dated = {p: meant[order] for p, meant in days.items() if order in meant}
        if len(dated) < len(days) or not all(whole_month(str(day)) for day in dated.values()):
            continue
        spans_years = len({day.year for day in dated.values()}) > 1
        if len(dated) >= 12 or spans_years or all(day.day > 1 for day in dated.values()):
            return {p: Period(day.year, day.month) for p, day in dated.items()}
    return {}


@lru_cache(maxsize=10_000)
def _period(text: str) -> Period | None:
    if not text or len(text) > _LONGEST:
        return None
    bare = re.sub(TIME, "", _PADDING.sub(" ", text)).strip()
    if len(bare) > 2 and (packed := whole_month(bare)):
        year, month = divmod(packed, 100)
        return Period(year or None, month) if not year or year in _YEARS else None
    return None if _is_day(bare) else _labelled(_PIECE.split(bare))


def _labelled(pieces: list[str]) -> Period | None:
    """Each part of the period is taken out of the pieces, and the label is what is left."""

    def take(meanings: dict[str, int]) -> int | None:
        for n, piece in enumerate(pieces):
            if (meant := meanings.get(fold(piece).replace("і", "i").lstrip("0"))) is not None:
                pieces[n] = ""
                return meant
        return None

    def take_word(*words: str) -> bool:
        return take(dict.fromkeys(words, 1)) is not None

    named = spellings("headers")
    year = take({str(year): year for year in _YEARS})
    quarter = take(_QUARTERS) if take_word("q", "quarter", *named["quarter"]) else None
    is_month = take_word("month", *named["month"])
    month = take({name.replace("і", "i"): month for name, month in months().items()})
    if not (month or quarter) and (year or is_month):
        month = take({str(month): month for month in range(1, 13)})
    if not (year or month or quarter):
        return None
    while take_word("year", *named["year"], *map(fold, listed("date_fillers"))):
        pass
    return Period(year, month, quarter, " ".join("".join(pieces).split()).strip(" _-/.,:"))


def _is_short(number: str) -> bool:
    return number.isdecimal() and len(number) <= 2


def _is_day(text: str) -> bool:
    return bool(text and days_meant(re.sub(TIME, "", text), from_1904=False))
