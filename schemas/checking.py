"""Holds rows to their table's declaration, with pandera."""

import polars as pl

from schemas.errors import CheckFailed
from schemas.table import NUMBER, Column, Rule, Table

Breach = tuple[Rule, pl.Series]

_ROWS_SHOWN = 3
_REMEDY = "This is a fault in railcast: please report it. The last published results stand."


def breaches(table: Table, rows: pl.DataFrame, rules: list[Rule]) -> list[Breach]:
    """Each rule that is broken, in the order given, with a mask of the rows that break it."""
    holds = [rule.holds.fill_null(True) for rule in rules]
    # A check costs a millisecond on any frame, so only the rows that fail are tried rule by rule.
    is_bad = _failing(table, rows, [pl.all_horizontal(True, *holds)]).get(0)
    if is_bad is None:
        return []
    places = is_bad.arg_true()
    return [
        (rules[number], is_bad.clone().scatter(places, breaks_it))
        for number, breaks_it in sorted(_failing(table, rows.filter(is_bad), holds).items())
    ]


def _failing(table: Table, rows: pl.DataFrame, conditions: list[pl.Expr]) -> dict[int, pl.Series]:
    """The rows that pandera finds to fail each condition, by its number, where any do."""
    # Not at the top: most commands never validate, and the import takes half a second.
    import pandera.polars as pa
    from pandera.errors import SchemaErrors

    def check(number: int, holds: pl.Expr) -> pa.Check:
        return pa.Check(
            lambda data: data.lazyframe.select(holds),
            name=str(number),
            ignore_na=False,
            n_failure_cases=1,
        )

    columns = {name: pa.Column(dtype, nullable=True) for name, dtype in table.dtypes.items()}
    checks = [check(number, holds) for number, holds in enumerate(conditions)]
    try:
        pa.DataFrameSchema(columns, checks, name=table.full_name).validate(rows, lazy=True)
    except SchemaErrors as errors:
        if misshapen := [str(e) for e in errors.schema_errors if e.check_output is None]:
            raise CheckFailed(f"{table.full_name}: {misshapen[0]}. {_REMEDY}") from None
        return {int(e.check.name): ~e.check_output.to_series() for e in errors.schema_errors}
    return {}


def checked(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """What a step made, as it is stored: NaN, infinity and absent columns are NULL."""
    if unknown := sorted(set(rows.columns) - set(table.names)):
        raise CheckFailed(f"{table.full_name} has no column {', '.join(unknown)}. {_REMEDY}")
    if rows.is_empty():
        return pl.DataFrame(schema=table.dtypes)
    rows = pl.DataFrame([_as_stored(column, rows) for column in table.stored_columns])
    rules = [rule for rule in table.rules() if rule.reason != Column.NOT_FINITE]
    # Hashing is ten times as fast, and keys with different hashes cannot be equal.
    if table.key and rows.select(table.key).hash_rows().n_unique() < len(rows):
        is_unique = pl.struct(table.key).is_unique()
        rules.append(Rule(table.key[0], f"repeats the key ({', '.join(table.key)})", is_unique))
    if found := breaches(table, rows, rules):
        faults = " ".join(_describe(table, rule, rows.filter(is_bad)) for rule, is_bad in found)
        raise CheckFailed(f"{table.full_name} failed its check. {faults} {_REMEDY}")
    return rows


def _as_stored(column: Column, rows: pl.DataFrame) -> pl.Series:
    """Converts only where nothing is lost, so that a wrong type is left for pandera to find."""
    wanted = column.type.dtype
    values = rows.get_column(column.name, default=None)
    if values is None or values.null_count() == len(values):
        return pl.Series(column.name, dtype=wanted).extend_constant(None, len(rows))
    if values.dtype.is_float() and not (is_finite := values.is_finite()).all():
        values = values.set(~is_finite.fill_null(False), None)
    if wanted.is_numeric() and values.dtype.is_numeric():
        converted = values.cast(wanted, strict=False)
        return converted if column.type is NUMBER or converted.eq_missing(values).all() else values
    return values.cast(wanted) if values.dtype in (pl.Enum, pl.Categorical) else values


def _describe(table: Table, rule: Rule, bad: pl.DataFrame) -> str:
    shown = bad.select(*dict.fromkeys((*table.key, rule.column))).head(_ROWS_SHOWN)
    rows = (", ".join(f"{n} = {v}" for n, v in row.items()) for row in shown.iter_rows(named=True))
    return f"{rule.column} {rule.reason} in {len(bad):,} of its rows: {'; '.join(rows)}."
