"""Settings for reading input files."""

import codecs
import difflib
from collections.abc import Collection
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from schemas.inputs import DATASETS
from schemas.settings.row_sql import check_expression
from schemas.settings.section import Section
from schemas.table import BOOLEAN, TEXT
from schemas.units import UNITS

_AUXILIARY = {"picket", "picket_from", "picket_to", "year", "month", "quarter"}


def _gives_a_value(text: str) -> str:
    check_expression(text, is_condition=False)
    return text


class Source(Section):
    """How to read files that are not in railcast's own columns. The first entry that fits a file
    or a sheet applies."""

    files: str = Field(min_length=1)
    """Pattern for the files' names or their paths within the inbox, in any case."""
    dataset: str | None = None
    """The dataset that they hold. Unset: from the name or the headers."""
    columns: dict[str, str] = Field(default={})
    """A template for each column, such as "{LINE}-{TRACK}", "{MILEPOST}" or a constant. Columns
    not listed are found by their headers; "" leaves a column empty."""
    sql: dict[str, Annotated[str, AfterValidator(_gives_a_value)]] = Field(default={})
    """An SQL expression for a column that a template cannot give, over the file's cells as text,
    such as station = "split_part(PLACES, ',', 1)"."""
    keep: dict[str, tuple[str, ...]] = Field(default={})
    """Load only the rows that have one of these values in each of these columns of the file."""
    where: str | None = None
    """Load only the rows for which this SQL is true, such as "CAUSE LIKE 'T2%'"."""
    units: dict[str, str] = Field(default={})
    """The unit of a column, such as km = "mile", gross_mt = "tonne" or axle_load_t = "kN"."""
    values: dict[str, dict[str, str]] = Field(default={})
    """The railway's own words in a text column, such as found_by = { UT = "inspection" }."""
    sheet: str | None = None
    """The sheet of a workbook. Unset: each visible sheet that holds a dataset."""
    encoding: str | None = None
    """Such as "cp1251". Unset: detected."""
    separator: str | None = Field(default=None, min_length=1, max_length=1)
    """Such as ";". Unset: detected."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, which settles what 1,234 means. Unset: detected."""
    date_format: str | None = None
    """Such as "%d/%m/%Y", which settles what 01/02/2024 means. Unset: detected."""
    combine: Literal["newest", "sum"] = "newest"
    """Whether tonnage rows for one place and day replace each other or are added."""
    mode: Literal["guarded", "append", "replace"] = "guarded"
    """What a changed file does to its earlier version. guarded replaces it unless over half of
    its rows would be dropped; append keeps them; replace drops them."""

    @field_validator("dataset")
    @classmethod
    def _is_a_dataset(cls, name: str | None) -> str | None:
        if name is not None:
            _require(name, DATASETS, "a dataset")
        return name

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            return name and b"    ".decode(name, "replace") and codecs.lookup(name).name
        except (LookupError, ValueError):
            raise ValueError('not an encoding; try "utf-8" or "cp1251"') from None

    @field_validator("separator")
    @classmethod
    def _can_separate(cls, mark: str | None) -> str | None:
        if mark is not None and (mark in '"\r\n\0' or not mark.isascii()):
            raise ValueError('cannot separate columns; try ";", "," or "\\t"')
        return mark

    @field_validator("date_format")
    @classmethod
    def _names_a_year(cls, pattern: str | None) -> str | None:
        if pattern is not None and "%y" not in pattern.lower():
            raise ValueError('has no year; write it like "%d/%m/%Y"')
        return pattern

    @field_validator("where")
    @classmethod
    def _is_a_condition(cls, text: str | None) -> str | None:
        if text is not None:
            check_expression(text, is_condition=True)
        return text

    @field_validator("keep", mode="before")
    @classmethod
    def _as_lists_of_text(cls, keep: object) -> object:
        if not isinstance(keep, dict):
            return keep
        lists = {k: v if isinstance(v, list | tuple) else [v] for k, v in keep.items()}
        return {name: [str(value) for value in values] for name, values in lists.items()}

    @field_validator("columns", mode="before")
    @classmethod
    def _constants_as_text(cls, columns: object) -> object:
        if not isinstance(columns, dict):
            return columns
        return {k: v if isinstance(v, list | dict) else str(v) for k, v in columns.items()}

    @model_validator(mode="after")
    def _names_known_columns(self) -> Self:
        tables = [DATASETS[self.dataset]] if self.dataset else DATASETS.values()
        known = {column.name for table in tables for column in table.columns}
        for name, template in self.columns.items():
            if template.count("{") != template.count("}"):
                raise ValueError(f'the braces in {name} = "{template}" do not pair up')
            if name in self.sql:
                raise ValueError(f"{name} is in both columns and sql; keep one")
        for name in (*self.columns, *self.sql):
            # An asset may have columns of the railway's own.
            if self.dataset != "assets":
                _require(name, known | _AUXILIARY, f"a column of {self.dataset or 'any dataset'}")
        worded = {c.name for table in tables for c in table.columns if c.type in (TEXT, BOOLEAN)}
        for name in self.values:
            _require(name, worded, "a column of words")
        for name, unit in self.units.items():
            _require(name, known & UNITS.keys(), "a column with a choice of units")
            _require(unit, UNITS[name], f"a unit of {name}")
        return self


class ReadingSettings(Section):
    """Reading input files."""

    pickets_count_from_one: bool = True
    """Where a place is a kilometre and a picket: km 346, picket 5 is 345.4 to 345.5. If false,
    it is 346.5 to 346.6. As in the defect journals of 1520 mm railways."""
    max_file_mb: int = Field(default=20_000, ge=1)
    """Largest text or Parquet file, also once unpacked, in MB. Assumed."""
    max_json_mb: int = Field(default=50, ge=1)
    """Largest JSON array, in MB: it is read whole, unlike JSON Lines. Assumed."""
    max_workbook_mb: int = Field(default=500, ge=1)
    """Largest workbook once unpacked, in MB: a workbook is read whole. Assumed."""


def _require(name: str, known: Collection[str], kind: str) -> None:
    if name in known:
        return
    near = difflib.get_close_matches(name, known, n=1)
    advice = f'did you mean "{near[0]}"?' if near else f"use one of: {', '.join(sorted(known))}"
    raise ValueError(f'"{name}" is not {kind}; {advice}')
