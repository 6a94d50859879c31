"""A synthetic line of ten sections, whose systems give new and corrected rows each day."""

import random
import sqlite3
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

FIRST_NIGHT = date(2025, 1, 1)

_SECTIONS = 10
_SETTINGS = """
[[sources]]
name = "eam"
url = "sqlite:///eam.db"
query = "SELECT * FROM defects"
cursor = "changed_at"
dataset = "failures"
retry_after_seconds = []

[forecast]
backtest_years = 0
"""


class Railway:
    """The inbox is a link to `share`, as to a network drive. `database` is the asset system."""

    def __init__(self, root: Path, rng: random.Random) -> None:
        self.root, self.share, self.database = root, root.with_name("share"), root / "eam.db"
        self._rng = rng
        self._failures: dict[str, tuple[str, date]] = {}
        self._tonnage: dict[date, float] = {}
        root.mkdir()
        self.share.mkdir()
        (root / "inbox").symlink_to(self.share)
        (root / "railcast.toml").write_text(_SETTINGS)
        (self.share / "assets.synthetic.csv").write_text(
            "asset_id,asset_type,design,station,track_id,km_from,km_to,installed_on\n"
            + "".join(
                f"R{n},rail,R65,S{n // 5},T,{n},{n + 1},2020-01-01\n" for n in range(_SECTIONS)
            )
        )
        self._execute(
            "CREATE TABLE defects (failure_id PRIMARY KEY, asset_id, failed_on, changed_at)"
        )
        eve = FIRST_NIGHT - timedelta(days=1)
        self._give_tonnage(date(2020, 1, 1), eve, 100.0)
        for _ in range(40):
            self._log(self._new_id(), eve - timedelta(days=rng.randrange(1700)), changed=eve)

    def add_day(self, day: date) -> None:
        rng, eve = self._rng, day - timedelta(days=1)
        self._give_tonnage(day, day, round(rng.uniform(0.04, 0.07), 4))
        if rng.random() < 0.2 and eve >= FIRST_NIGHT:
            self._give_tonnage(eve, eve, round(rng.uniform(0.04, 0.07), 4))
        # A late row, with the value that last night's cursor may have stopped at.
        if rng.random() < 0.3:
            self._log(self._new_id(), eve, changed=eve)
        if rng.random() < 0.3:
            corrected = rng.choice(sorted(self._failures))
            self._log(corrected, self._failures[corrected][1], changed=day)
        for _ in range(rng.randrange(3)):
            self._log(self._new_id(), day, changed=day)

    def rows(self) -> list[tuple[object, ...]]:
        """Each failure and each period's tonnage, as last given."""
        return [*((name, *rest) for name, rest in self._failures.items()), *self._tonnage.items()]

    def _give_tonnage(self, start: date, end: date, gross_mt: float) -> None:
        self._tonnage[start] = gross_mt
        (self.share / f"tonnage_{start}.synthetic.csv").write_text(
            f"track_id,period_start,period_end,gross_mt\nT,{start},{end},{gross_mt:.4f}\n"
        )

    def _new_id(self) -> str:
        return f"F{len(self._failures)}"

    def _log(self, failure_id: str, failed_on: date, changed: date) -> None:
        asset_id = f"R{self._rng.randrange(_SECTIONS)}"
        self._failures[failure_id] = (asset_id, failed_on)
        cells = (failure_id, asset_id, str(failed_on), str(changed))
        self._execute("INSERT OR REPLACE INTO defects VALUES (?, ?, ?, ?)", *cells)

    def _execute(self, sql: str, *values: str) -> None:
        with closing(sqlite3.connect(self.database)) as database, database:
            database.execute(sql, values)
