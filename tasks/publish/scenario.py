"""A what-if: the settings that it changes, and the folder that it publishes to."""

from dataclasses import dataclass
from pathlib import Path

from schemas.errors import UsageError
from schemas.settings import Settings
from schemas.settings.loading import parse_settings


@dataclass(frozen=True)
class Scenario:
    axle_load_t: float | None
    traffic_growth: float | None

    def __post_init__(self) -> None:
        if not self._changes:
            raise UsageError("A what-if needs an axle load, a traffic growth, or both.")
        parse_settings({"usage": self._changes}, "what-if")

    def __str__(self) -> str:
        return ", ".join(words for words, _ in self._parts())

    def applied_to(self, settings: Settings) -> Settings:
        usage = settings.usage.model_copy(update=self._changes)
        return settings.model_copy(update={"usage": usage})

    def folder(self, root: Path) -> Path:
        return root / "what-if" / "_".join(name for _, name in self._parts())

    @property
    def _changes(self) -> dict[str, float]:
        given = {"future_axle_load_t": self.axle_load_t, "traffic_growth": self.traffic_growth}
        return {name: value for name, value in given.items() if value is not None}

    def _parts(self) -> list[tuple[str, str]]:
        """Each change in words, and as part of a folder's name."""
        parts = []
        if (load := self.axle_load_t) is not None:
            parts.append((f"all future traffic on {load:g} t axles", f"axles-{load:g}t"))
        if (growth := self.traffic_growth) is not None:
            percent = f"{100 * growth:+g}"
            parts.append((f"traffic {percent}%", f"traffic{percent}pct"))
        return parts
