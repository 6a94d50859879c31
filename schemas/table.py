"""A table is declared once; its validation, DDL, comments and dictionary all come from that."""

from dataclasses import dataclass, replace
from enum import Enum

import polars as pl


class Type(Enum):
    TEXT = "VARCHAR"
    NUMBER = "DOUBLE PRECISION"
    INTEGER = "BIGINT"
    BOOLEAN = "BOOLEAN"
    DATE = "DATE"
    TIMESTAMP = "TIMESTAMP"
    NUMBERS = "DOUBLE PRECISION[]"

    @property
    def dtype(self) -> pl.DataType:
        return _DTYPES[self]


TEXT, NUMBER, INTEGER, BOOLEAN, DATE, TIMESTAMP, NUMBERS = Type
_DTYPES: dict[Type, pl.DataType] = {
    TEXT: pl.String(),
    NUMBER: pl.Float64(),
    INTEGER: pl.Int64(),
    BOOLEAN: pl.Boolean(),
    DATE: pl.Date(),
    TIMESTAMP: pl.Datetime("us"),
    NUMBERS: pl.List(pl.Float64),
}


@dataclass(frozen=True)
class Rule:
    """A condition on a row. It passes where `holds` is true or null."""

    column: str
    reason: str
    holds: pl.Expr


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    comment: str
    required: bool = False
    default: float | None = None
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    one_of: tuple[str, ...] = ()
    is_stored: bool = True

    NOT_FINITE = "is not a finite number"

    def rules(self) -> list[Rule]:
        value = pl.col(self.name)
        conditions = []
        if self.required:
            conditions.append(("is empty", value.is_not_null()))
        if self.type is NUMBER:
            conditions.append((self.NOT_FINITE, value.is_finite()))
        if self.above is not None:
            conditions.append((f"must be above {self.above:g}", value > self.above))
        if self.at_least is not None:
            conditions.append((f"must be at least {self.at_least:g}", value >= self.at_least))
        if self.at_most is not None:
            conditions.append((f"must be at most {self.at_most:g}", value <= self.at_most))
        if self.one_of:
            choices = ", ".join(self.one_of)
            conditions.append((f"must be one of: {choices}", value.is_in(list(self.one_of))))
        return [Rule(self.name, reason, holds) for reason, holds in conditions]


@dataclass(frozen=True)
class Table:
    """`comment` says what one row is.

    `either` lists groups of columns, of which an input file must have at least one whole.
    """

    schema: str
    name: str
    comment: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    either: tuple[tuple[str, ...], ...] = ()
    row_rules: tuple[Rule, ...] = ()

    @property
    def full_name(self) -> str:
        return f"{self.schema}.{self.name}"

    @property
    def stored_columns(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.is_stored)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.stored_columns]

    @property
    def dtypes(self) -> dict[str, pl.DataType]:
        return {column.name: column.type.dtype for column in self.stored_columns}

    def rules(self) -> list[Rule]:
        of_columns = [rule for column in self.stored_columns for rule in column.rules()]
        return [*of_columns, *self.row_rules]

    def ddl(self, catalog: str | None = None) -> str:
        """CREATE TABLE with its comments, in SQL that DuckDB and PostgreSQL both take."""
        name = f"{catalog}.{self.full_name}" if catalog else self.full_name
        columns = ",\n".join(
            f'    "{column.name}" {column.type.value}' for column in self.stored_columns
        )
        statements = [
            f"CREATE TABLE {name} (\n{columns}\n)",
            f"COMMENT ON TABLE {name} IS {literal(self.comment)}",
            *(
                f'COMMENT ON COLUMN {name}."{column.name}" IS {literal(column.comment)}'
                for column in self.stored_columns
            ),
        ]
        return ";\n".join(statements) + ";"


def literal(text: object) -> str:
    """Quote text for the few SQL statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


RUN_ID = Column("run_id", TEXT, "The run that wrote this row.", required=True)
AS_OF = Column("as_of", DATE, "The last day that the run counted as observed.", required=True)


def not_above(column: str, limit: str) -> Rule:
    return Rule(column, f"must not be above {limit}", pl.col(column) <= pl.col(limit))


def mart(
    name: str, comment: str, key: tuple[str, ...], *columns: Column, rules: tuple[Rule, ...] = ()
) -> Table:
    """A result table. Every one ends with the run and its day."""
    table = frame(name, comment, key, *columns, RUN_ID, AS_OF, rules=rules)
    return replace(table, schema="marts")


def frame(
    name: str, comment: str, key: tuple[str, ...], *columns: Column, rules: tuple[Rule, ...] = ()
) -> Table:
    """A table that a step hands on in memory. No `_lo` column may be above its `_hi`."""
    names = [column.name for column in columns]
    pairs = [(low, low.replace("_lo", "_hi")) for low in names if "lo" in low.split("_")]
    bounds = [not_above(low, high) for low, high in pairs if high in names]
    return Table("frames", name, comment, columns, key, row_rules=(*bounds, *rules))
