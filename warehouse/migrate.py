"""Brings a store up to this release's format, through the numbered files in `migrations/`."""

from importlib.resources import files
from pathlib import Path

from schemas.errors import RailcastError
from warehouse.database import Database

Migrations = dict[int, str]


def packaged_migrations() -> Migrations:
    """SQL by the format version that it leads to. Files that share a number are one step."""
    migrations: Migrations = {}
    for file in sorted((files("warehouse") / "migrations").iterdir(), key=lambda f: f.name):
        if file.name.endswith(".sql"):
            version = int(file.name[:4])
            migrations[version] = migrations.get(version, "") + file.read_text(encoding="utf-8")
    return migrations


def format_version(database: Database) -> int:
    has_version = database.value(
        "SELECT count(*) FROM duckdb_tables() "
        "WHERE schema_name = 'main' AND table_name = 'format_version'"
    )
    return database.value("SELECT max(version) FROM format_version") if has_version else 0


def refuse_newer(database: Database, path: Path, migrations: Migrations) -> None:
    found, known = format_version(database), max(migrations)
    if found > known:
        raise RailcastError(
            f"{path} has format version {found}, from a newer railcast; this one reads up to "
            f"{known}. Nothing was changed. Upgrade railcast."
        )


def migrate(database: Database, migrations: Migrations) -> None:
    """Apply what is missing, each step whole or not at all."""
    found = format_version(database)
    for version in sorted(number for number in migrations if number > found):
        with database.transaction():
            database.execute(migrations[version])
            database.execute("CREATE TABLE IF NOT EXISTS format_version (version INTEGER)")
            database.execute("INSERT INTO format_version VALUES ($version)", version=version)
