"""Ties each column of a dataset to cells of the file, and gives it its unit."""

import difflib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from unicodedata import normalize

from schemas.settings.reading import Source
from schemas.units import UNITS
from tasks.ingest.reading.headers import (
    PLACEHOLDER,
    Meaning,
    columns_of,
    meaning_of,
    unit_in,
)
from tasks.ingest.reading.layout import Layout
from tasks.ingest.reading.missing_columns import (
    likely_headers,
    list_headers,
    require_columns,
    use_header,
)
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.vocabulary import fold, meanings

# Constant texts, and the positions of the cells between them.
Template = tuple[str | int, ...]


@dataclass(frozen=True)
class Mapping:
    dataset: str
    header: list[str]
    columns: dict[str, Template]
    extras: dict[str, Template]
    keep: dict[int, tuple[str, ...]]
    units: dict[str, str]
    warnings: tuple[str, ...]

    @property
    def positions(self) -> list[int]:
        return sorted(_positions([*self.columns.values(), *self.extras.values(), tuple(self.keep)]))

    def unread(self) -> list[str]:
        read = self.positions
        return [name for position, name in enumerate(self.header) if name and position not in read]

    def origin(self, column: str) -> str:
        """The column's template, as a person would write it in the settings."""
        parts = self.columns[column]
        return "".join(p if isinstance(p, str) else f"{{{self.header[p]}}}" for p in parts)


def map_columns(dataset: str, layout: Layout, source: Source) -> Mapping:
    """The source's templates outrank the headers. Refuses a table that lacks a needed column."""
    header, own = layout.header, columns_of(dataset)
    given = {name: _template(text, header) for name, text in source.columns.items()}
    columns = _own_columns(dataset, header, given)
    used = _positions([*given.values(), *columns.values()])
    unused = {
        name: position for position, name in enumerate(header) if name and position not in used
    }
    misspelt = likely_headers(dataset, list(unused), {*columns, *given})
    require_columns(dataset, set(columns), header, misspelt)
    others = {normalize("NFC", name): (position,) for name, position in unused.items()} | given
    extras = {name: parts for name, parts in others.items() if parts and name not in own}
    keep = {_position(name, header): values for name, values in source.keep.items()}
    units = _units(dataset, layout, columns, source)
    warnings = tuple(_warnings(misspelt, columns, units, unused))
    return Mapping(
        dataset, header, columns, extras if dataset == "assets" else {}, keep, units, warnings
    )


def _own_columns(
    dataset: str, header: list[str], given: dict[str, Template]
) -> dict[str, Template]:
    found = _by_header(dataset, header, given, _positions(given.values()))
    columns = {name: (position,) for name, position in found.items()} | given
    # Mt a year are a period's Mt only where the period is a year.
    annual = columns.pop("annual_gross_mt", None)
    if annual and not columns.keys() & {"gross_mt", "month", "quarter", "period_start"}:
        columns["gross_mt"] = annual
    if dataset == "life_data" and "unit" not in columns and "usage" in found:
        usage = meaning_of(header[found["usage"]], dataset)
        columns["unit"] = (usage.unit,) if usage and usage.unit else ()
    return {name: columns[name] for name in columns_of(dataset) if columns.get(name)}


def _positions(templates: Iterable[Template]) -> set[int]:
    return {part for parts in templates for part in parts if isinstance(part, int)}


def _warnings(
    misspelt: dict[str, str],
    columns: dict[str, Template],
    units: dict[str, str],
    unused: Iterable[str],
) -> Iterator[str]:
    for column, name in misspelt.items():
        remedy = use_header(column, name)
        yield f"the header {quoted(name)} is unknown. If it means {column}, rename it or {remedy}."
    metres = [name for name in unused if meanings("units").get(fold(name)) == "m"]
    if metres and "km" in columns and "picket" not in columns:
        yield f"the metres in {quoted(metres[0])} are not added to km. Write km as 345+450."
    if {"km_from", "km_to"} <= columns.keys() and units.get("km_from") != units.get("km_to"):
        yield f"km_from and km_to have different units. If in error, {setting('units')}."


def _by_header(
    dataset: str, header: list[str], given: dict[str, Template], claimed: set[int]
) -> dict[str, int]:
    by_column: dict[str, list[tuple[int, Meaning]]] = {}
    for position, name in enumerate(header):
        meaning = meaning_of(name, dataset)
        if not meaning or meaning.column in given:
            continue
        # A cell that a template uses serves a second column only under that column's own name.
        if position not in claimed or fold(name) == fold(meaning.column):
            by_column.setdefault(meaning.column, []).append((position, meaning))
    found = {}
    for column, candidates in by_column.items():
        surest = max(meaning.certainty for _, meaning in candidates)
        first, *others = (p for p, meaning in candidates if meaning.certainty == surest)
        if others:
            choice = use_header(column, header[first])
            raise Refusal(
                f"both {quoted(header[first])} and {quoted(header[others[0]])} could be {column}. "
                f"Rename one{'' if header[first] == header[others[0]] else f', or {choice}'}."
            )
        found[column] = first
    return found


def _template(text: str, header: list[str]) -> Template:
    parts = enumerate(PLACEHOLDER.split(text))
    return tuple(_position(part, header) if n % 2 else part for n, part in parts if part)


def _position(name: str, header: list[str]) -> int:
    positions = [n for n, text in enumerate(header) if text == name] or [
        n for n, text in enumerate(header) if fold(text) == fold(name)
    ]
    if len(positions) > 1:
        raise Refusal(f"it has {len(positions)} columns called {quoted(name)}. Rename all but one.")
    if not positions:
        near = difflib.get_close_matches(name, header, n=1)
        raise Refusal(
            f"its [[sources]] entry names the column {quoted(name)}, which it does not have. "
            + (f"Did you mean {quoted(near[0])}?" if near else f"It has {list_headers(header)}.")
        )
    return positions[0]


def _units(
    dataset: str, layout: Layout, columns: dict[str, Template], source: Source
) -> dict[str, str]:
    """The units other than the columns' own. The source outranks the header."""
    units = {}
    for column in sorted(columns.keys() & UNITS.keys()):
        unit, (first, *rest) = source.units.get(column), columns[column]
        if not unit and isinstance(first, int) and not rest:
            header, below = layout.header[first], layout.units.get(first)
            unit = unit_in(header, column, dataset) or (
                below and meanings("units").get(fold(below), below)
            )
            if unit and unit not in UNITS[column]:
                choices = " | ".join(f'"{name}"' for name in UNITS[column])
                raise Refusal(
                    f"the unit {quoted(unit)} of {quoted(header)} is not certain. To settle it, "
                    f"{setting(f'units = {{ {column} = {choices} }}')}."
                )
        if unit and UNITS[column][unit] != 1:
            units[column] = unit
    return units
