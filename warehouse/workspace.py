"""Where things are within a workspace folder."""

from dataclasses import dataclass
from pathlib import Path

from schemas.errors import UsageError


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def find(cls, directory: str | Path) -> "Workspace":
        workspace = cls(Path(directory).expanduser().resolve())
        marks = (workspace.inbox, workspace.settings_file, workspace.store_file)
        if not any(mark.exists() for mark in marks):
            raise UsageError(
                f"{directory} is not a workspace: it has no inbox folder. "
                f"Create one with: railcast init {directory}"
            )
        return workspace

    @property
    def settings_file(self) -> Path:
        return self.root / "railcast.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def store(self) -> Path:
        return self.root / "store"

    @property
    def store_file(self) -> Path:
        return self.store / "warehouse.duckdb"

    @property
    def scratch(self) -> Path:
        """Holds a run's unfinished work, and is emptied by the next."""
        return self.store / "scratch"

    @property
    def draft_file(self) -> Path:
        """The results of the run in progress, which become the published file."""
        return self.scratch / "results.duckdb"

    @property
    def latest_runs_file(self) -> Path:
        """The end of ops.runs, for `status` to read while a run has the store locked."""
        return self.scratch / "latest_runs.arrow"

    @property
    def locked_out_file(self) -> Path:
        """Tells of a night that failed because another program had the store open."""
        return self.store / "locked_out.txt"

    @property
    def published(self) -> Path:
        return self.root / "published"

    @property
    def published_file(self) -> Path:
        return self.published / "railcast.duckdb"
