"""Turns the values as the file gives them into the dataset's own: metric, placed and dated."""

import polars as pl

from schemas.inputs import DATASETS
from schemas.table import Rule
from schemas.units import UNITS
from tasks.reading.mapping import Mapping

# Where within its picket a place lies, in twentieths of a kilometre.
_PICKETS = {"km": ("picket", 1), "km_from": ("picket_from", 0), "km_to": ("picket_to", 2)}
_YEAR, _MONTH = pl.col("year"), pl.col("month")
_YEARS = (1850, 2200)


def rules_before_deriving(mapping: Mapping, pickets_from_one: bool) -> list[Rule]:
    """Conditions on the columns that are not stored."""
    first = int(pickets_from_one)
    rules = [
        Rule(picket, f"must be from {first} to 10", pl.col(picket).is_between(first, 10))
        for picket, _ in _PICKETS.values()
    ]
    rules += [
        Rule("year", "is not between {} and {}".format(*_YEARS), _YEAR.is_between(*_YEARS)),
        Rule("month", "is not in the row's year", (_MONTH < 100) | (_MONTH // 100 == _YEAR)),
    ]
    if "period_start" not in mapping.columns:
        has_year = _YEAR.is_not_null() | (_MONTH > 100)
        rules.append(Rule("month", "has no year", has_year | _MONTH.is_null()))
    return [rule for rule in rules if rule.column in mapping.columns]


def with_all_columns(rows: pl.DataFrame, dataset: str) -> pl.DataFrame:
    absent = [column for column in DATASETS[dataset].columns if column.name not in rows.columns]
    return rows.with_columns(pl.lit(None, c.type.dtype).alias(c.name) for c in absent)


def derive(rows: pl.DataFrame, mapping: Mapping, pickets_from_one: bool) -> pl.DataFrame:
    # Rounded, so that mile 5 is the very 8.04672 km at which a register has a section end.
    rows = rows.with_columns(
        (pl.col(name) * UNITS[name][unit]).round_sig_figs(13)
        for name, unit in mapping.units.items()
    )
    steps = [
        _placed(km, pickets_from_one) for km, (picket, _) in _PICKETS.items() if picket in rows
    ]
    if mapping.columns.keys() & {"year", "month"}:
        steps += _period()
    steps += [
        pl.col(column.name).fill_null(column.type.dtype.to_python()(column.default))
        for column in DATASETS[mapping.dataset].columns
        if column.default is not None
    ]
    return rows.with_columns(steps)


def _placed(name: str, from_one: bool) -> pl.Expr:
    """A whole kilometre without its picket is taken as a whole; a fraction is a place already."""
    picket, twentieths = _PICKETS[name]
    km, first = pl.col(name), int(from_one)
    within = (2 * (pl.col(picket) - first) + twentieths).fill_null(10 * twentieths)
    placed = ((20 * (km - first) + within) / 20).round(2)
    return pl.when(km == km.floor()).then(placed).otherwise(km).alias(name)


def _period() -> list[pl.Expr]:
    year = pl.when(_MONTH > 100).then(_MONTH // 100).otherwise(_YEAR).clip(1, 9999)
    first = pl.date(year, (_MONTH % 100).fill_null(1), 1)
    last = pl.date(year, (_MONTH % 100).fill_null(12), 1).dt.month_end()
    start, end = pl.col("period_start"), pl.col("period_end")
    # Half a period from the dates and half from the year would be neither.
    has_no_dates = start.is_null() & end.is_null()
    return [
        pl.when(has_no_dates).then(first).otherwise(start).alias("period_start"),
        pl.when(has_no_dates).then(last).otherwise(end).alias("period_end"),
    ]
