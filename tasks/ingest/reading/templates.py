"""How a [[sources]] entry makes a column of the file's cells: by a template, or by SQL."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from schemas.settings.row_sql import FaultyExpression, evaluate, names_in
from tasks.ingest.reading.cells import SPREADSHEET_ERROR, as_typed, as_written, plain_text
from tasks.ingest.reading.grid import cell_name
from tasks.ingest.reading.headers import PLACEHOLDER
from tasks.ingest.reading.refusal import Refusal, list_headers, quoted
from tasks.ingest.reading.vocabulary import fold


@dataclass(frozen=True)
class Expression:
    """`positions` are those of the file's columns, by the names that `text` gives them."""

    setting: str
    text: str
    positions: dict[str, int]

    def values(self, cells: pl.DataFrame) -> pl.Series:
        """A blank cell is NULL."""
        return as_typed(self._on(cells, is_blank_null=True).to_arrow())

    def holds(self, cells: pl.DataFrame) -> pl.Series:
        """Where a NULL leaves it open, a blank is '', so that STATE <> 'void' keeps blanks."""
        holds = self._on(cells, is_blank_null=True)
        if holds.has_nulls():
            is_open = holds.is_null()
            try:
                holds.scatter(is_open.arg_true(), self._on(cells.filter(is_open), False))
            except Refusal:
                # CAST takes a NULL, but not ''.
                return holds.fill_null(False)
        return holds.fill_null(False)

    def _on(self, cells: pl.DataFrame, is_blank_null: bool) -> pl.Series:
        text_of = plain_text if is_blank_null else lambda column: as_written(column).fill_null("")
        named = {name: text_of(cells[cell_name(p)]) for name, p in self.positions.items()}
        try:
            # The lines give a constant its length.
            return evaluate(self.text, pl.DataFrame({" ": cells["line"], **named}))
        except FaultyExpression as fault:
            raise _faulty(self.setting, self.text, fault) from None


# Constant texts and the positions of the cells between them, or one expression.
Template = tuple[str | int | Expression, ...]


def parse_template(text: str, header: list[str]) -> Template:
    parts = enumerate(PLACEHOLDER.split(text))
    return tuple(position_of(part, header) if n % 2 else part for n, part in parts if part)


def parse_expression(setting: str, text: str, header: list[str]) -> Expression:
    """Its names fit the headers as those of a template do, whatever their case and spaces."""
    folded = set(map(fold, header))
    positions = {name: position_of(name, header) for name in names_in(text) if fold(name) in folded}
    try:
        evaluate(text, pl.DataFrame(schema=dict.fromkeys(positions, pl.String)))
    except FaultyExpression as fault:
        if fault.unknown:
            raise _absent(f"{setting} in its [[sources]] entry", fault.unknown, header) from None
        raise _faulty(setting, text, fault) from None
    return Expression(setting, text, positions)


def position_of(name: str, header: list[str]) -> int:
    positions = [n for n, text in enumerate(header) if text == name] or [
        n for n, text in enumerate(header) if fold(text) == fold(name)
    ]
    if len(positions) > 1:
        raise Refusal(f"it has {len(positions)} columns called {quoted(name)}. Rename all but one.")
    if not positions:
        raise _absent("its [[sources]] entry", name, header)
    return positions[0]


def positions_in(templates: Iterable[Template]) -> set[int]:
    found: set[int] = set()
    for part in (part for parts in templates for part in parts):
        if not isinstance(part, str):
            found.update([part] if isinstance(part, int) else part.positions.values())
    return found


def filled(template: Template, cells: pl.DataFrame) -> pl.Series:
    """A template with an empty cell in it is empty as a whole."""
    match template:
        case (Expression() as expression,):
            return expression.values(cells)
        case (int() as position,):
            return cells[cell_name(position)]
    pieces = [
        plain_text(cells[cell_name(p)]) if isinstance(p, int) else pl.lit(p) for p in template
    ]
    errors = [
        p.set(~p.str.contains(SPREADSHEET_ERROR).fill_null(False), None)
        for p in pieces
        if isinstance(p, pl.Series)
    ]
    return cells.with_columns(filled=pl.coalesce(*errors, pl.concat_str(pieces)))["filled"]


def _absent(setting: str, name: str, header: list[str]) -> Refusal:
    near = difflib.get_close_matches(name, header, n=1)
    return Refusal(
        f"{setting} names the column {quoted(name)}, which it does not have. "
        + (f"Did you mean {quoted(near[0])}?" if near else f"It has {list_headers(header)}.")
    )


def _faulty(setting: str, text: str, fault: FaultyExpression) -> Refusal:
    cause = quoted(fault, 300)[1:-1]
    return Refusal(f"{setting} = {quoted(text)} in its [[sources]] entry fails: {cause}.")
