"""Where a query's last pull ended."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

_PARSERS: dict[str, Callable[[str], object]] = {
    "int": int,
    "float": float,
    "Decimal": Decimal,
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
    "bytes": bytes.fromhex,
}


@dataclass(frozen=True)
class Position:
    """How far a cursor has come.

    Attributes:
        kind: The name of the last value's type, so that the database gets back what it gave.
        last_value: The cursor's highest value, as text.
        repeated: How many there are, by digest, of the rows that the next reply will repeat:
            those with the last value, or with none.
        n_rows: All the rows that the query had.
        columns: A digest of its columns' names and types.
    """

    kind: str
    last_value: str
    repeated: dict[str, int]
    n_rows: int
    columns: str

    @property
    def value(self) -> Any:
        return _PARSERS.get(self.kind, str)(self.last_value)


@dataclass(frozen=True)
class Bookmark:
    """What the rows in the store were pulled with, and where the next pull starts.

    Attributes:
        meaning: A digest of the query and its mapping.
        settings: A digest of those, and of all else that makes a pull start afresh.
        appends: Whether the store may hold rows that the source has since dropped.
        whole_on: The day of the last whole pull.
        last_line: The number of the last row taken.
    """

    meaning: str
    settings: str
    appends: bool
    whole_on: str
    last_line: int
    position: Position | None

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> "Bookmark":
        values = json.loads(text)
        return cls(**values | {"position": values["position"] and Position(**values["position"])})
