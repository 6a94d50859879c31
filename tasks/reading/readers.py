"""Gives each column its reader, and settles what a first reading of the table left open."""

from schemas.inputs import DATASETS
from schemas.settings.reading import Source
from schemas.table import DATE, INTEGER, NUMBER
from schemas.units import UNITS
from tasks.reading.dates import Dates, Months, settle_orders
from tasks.reading.grid import Grid
from tasks.reading.mapping import Mapping
from tasks.reading.numbers import Numbers, WholeNumbers, settle_marks
from tasks.reading.reader import ColumnReader
from tasks.reading.texts import AssetTypes, DefectCodes, Designs, Flags, Texts, Words

_TEXT_READERS = {
    "asset_type": AssetTypes,
    "defect_code": DefectCodes,
    "design": Designs,
    "failed": Flags,
    "found_by": Words,
}
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Readers:
    def __init__(self, mapping: Mapping, source: Source, grid: Grid) -> None:
        self._source, self._grid = source, grid
        self._doubts: list[tuple[int, str]] = []
        self.by_column = {name: self._reader(name, mapping) for name in mapping.columns}
        self._dates = [r for r in self.by_column.values() if isinstance(r, Dates)]
        self._numbers = [r for r in self.by_column.values() if isinstance(r, Numbers)]

    def settle(self) -> bool:
        """Whether the table must be read again, now that all of it has been seen."""
        marks_changed = False
        if not self._source.decimal:
            marks_changed, self._doubts = settle_marks(self._numbers, self._grid.separator)
        return settle_orders(self._dates) or marks_changed

    def warnings(self) -> list[tuple[int, str]]:
        return self._doubts + [w for reader in self.by_column.values() for w in reader.warnings()]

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
        column = next((c for c in DATASETS[mapping.dataset].columns if c.name == name), None)
        reader: ColumnReader
        if name == "month":
            reader = Months(name)
        elif column is None or column.type is INTEGER:
            reader = WholeNumbers(name, None, source.decimal)
        elif column.type is NUMBER:
            unit = mapping.units.get(name) or next(iter(UNITS.get(name, ())), None)
            reader = Numbers(name, unit, source.decimal)
        elif column.type is DATE:
            reader = Dates(name, source.date_format, self._grid.counts_days_from_1904)
        else:
            reader = _TEXT_READERS.get(name, Texts)(name, source.values.get(name, {}))
        reader.takes_dashes = name not in ("axles", "count")
        return reader
