"""Turns the values as the file gives them into the dataset's own: metric, placed and dated."""

import polars as pl

from schemas.inputs import DATASETS
from schemas.table import Rule
from schemas.units import UNITS
from tasks.ingest.reading.mapping import Mapping
from tasks.ingest.reading.places import LAST_PICKET, PICKETS, with_picket

_YEAR, _MONTH = pl.col("year"), pl.col("month")
_YEARS = (1850, 2200)
_PERIOD = pl.Schema(
    {"year": int, "month": int, "quarter": int, "period_start": pl.Date, "period_end": pl.Date}
)
# Failures are then spread from that day to the period's end.
_DAY_OF_A_PERIOD = {
    "failures": [pl.col("period_start").alias("failed_on")],
    "mileage": [pl.col("period_end").alias("read_on")],
}
# Statistics packages write a survivor as an interval without an end, or without a length.
_FAILED, _UPPER = pl.col("failed"), pl.col("usage_to")
_HAS_NO_END = _UPPER.eq_missing(float("inf"))
_SURVIVORS = [
    _FAILED & ~_HAS_NO_END,
    pl.when(~_HAS_NO_END & (_FAILED | (pl.col("usage") != _UPPER))).then(_UPPER),
]


def rules_before_deriving(mapping: Mapping, pickets_from_one: bool) -> list[Rule]:
    """Conditions on the columns that are not stored."""
    first, last = int(pickets_from_one), LAST_PICKET
    rules = [
        Rule(picket, f"must be from {first} to {last}", pl.col(picket).is_between(first, last))
        for picket, _ in PICKETS.values()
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
    """Those of the dataset, and those of a period if the rows have a part of one."""
    types = {column.name: column.type.dtype for column in DATASETS[dataset].columns}
    if "year" in rows or "month" in rows:
        types |= _PERIOD
    return rows.with_columns(pl.lit(None, t).alias(n) for n, t in types.items() if n not in rows)


def derive(rows: pl.DataFrame, mapping: Mapping, pickets_from_one: bool) -> pl.DataFrame:
    # Rounded, so that mile 5 is the very 8.04672 km at which a register has a section end.
    rows = rows.with_columns(
        (pl.col(name) * UNITS[name][unit]).round_sig_figs(13)
        for name, unit in mapping.units.items()
    )
    steps = [
        with_picket(km, pickets_from_one) for km, (picket, _) in PICKETS.items() if picket in rows
    ]
    if mapping.columns.keys() & {"year", "month"}:
        rows = rows.with_columns(_period())
        steps += _DAY_OF_A_PERIOD.get(mapping.dataset, [])
    if mapping.dataset == "life_data":
        steps += _SURVIVORS
    steps += [
        pl.col(column.name).fill_null(pl.lit(column.default, column.type.dtype))
        for column in DATASETS[mapping.dataset].columns
        if column.default is not None
    ]
    return rows.with_columns(steps)


def _period() -> list[pl.Expr]:
    quarter = pl.col("quarter")
    year = pl.when(_MONTH > 100).then(_MONTH // 100).otherwise(_YEAR).clip(1, 9999)
    first = pl.date(year, pl.coalesce(_MONTH % 100, 3 * quarter - 2, 1), 1)
    last = pl.date(year, pl.coalesce(_MONTH % 100, 3 * quarter, 12), 1).dt.month_end()
    start, end = pl.col("period_start"), pl.col("period_end")
    # Half a period from the dates and half from the year would be neither.
    has_no_dates = start.is_null() & end.is_null()
    return [
        pl.when(has_no_dates).then(first).otherwise(start).alias("period_start"),
        pl.when(has_no_dates).then(last).otherwise(end).alias("period_end"),
    ]
