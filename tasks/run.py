"""What every step is given: the workspace, its settings and store, and the day."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, Protocol, TypeVar

import polars as pl

from schemas.checking import checked
from schemas.findings import FINDINGS
from schemas.settings import Settings
from schemas.table import Table
from warehouse.access import Undeclared
from warehouse.database import Database
from warehouse.workspace import Workspace
from warehouse.write_behind import WriteBehind

Item = TypeVar("Item")
Result = TypeVar("Result")
Severity = Literal["serious", "warning", "info"]


class Spread(Protocol):
    """Maps a function over items, in order: in threads, or on a cluster."""

    def __call__(
        self, function: Callable[[Item], Result], items: Iterable[Item], /
    ) -> Iterable[Result]: ...


@dataclass(frozen=True)
class Finding:
    """A row of ops.data_quality."""

    check_name: str
    severity: Severity
    subject: str | None
    message: str
    affected: int | None = None


@dataclass(frozen=True)
class Run:
    workspace: Workspace
    settings: Settings
    store: Database
    writer: WriteBehind
    as_of: date
    run_id: str
    say: Callable[[str], None]
    spread: Spread = map
    findings: list[Finding] = field(default_factory=list)
    # The result tables that the current step has declared, and not yet written.
    unwritten: set[str] = field(default_factory=set)

    def write(self, table: Table, rows: pl.DataFrame) -> None:
        """Check a result table, and write it whole, stamped with this run."""
        if table.full_name not in self.unwritten:
            raise Undeclared(f"{table.full_name} is written twice, or without being declared.")
        self.unwritten.remove(table.full_name)
        stamped = rows.with_columns(run_id=pl.lit(self.run_id), as_of=self.as_of)
        self.writer.insert(table, checked(table, stamped.head(len(rows))))

    def flag(
        self,
        check_name: str,
        severity: Severity,
        subject: str | None,
        message: str,
        affected: int | None = None,
    ) -> None:
        if check_name not in FINDINGS:
            raise Undeclared(f"The finding {check_name} is not in schemas/findings.")
        self.findings.append(Finding(check_name, severity, subject, message, affected))

    def check(self, sql: str, /, **values: Any) -> None:
        """Flag what a query finds. It may use `$as_of` and the quality settings."""
        limits = self.settings.quality.model_dump()
        found = self.store.frame(f"FROM ({sql}) ORDER BY ALL", as_of=self.as_of, **limits, **values)
        for check_name, severity, subject, message, affected in found.rows():
            self.flag(check_name, severity, subject, message, affected and int(affected))
