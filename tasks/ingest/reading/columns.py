"""Finds the columns that a source does not give, by their headers."""

from collections.abc import Callable

from schemas.settings.reading import Source
from tasks.ingest.reading.by_content import Sample, column_by_content, fits, is_no_count
from tasks.ingest.reading.calendar import year_meant
from tasks.ingest.reading.datasets import missing_columns
from tasks.ingest.reading.headers import Certainty, Meaning, columns_of, meaning_of, part_of_date
from tasks.ingest.reading.missing_columns import use_header
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.templates import Template, positions_in
from tasks.ingest.reading.vocabulary import fold
from tasks.ingest.reading.wide import (
    PERIOD_PARTS,
    VALUE_COLUMNS,
    Wide,
    find_wide,
    refuse_unclear,
    starred_label,
)

Columns = dict[str, Template]
# A log that names its assets or their km does not stand or fall by these.
_LESSER_PLACES = ("station", "asset_type")


def find_columns(
    dataset: str,
    header: list[str],
    given: Columns,
    source: Source,
    sample: Sample,
    sheet: str | None,
) -> tuple[Columns, Wide | None, dict[str, str]]:
    """The template of each column, the columns for periods, and a warning for each guess."""
    series = find_wide(dataset, header, source)
    # "Tonnage, Mt 2023" would otherwise pass for the one column of tonnage.
    others = ["" if series and p in series.periods else name for p, name in enumerate(header)]
    found = _by_header(others, given, lambda name: meaning_of(name, dataset), dataset)
    notes = _settle_by_content(dataset, header, given, found, sample)
    if dataset == "failures" and not {*found, *given} & {"asset_id", "track_id"}:
        # A km on no track is no place, and the station must do.
        unplaced = ("km", "picket") if "station" in {*found, *given} else ()
        found = {name: position for name, position in found.items() if name not in unplaced}
    columns = {name: (position,) for name, position in found.items()} | given
    annual = columns.pop("annual_gross_mt", None)
    # Mt a year are a period's Mt only where the period is a year.
    if annual and not columns.keys() & {"gross_mt", "month", "quarter", "period_start"}:
        columns["gross_mt"] = annual
    if dataset == "life_data" and "unit" not in columns and "usage" in found:
        usage = meaning_of(header[found["usage"]], dataset)
        columns["unit"] = (usage.unit,) if usage and usage.unit else ()
    columns = {name: columns[name] for name in columns_of(dataset) if columns.get(name)}
    is_starred = starred_label(dataset, header, source) is not None
    if dataset not in VALUE_COLUMNS or not (is_starred or missing_columns(dataset, set(columns))):
        return columns, None, notes
    if not is_starred and columns.keys() & {"failed_on", "read_on", "period_start"}:
        return columns, None, notes
    parts = _by_header(header, given, _as_part_of_period, dataset)
    period: Columns = {name: (position,) for name, position in parts.items()}
    period |= {name: given[name] for name in PERIOD_PARTS if given.get(name)}
    if wide := series:
        notes.pop(wide.column, None)
        if not is_starred and (unread := wide.other_periods(header)):
            notes[wide.column] = (
                f"the column {quoted(unread[0])} is not read. If it is one more period, head it "
                "like the others."
            )
        return _with_periods(dataset, columns, wide, header, period, sheet), wide, notes
    # A table that also gives the day is a log, whose date wants a template.
    if "count" in columns and "day" not in map(part_of_date, header):
        columns |= period
    return columns, None, notes


def _with_periods(
    dataset: str,
    columns: Columns,
    wide: Wide,
    header: list[str],
    period: Columns,
    sheet: str | None,
) -> Columns:
    refuse_unclear(wide, header)
    dates = ("failed_on", "read_on", "period_start", "period_end", *PERIOD_PARTS)
    columns = {name: parts for name, parts in columns.items() if name not in dates}
    columns |= wide.templates()
    meaning = meaning_of(wide.label, dataset)
    if meaning and meaning.column == "annual_gross_mt" and columns.keys() & {"month", "quarter"}:
        raise Refusal(f"{quoted(wide.label)} is Mt a year. Give the Mt of each month or quarter.")
    if "year" in columns:
        return columns
    year = period.get("year") or (sheet and year_meant(sheet) and (str(year_meant(sheet)),))
    if not year:
        remedy = setting('columns = { year = "2024" }')
        raise Refusal(
            f"its column {quoted(header[min(wide.periods)])} has no year. Add a column year, "
            f"or {remedy}."
        )
    return columns | {"year": year}


def _as_part_of_period(name: str) -> Meaning | None:
    meaning = meaning_of(name, "tonnage")
    return meaning if meaning and meaning.column in PERIOD_PARTS else None


def _by_header(
    header: list[str], given: Columns, meaning_in: Callable[[str], Meaning | None], dataset: str
) -> dict[str, int]:
    # SQL only looks at a cell, which may go on serving the column that its header names.
    claimed = positions_in(t for t in given.values() if all(isinstance(p, str | int) for p in t))
    by_column: dict[str, list[tuple[int, Meaning]]] = {}
    for position, name in enumerate(header):
        meaning = meaning_in(name)
        if not meaning or meaning.column in given:
            continue
        # A cell that a template uses serves a second column only under that column's own name.
        if position not in claimed or fold(name) == fold(meaning.column):
            by_column.setdefault(meaning.column, []).append((position, meaning))
    is_placed = dataset == "failures" and {*by_column, *given} & {"asset_id", "km"}
    found = {}
    for column, candidates in by_column.items():
        surest = max(meaning.certainty for _, meaning in candidates)
        first, *others = (p for p, meaning in candidates if meaning.certainty == surest)
        if not others:
            found[column] = first
        elif not (is_placed and column in _LESSER_PLACES):
            choice = use_header(column, header[first])
            raise Refusal(
                f"both {quoted(header[first])} and {quoted(header[others[0]])} could be {column}. "
                f"Rename one{'' if header[first] == header[others[0]] else f', or {choice}'}."
            )
    return found


def _settle_by_content(
    dataset: str, header: list[str], given: Columns, found: dict[str, int], sample: Sample
) -> dict[str, str]:
    """Adds to `found` and takes from it. Gives a warning for each column that was in question."""
    notes = {}
    if dataset == "failures" and "count" in found:
        name = header[found["count"]]
        meaning = meaning_of(name, dataset)
        if (
            meaning
            and meaning.certainty < Certainty.OWN_NAME
            and is_no_count(sample(found["count"]))
        ):
            del found["count"]
            notes["count"] = _not_counted(name)
    taken = {*found.values(), *positions_in(given.values())}
    for position, name in enumerate(header):
        column = column_by_content(name, dataset)
        if not column or column in found or column in given or position in taken:
            continue
        is_dated = "failed_on" in found or "failed_on" in given
        match fits(column, sample(position), is_dated):
            case True:
                found[column] = position
                notes[column] = (
                    f"{quoted(name)} is read as {column}. To confirm it, "
                    f'{use_header(column, name)}; if it is not, {column} = "".'
                )
            case None:
                notes[column] = _not_counted(name)
    return notes


def _not_counted(name: str) -> str:
    return (
        f"{quoted(name)} does not look like a count of failures, so each row counts once. If it is "
        f'one, {use_header("count", name)}; if not, count = "".'
    )
