"""Digests of all that an origin's scores depend on: the code, the settings and the data."""

import hashlib
from datetime import date
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import polars as pl

from schemas.settings import Settings
from schemas.stored import CORE
from warehouse.database import Database

_PACKAGES = ("railmath", "schemas", "tasks", "warehouse")
_LIBRARIES = ("duckdb", "numpy", "polars", "scipy")
# These bear only on later steps, or on the data, which has a digest of its own.
_OTHER_SETTINGS = {
    *("sources", "reading", "inspection", "renewal", "states", "devices"),
    *("schedule", "publish", "resources", "costs"),
}
_NUMBERING = {"load_id", "asset_no", "parent_no", "root_no"}
# The day from which a row can matter, and the columns that do not from that day. A registered
# asset always matters: however late it was installed, it may have had a predecessor.
_DATASETS = {
    "assets": ("first_seen_on", {"removed_on", "line"}),
    "renewals": ("renewed_on", {"line"}),
    "failures": ("failed_on", {"restored_on", "line"}),
    "tonnage": ("period_start", set()),
    "axle_loads": ("measured_on", set()),
    "mileage": ("read_on", {"line"}),
    "components": ("NULL::DATE", {"line"}),
}


def fingerprints(
    store: Database, settings: Settings, outcomes: dict[date, pl.DataFrame]
) -> dict[date, str]:
    """Data dated after an origin's test year leave its fingerprint as it was."""
    facts = [_by_year("assets", "removed_on", ["asset_id", "removed_on"], "removed_on IS NOT NULL")]
    restored = ["asset_id", "failed_on", "km", "restored_on"]
    facts.append(_by_year("failures", "restored_on", restored, "restored_on IS NOT NULL"))
    for name, (day, ignored) in _DATASETS.items():
        columns = [column for column in CORE[name].names if column not in {*ignored, *_NUMBERING}]
        facts.append(_by_year(name, day, columns))
    years = store.rows(
        f"FROM ({' UNION ALL '.join(facts)}) ORDER BY ALL",
        last=date(max(outcomes).year + 1, 12, 31),
    )
    fixed = (_code_digest(), settings.model_dump_json(exclude=_OTHER_SETTINGS))
    return {
        origin: _digest(
            fixed, [row for row in years if row["year"] <= origin.year + 1], came.hash_rows().sum()
        )
        for origin, came in outcomes.items()
    }


def _by_year(dataset: str, day: str, columns: list[str], condition: str = "true") -> str:
    return f"""
        SELECT '{dataset}', coalesce(year({day}), 0) AS year, sum(hash({", ".join(columns)}))
        FROM core.{dataset}
        WHERE coalesce({day} <= $last, true) AND {condition}
        GROUP BY year"""


@cache
def _code_digest() -> str:
    """Of the source itself, since two installs from git can differ and share a version."""
    paths = [path for name in _PACKAGES for path in sorted(Path(str(files(name))).rglob("*.*"))]
    source = [
        path.read_bytes() for path in paths if path.suffix in (".py", ".sql", ".csv", ".toml")
    ]
    return _digest(source, [version(name) for name in _LIBRARIES])


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
