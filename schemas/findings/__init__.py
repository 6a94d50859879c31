"""Every kind of finding, with its meaning and remedy. Each file here holds one topic."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class FindingKind:
    topic: str
    meaning: str
    remedy: str


def _read(file: Path) -> dict[str, FindingKind]:
    entries = tomllib.loads(file.read_text(encoding="utf-8"))
    topic = entries.pop("topic")
    return {name: FindingKind(topic, **entry) for name, entry in entries.items()}


FINDINGS = {
    name: kind
    for file in sorted(Path(__file__).parent.glob("*.toml"))
    for name, kind in _read(file).items()
}
