"""Ties each column of a dataset to cells of the file, and gives it its unit."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from unicodedata import normalize

from schemas.settings.reading import Source
from schemas.units import UNITS
from tasks.ingest.reading.by_content import Sample, is_no_count
from tasks.ingest.reading.columns import find_columns
from tasks.ingest.reading.headers import columns_of, unit_in
from tasks.ingest.reading.layout import Layout
from tasks.ingest.reading.missing_columns import likely_headers, require_columns, use_header
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.templates import (
    Expression,
    Template,
    parse_expression,
    parse_template,
    position_of,
    positions_in,
)
from tasks.ingest.reading.vocabulary import fold, meanings
from tasks.ingest.reading.wide import VALUE, VALUE_COLUMNS, Wide, starred_label


@dataclass(frozen=True)
class Mapping:
    dataset: str
    header: list[str]
    columns: dict[str, Template]
    extras: dict[str, Template]
    keep: dict[int, tuple[str, ...]]
    where: Expression | None
    wide: Wide | None
    units: dict[str, str]
    warnings: tuple[str, ...]

    @property
    def is_spread(self) -> bool:
        """Whether these are failures that have a period, but no day."""
        return self.dataset == "failures" and "failed_on" not in self.columns

    @property
    def filter_positions(self) -> set[int]:
        return {*self.keep, *(self.where.positions.values() if self.where else ())}

    @property
    def positions(self) -> list[int]:
        own = set().union(*map(self.positions_of, self.columns))
        return sorted(own | positions_in(self.extras.values()) | self.filter_positions)

    def positions_of(self, column: str) -> set[int]:
        """The file's columns that this one is made of."""
        if self.wide and column == self.wide.column:
            return set(self.wide.periods)
        return {position for position in positions_in([self.columns[column]]) if position >= 0}

    def unread(self) -> list[str]:
        read = set(self.positions)
        return [name for position, name in enumerate(self.header) if name and position not in read]

    def origin(self, column: str) -> str:
        """The column's template or expression, as a person would write it in the settings."""
        return "".join(map(self._written, self.columns[column]))

    def _written(self, part: str | int | Expression) -> str:
        if not isinstance(part, int):
            return part if isinstance(part, str) else part.text
        if part >= 0 or not self.wide:
            return f"{{{self.header[part]}}}"
        first, last = (self.header[end(self.wide.periods)] for end in (min, max))
        return f"{{{first}}} to {{{last}}}" if part == VALUE else "from the header"


def map_columns(
    dataset: str, layout: Layout, source: Source, sample: Sample, sheet: str | None
) -> Mapping:
    """The source's templates outrank the headers. Refuses a table that lacks a needed column."""
    header = layout.header
    given = _given(dataset, header, source)
    columns, wide, notes = find_columns(dataset, header, given, source, sample, sheet)
    used = positions_in([*given.values(), *columns.values()]).union(wide.periods if wide else ())
    unused = {
        name: position for position, name in enumerate(header) if name and position not in used
    }
    misspelt = likely_headers(dataset, list(unused), {*columns, *given, *notes})
    if (
        dataset == "failures"
        and "count" in misspelt
        and is_no_count(sample(unused[misspelt["count"]]))
    ):
        del misspelt["count"]
    require_columns(dataset, set(columns), header, misspelt)
    others = {normalize("NFC", name): (position,) for name, position in unused.items()} | given
    own = columns_of(dataset)
    extras = {name: parts for name, parts in others.items() if parts and name not in own}
    units = _units(dataset, layout, columns, source, wide)
    return Mapping(
        dataset,
        header,
        columns,
        extras if dataset == "assets" else {},
        {position_of(name, header): values for name, values in source.keep.items()},
        parse_expression("where", source.where, header) if source.where else None,
        wide,
        units,
        (*notes.values(), *_warnings(misspelt, columns, units, unused)),
    )


def _given(dataset: str, header: list[str], source: Source) -> dict[str, Template]:
    templates = dict(source.columns)
    if starred_label(dataset, header, source) is not None:
        del templates[VALUE_COLUMNS[dataset]]
    given = {name: parse_template(text, header) for name, text in templates.items()}
    for name, text in source.sql.items():
        given[name] = (parse_expression(f"sql.{name}", text, header),)
    return given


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


def _units(
    dataset: str, layout: Layout, columns: dict[str, Template], source: Source, wide: Wide | None
) -> dict[str, str]:
    """The units other than the columns' own. The source outranks the header."""
    units = {}
    for column in sorted(columns.keys() & UNITS.keys()):
        unit, (first, *rest) = source.units.get(column), columns[column]
        if not unit and isinstance(first, int) and not rest:
            if wide and first == VALUE:
                header, below = wide.label, _unit_of_periods(dataset, layout, wide)
            else:
                header, below = layout.header[first], layout.units.get(first)
            unit = unit_in(header, column, dataset) or (
                below and meanings("units").get(fold(below), below)
            )
            if unit and unit not in UNITS[column]:
                choices = " | ".join(f'"{name}"' for name in UNITS[column])
                raise Refusal(
                    f"the unit {quoted(unit)} of {quoted(header or column)} is not certain. To "
                    f"settle it, {setting(f'units = {{ {column} = {choices} }}')}."
                )
        if unit and UNITS[column][unit] != 1:
            units[column] = unit
    return units


def _unit_of_periods(dataset: str, layout: Layout, wide: Wide) -> str | None:
    """With only years in the header, the unit often stands in the title."""
    if fold(wide.label) in meanings("units"):
        return wide.label
    titled = (unit_in(title, wide.column, dataset) for title in reversed(layout.titles))
    known = (unit for unit in titled if unit in UNITS[wide.column])
    return layout.units.get(min(wide.periods)) or next(known, None)
