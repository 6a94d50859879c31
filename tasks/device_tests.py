"""What the parts lists tell the steps that give advice."""

from dataclasses import dataclass

import polars as pl

from schemas.frames.device_tests import DEVICE_TESTS
from schemas.table import Table


@dataclass(frozen=True)
class DeviceTests:
    rows: pl.DataFrame

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        return [(DEVICE_TESTS, self.rows)]
