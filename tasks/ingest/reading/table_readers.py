"""Gives each column its reader, and settles what a first reading of the table left open."""

from schemas.inputs import DATASETS
from schemas.settings.reading import Source
from schemas.table import DATE, INTEGER, NUMBER
from schemas.units import UNITS
from tasks.ingest.reading.column_reader import ColumnReader
from tasks.ingest.reading.dates import Dates, Months, Quarters, settle_orders
from tasks.ingest.reading.grid import Grid
from tasks.ingest.reading.mapping import Mapping
from tasks.ingest.reading.numbers import (
    Numbers,
    Shares,
    UpperBounds,
    WholeNumbers,
    Years,
    settle_marks,
)
from tasks.ingest.reading.places import PICKETS, Places
from tasks.ingest.reading.texts import (
    AssetTypes,
    DefectCodes,
    Designs,
    Flags,
    FoundBy,
    Methods,
    Texts,
)

_TEXT_READERS = {
    "asset_type": AssetTypes,
    "defect_code": DefectCodes,
    "design": Designs,
    "failed": Flags,
    "found_by": FoundBy,
    "is_planned": Flags,
    "method": Methods,
}
_NUMBER_READERS = {"traffic_share": Shares, "usage_to": UpperBounds, "year": Years}
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class TableReaders:
    def __init__(self, mapping: Mapping, source: Source, grid: Grid, from_one: bool) -> None:
        self.pickets_from_one = from_one
        self._source, self._grid = source, grid
        self.by_column = {name: self._reader(name, mapping) for name in mapping.columns}
        self._dates = [r for r in self.by_column.values() if isinstance(r, Dates)]
        self._numbers = [r for r in self.by_column.values() if isinstance(r, Numbers)]

    def settle(self) -> bool:
        """Whether the table must be read again, now that all of it has been seen."""
        open_numbers = [] if self._source.decimal else self._numbers
        marks_changed = settle_marks(open_numbers, self._grid.separator)
        return settle_orders(self._dates) or marks_changed

    def warnings(self) -> list[tuple[int, str]]:
        return [w for reader in self.by_column.values() for w in reader.warnings()]

    def conventions(self) -> list[str]:
        found = [f"{r.name} {_ORDERS[r.order]}" for r in self._dates if "open" in r.seen]
        if any("decimal," in reader.seen for reader in self._numbers):
            found.append("decimal commas")
        for reader in self._numbers:
            marks = [mark for mark in sorted(reader.thousands) if f"open{mark}" in reader.seen]
            found += [f'{reader.name} with "{mark}" for thousands' for mark in marks]
        return found

    def _reader(self, name: str, mapping: Mapping) -> ColumnReader:
        source = self._source
        types = {column.name: column.type for column in DATASETS[mapping.dataset].columns}
        kind = types.get(name, INTEGER)
        if name == "month":
            return Months(name)
        if name == "quarter":
            return Quarters(name)
        if kind is DATE:
            return Dates(name, source.date_format, self._grid.counts_days_from_1904)
        if name in PICKETS:
            return Places(
                name, mapping.units.get(name, "km"), source.decimal, self.pickets_from_one
            )
        if kind in (NUMBER, INTEGER):
            unit = mapping.units.get(name) or next(iter(UNITS.get(name, ())), None)
            usual = Numbers if kind is NUMBER else WholeNumbers
            return _NUMBER_READERS.get(name, usual)(name, unit, source.decimal)
        return _TEXT_READERS.get(name, Texts)(name, source.values.get(name, {}))
