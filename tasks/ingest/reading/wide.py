"""Tables with a column for each year, quarter or month, which are read as a row for each cell."""

from dataclasses import dataclass

import polars as pl

from schemas.settings.reading import Source
from schemas.units import UNITS
from tasks.ingest.reading.cells import as_text, plain_text
from tasks.ingest.reading.grid import cell_name
from tasks.ingest.reading.headers import PLACEHOLDER, meaning_of
from tasks.ingest.reading.periods import Period, periods_in
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.templates import Template
from tasks.ingest.reading.vocabulary import fold, meanings, spellings
from tasks.ingest.workbooks.typed import TYPED

# What the cells hold, in each dataset that may come in this form.
VALUE_COLUMNS = {"tonnage": "gross_mt", "failures": "count", "mileage": "odometer_km"}
PERIOD_PARTS = ("year", "month", "quarter")
# The cells that turning the table adds lie before its first column.
VALUE = -1
_PART_POSITIONS = dict(zip(PERIOD_PARTS, (-2, -3, -4), strict=True))
_MOST_FALLS = 0.2


@dataclass(frozen=True)
class Wide:
    """`periods` go by position. `label` is what their headers say besides the period."""

    column: str
    periods: dict[int, Period]
    label: str

    def templates(self) -> dict[str, Template]:
        given = [p for p in PERIOD_PARTS if any(getattr(t, p) for t in self.periods.values())]
        return {self.column: (VALUE,)} | {part: (_PART_POSITIONS[part],) for part in given}

    def other_periods(self, header: list[str]) -> list[str]:
        """Headers such as "2024 (est.)", for a period that no column that is read has."""
        read = {period[:3] for period in self.periods.values()}
        others = periods_in(header).items()
        return [header[p] for p, t in others if t[:3] not in read and t.label != self.label]

    def turned(self, cells: pl.DataFrame) -> pl.DataFrame:
        """A row for each cell that is not blank, whose `item` is its position."""
        others = cells.drop(map(cell_name, self.periods))
        turned = []
        for position, period in self.periods.items():
            values = cells[cell_name(position)]
            added = {
                cell_name(_PART_POSITIONS[part]): pl.lit(getattr(period, part), pl.Int64)
                for part in PERIOD_PARTS
            }
            texts = as_text(values) + TYPED if values.dtype.is_float() else as_text(values)
            rows = others.with_columns(
                texts.alias(cell_name(VALUE)), item=pl.lit(position, pl.Int64), **added
            )
            turned.append(rows.filter(plain_text(values).is_not_null()))
        return pl.concat(turned).sort("line", "item")


def find_wide(dataset: str, header: list[str], source: Source) -> Wide | None:
    """The columns whose headers are a bare period, or name the dataset's value beside it."""
    if not (column := VALUE_COLUMNS.get(dataset)):
        return None
    periods = periods_in(header)
    if (chosen := starred_label(dataset, header, source)) is not None:
        periods = {p: t for p, t in periods.items() if fold(t.label) == fold(chosen)}
    else:
        periods = {p: t for p, t in periods.items() if _may_label(t.label, dataset)}
    # Beside its months or quarters, the column of a year is their total.
    for part in ("month", "quarter"):
        years = {period.year for period in periods.values() if getattr(period, part)}
        periods = {
            p: t
            for p, t in periods.items()
            if t.month or getattr(t, part) or not years & {t.year, None}
        }
    return Wide(column, periods, next(iter(periods.values())).label) if periods else None


def starred_label(dataset: str, header: list[str], source: Source) -> str | None:
    """MGT for the template "{MGT *}", in which the star stands for the period."""
    starred = PLACEHOLDER.fullmatch(source.columns.get(VALUE_COLUMNS.get(dataset, ""), ""))
    if starred and "*" in starred[1] and starred[1] not in header:
        return starred[1].replace("*", " ").strip(" _-/.,:")
    return None


def refuse_unclear(wide: Wide, header: list[str]) -> None:
    seen: dict[tuple[int | None, ...], int] = {}
    first = next(iter(wide.periods))
    for position, period in wide.periods.items():
        twin = seen.setdefault(period[:3], position)
        if twin != position or fold(period.label) != fold(wide.label):
            other = header[first if twin == position else twin]
            raise Refusal(
                f"the columns {quoted(other)} and {quoted(header[position])} may not hold one "
                f"series. Delete one, or {use_star(wide.column, period.label)}."
            )


def use_star(column: str, label: str) -> str:
    template = f"{label} *".strip()
    return setting(f'columns = {{ {column} = "{{{template}}}" }}')


def names_value(label: str, dataset: str) -> bool:
    """Whether "Tonnage" or "Defects" says what the cells hold."""
    meaning = meaning_of(label, dataset)
    is_own = meaning and meaning.column.removeprefix("annual_") == VALUE_COLUMNS[dataset]
    by_content = spellings("headers_by_content", dataset).get(VALUE_COLUMNS[dataset], ())
    return (
        bool(is_own)
        or fold(label) in by_content
        or meanings("datasets").get(fold(label)) == dataset
    )


def refuse_distances(readings: pl.DataFrame) -> None:
    """Km run in each month look like readings, but do not keep rising."""
    steps = readings.sort("read_on").select(pl.col("odometer_km").diff().over("line")).to_series()
    n_steps = steps.count()
    if n_steps and ((steps < 0).sum() > _MOST_FALLS * n_steps or not (steps > 0).any()):
        raise Refusal(
            "its figures do not rise from one period to the next, so they are no odometer "
            "readings. If they are the km run in each period, give their running totals."
        )


def _may_label(label: str, dataset: str) -> bool:
    unit = meanings("units").get(fold(label))
    return not label or unit in UNITS.get(VALUE_COLUMNS[dataset], ()) or names_value(label, dataset)
