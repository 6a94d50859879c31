"""The assets that a failure log implies, where the register has none for a failure.

They follow the registered ones in `core.assets`, and come from no file.
"""

import json

from schemas.settings.usage import UsageSettings
from warehouse import file_ledger
from warehouse.database import Database, sql_file

_SETTINGS = {"section_km", "add_unregistered"}
_KEPT_AS = "implied register"
_MATCHED_BY_ID = ("mileage", "inspections", "renewals")


def follow(store: Database, settings: UsageSettings) -> None:
    """Have the failures placed again, unless that was last done with these settings."""
    wanted = settings.model_dump(include=_SETTINGS)
    if wanted == _settings_in_force(store):
        return
    with store.transaction():
        store.execute(
            "DELETE FROM core.cache WHERE name = $name;"
            "INSERT INTO core.cache (name, content) VALUES ($name, $content)",
            name=_KEPT_AS,
            content=json.dumps(wanted),
        )
        file_ledger.mark_pending(store, "failures")


def clear(store: Database) -> None:
    """Any new failure may change them, so they are made afresh from the whole log."""
    if _has_any(store):
        store.execute("DELETE FROM core.assets WHERE implied_as IS NOT NULL")
        for dataset in ("failures", *_MATCHED_BY_ID):
            file_ledger.mark_pending(store, dataset)


def add(store: Database) -> None:
    """Give an asset to the failures in the table `newest` that have none, where that is allowed."""
    settings = _settings_in_force(store) or UsageSettings().model_dump(include=_SETTINGS)
    is_open = settings["add_unregistered"] or not store.value("SELECT count(*) FROM core.assets")
    for name in ("unplaced", "implied_sections", "implied_assets"):
        store.execute(sql_file(__file__, f"core/{name}"), is_open=is_open, **settings)
    if _has_any(store):
        for dataset in _MATCHED_BY_ID:
            file_ledger.mark_pending(store, dataset)


def _has_any(store: Database) -> bool:
    return bool(store.value("SELECT count(implied_as) FROM core.assets"))


def _settings_in_force(store: Database) -> dict[str, float] | None:
    kept = store.value("SELECT content FROM core.cache WHERE name = $name", name=_KEPT_AS)
    return json.loads(kept) if kept else None
