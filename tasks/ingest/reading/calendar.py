"""The ways in which people write a day or a month."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any
from unicodedata import normalize

from tasks.ingest.reading.vocabulary import fold, listed, months, words_of

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "dmy", "mdy", "ymd"
TIME = (
    r"(?i)(?: at)?[T ,:]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?"
    r" ?(?:[ap]\.?m\.?)? ?(?:Z|UTC|MSK|[A-Z]{2,3}T)? ?(?:[+-]\d\d(?::?\d\d)?)?$"
)
# As Oracle, DB2 and Unix print a time. Unlike TIME, these could be taken for a part of the date.
_OTHER_TIME = re.compile(
    r"(?i)(?<=\d\d)[ -]\d\d?[.h]\d\d(?:\.\d\d(?:\.\d+)?)? ?(?:[ap]m)?$"
    r"| \d\d:\d\d:\d\d(?: [A-Z]{3,4})?(?= \d{4}$)"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-./, ]) ?(\d{1,2}) ?[-./, ] ?(\d{1,4})\.? ?(\D*)")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:T?\d{6}Z?|\.0)?")
# Milliseconds since 1970, as JSON from pandas, ArcGIS and SAP has them.
_MILLISECONDS = re.compile(r"/Date\((-?\d{1,13})(?:[+-]\d{4})?\)/|(1\d{12})|(-?\d{9,13})")
_MILLISECONDS_A_DAY = 86_400_000
_TOKEN = re.compile(r"\d+|\D+")
_FIRST_YEAR_OF_LAST_CENTURY = 50
_LONGEST = 60


def days_meant(text: str, from_1904: bool) -> dict[str | None, date]:
    """The day, by the order of its parts. The key is None where no order is in question."""
    if len(text) > _LONGEST:
        return {}
    text = normalize("NFKC", text)
    if (day := _OTHER_TIME.sub("", text)) != text and (days := days_meant(day, from_1904)):
        return days
    if serial := _SERIAL.fullmatch(text):
        epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
        return {None: epoch + timedelta(int(serial[1]))}
    if compact := _COMPACT.fullmatch(text):
        return _valid({None: compact.groups()})
    if since := _MILLISECONDS.fullmatch(text):
        n_days, rest = divmod(int(since[1] or since[2] or since[3]), _MILLISECONDS_A_DAY)
        # Before 2001 they have 12 digits, like 202403141230, and only a midnight is sure.
        return {} if since[3] and rest else {None: date(1970, 1, 1) + timedelta(n_days)}
    if (numeric := _NUMERIC.fullmatch(text)) and not _tokens(numeric[5]):
        first, mark, second, third, _ = numeric.groups()
        if len(first) == 4:
            return _valid({None: (first, second, third)})
        orders = {DAY_FIRST: (third, second, first), MONTH_FIRST: (third, first, second)}
        # Only with hyphens is a two-digit year commonly put first.
        return _valid(orders | ({YEAR_FIRST: (first, second, third)} if mark == "-" else {}))
    numbers, month = _numbers_and_month(text)
    if month and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _valid({None: (year, str(month), day)})
    return {}


def month_meant(text: str) -> tuple[int | None, int] | None:
    """The year, if it is given, and the month: for 3, March, 2024-03, 03.2024 and Mar-24."""
    numbers, month = _numbers_and_month(text[:_LONGEST].removesuffix(".0"))
    if month is None:
        return None
    if not month and [len(number) for number in numbers] == [6]:
        numbers = [numbers[0][:4], numbers[0][4:]]
    numbers.sort(key=len)
    if not month and numbers and len(numbers[0]) <= 2:
        month = int(numbers.pop(0))
        if numbers and len(numbers[0]) != 4:
            return None
    year = _year(numbers[0]) if numbers else None
    is_sound = 1 <= month <= 12 and len(numbers) <= 1 and (year or not numbers)
    return (year, month) if is_sound else None


def year_meant(text: str) -> int | None:
    """For a year alone: 2024, or 2024 г."""
    numbers, month = _numbers_and_month(text[:_LONGEST].removesuffix(".0"))
    is_year = month == 0 and [len(number) for number in numbers] == [4] and text[0].isdigit()
    return int(numbers[0]) if is_year else None


def _numbers_and_month(text: str) -> tuple[list[str], int | None]:
    """The month is 0 if there is no word, and None if the words are not one month's name."""
    tokens = _tokens(text)
    words = [token for token in tokens if not token.isdecimal()]
    month = months().get(words[0]) if len(words) == 1 else (None if words else 0)
    return [token for token in tokens if token.isdecimal()], month


def _tokens(text: str) -> list[str]:
    fillers = {fold(word) for word in listed("date_fillers")}
    tokens = (token for word in words_of(text) for token in _TOKEN.findall(word))
    return [token for token in tokens if token not in fillers]


def _year(digits: str) -> int | None:
    if len(digits) == 2:
        return int(digits) + (1900 if int(digits) >= _FIRST_YEAR_OF_LAST_CENTURY else 2000)
    return int(digits) if len(digits) == 4 else None


def _valid(candidates: Mapping[Any, Sequence[str]]) -> dict[str | None, date]:
    days = {}
    for order, (year, month, day) in candidates.items():
        try:
            days[order] = date(_year(year) or 0, int(month), int(day))
        except (ValueError, OverflowError):
            continue
    return days
