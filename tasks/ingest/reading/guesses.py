"""Guesses which columns of an unknown table are a dataset's, from their words and their cells.

Nothing is loaded on a guess: it is only shown, in an entry for a person to correct.
"""

from dataclasses import dataclass

import polars as pl

from schemas.inputs import DATASETS
from schemas.table import DATE, TEXT, Column
from tasks.ingest.reading.cells import plain_text
from tasks.ingest.reading.datasets import missing_columns
from tasks.ingest.reading.dates import Dates
from tasks.ingest.reading.headers import meaning_of, part_of_date
from tasks.ingest.reading.places import Places
from tasks.ingest.reading.vocabulary import hinted_by

_MOST = 0.8
_LONGEST_NAME = 40
# Worth a guess in a log, though it can do without each.
_OF_A_LOG = ("asset_id", "station", "track_id", "km", "defect_code")


@dataclass(frozen=True)
class Sampled:
    """A column of the file. `texts` are its first cells that are not blank."""

    header: str
    texts: pl.Series
    holds_dates: bool
    holds_numbers: bool

    @classmethod
    def of(cls, header: str, cells: pl.Series) -> "Sampled":
        texts = plain_text(cells).drop_nulls()
        some, lines = texts.head(200), pl.int_range(min(200, len(texts)), eager=True)
        days = Dates("", None, from_1904=False).read(some, lines).values
        numbers = Places("km", "km", None, pickets_from_one=True).read(some, lines).values
        holds_numbers = numbers.count() > _MOST * len(some)
        # Any five digits could be a spreadsheet's day, so a number needs a header that says so.
        is_said = "date" in hinted_by(header, "guesses") or not holds_numbers
        return cls(header, texts, is_said and days.count() > _MOST * len(some), holds_numbers)

    def could_be(self, column: Column) -> bool:
        if column.type is DATE or self.holds_dates:
            return column.type is DATE and self.holds_dates
        return self.holds_numbers if column.type.dtype.is_numeric() else not self.texts.is_empty()


def guess_columns(dataset: str, sampled: list[Sampled], is_by_period: bool) -> dict[str, str]:
    """A template for each column that is known by its header, needed, or worth a guess."""
    declared = {column.name: column for column in DATASETS[dataset].columns}
    known = [(meaning, s) for s in sampled if (meaning := meaning_of(s.header, dataset))]
    known.sort(key=lambda pair: -pair[0].certainty)
    chosen: dict[str, Sampled] = {}
    for meaning, sample in known:
        if meaning.column in declared and meaning.column != "count":
            chosen.setdefault(meaning.column, sample)
    templates = {} if "failed_on" in chosen or dataset != "failures" else _date_of_parts(sampled)

    def lacking() -> list[str]:
        by_period = {"year", "gross_mt", "odometer_km"} if is_by_period else set()
        missing = missing_columns(dataset, {*chosen, *templates, *by_period})
        return [name for text in missing for name in text.split(", or")[0].split(" and ")]

    def free(name: str) -> list[Sampled]:
        taken = {sample.header for sample in chosen.values()}
        return [s for s in sampled if s.header not in taken and s.could_be(declared[name])]

    for name in (*lacking(), *(_OF_A_LOG if dataset == "failures" else ())):
        if name not in chosen and (hinted := [s for s in free(name) if name in _hints(s.header)]):
            is_text = declared[name].type is TEXT
            chosen[name] = max(
                hinted, key=lambda s: (is_text and _repeats(s), -len(_hints(s.header)))
            )
    if dataset == "failures" and not {"track_id", "km"} <= chosen.keys():
        chosen = {name: sample for name, sample in chosen.items() if name not in ("track_id", "km")}
    for name in lacking():
        if (dataset, name) == ("failures", "asset_id"):
            # A station claims least: it gets a forecast, but no interval.
            name = "station"
        if candidates := free(name):
            chosen[name] = max(
                candidates, key=_as_a_name if declared[name].type is TEXT else _varies
            )
        elif name == "station":
            templates[name] = "network"
    templates |= {name: f"{{{sample.header}}}" for name, sample in chosen.items()}
    return {name: templates[name] for name in declared if name in templates}


def _date_of_parts(sampled: list[Sampled]) -> dict[str, str]:
    parts = {part_of_date(s.header): s for s in reversed(sampled) if s.holds_numbers}
    if not {"year", "month", "day"} <= parts.keys():
        return {}
    # Dotted dates are day-first, so two digits do for the year.
    return {"failed_on": ".".join(f"{{{parts[p].header}}}" for p in ("day", "month", "year"))}


def _hints(header: str) -> set[str]:
    return hinted_by(header, "hints") | hinted_by(header, "guesses")


def _varies(sample: Sampled) -> bool:
    return sample.texts.n_unique() > 1


def _repeats(sample: Sampled) -> bool:
    """Places come again in a log, unlike the numbers of its entries."""
    return 1 < sample.texts.n_unique() < len(sample.texts)


def _as_a_name(sample: Sampled) -> tuple[bool, ...]:
    is_short = (sample.texts.str.len_chars() <= _LONGEST_NAME).all()
    return not sample.holds_numbers, _repeats(sample), is_short
