"""Tells, from the published results alone, how an asset came by its interval."""

import textwrap

from railcast.explain import advice, evidence
from railcast.explain.dossier import Dossier, Row, read_dossier
from schemas.errors import RailcastError
from warehouse.database import Database
from warehouse.workspace import Workspace

_WIDTH = 100
_MARGIN = 12


def explain(workspace: Workspace, asset_id: str) -> str:
    if not workspace.published_file.exists():
        raise RailcastError(f"Nothing is published yet. Run: railcast run {workspace.root}")
    with Database(workspace.published_file, read_only=True) as published:
        dossier = read_dossier(published, asset_id)
    sections = (_section(title, lines) for title, lines in _story(dossier).items() if lines)
    return "\n\n".join([_heading(dossier.status), *sections])


def _story(dossier: Dossier) -> dict[str, list[str]]:
    past = {"Usage": [" ".join(evidence.usage(dossier))]}
    if not dossier.interval:
        return past | {"Interval": ["None: it has been removed."]}
    return past | {
        "Law": [" ".join(evidence.law(dossier))],
        "Forecast": [" ".join(evidence.forecast(dossier))],
        "Axle loads": list(advice.axle_loads(dossier)),
        "Interval": list(advice.interval(dossier)),
        "Due": list(advice.due(dossier)),
        "Parts": list(advice.parts(dossier)),
        "Budget": list(advice.budget(dossier)),
        "Renewal": list(advice.renewal(dossier)),
    }


def _heading(status: Row) -> str:
    facts = [" ".join(filter(None, (status["design"], status["asset_type"]))), status["station"]]
    if status["parent_id"]:
        facts.append(f"part of {status['parent_id']}")
    if status["track_id"]:
        facts.append(f"track {status['track_id']}")
    if status["km_from"] is not None and status["km_to"] is not None:
        facts.append(f"km {round(status['km_from'], 3):.8g} to {round(status['km_to'], 3):.8g}")
    return f"{status['asset_id']}: {', '.join(facts)}. As of {status['as_of']}."


def _section(title: str, lines: list[str]) -> str:
    wrapped = [
        piece
        for line in lines
        for piece in textwrap.wrap(
            line, _WIDTH - _MARGIN, break_long_words=False, break_on_hyphens=False
        )
    ]
    return title.ljust(_MARGIN) + f"\n{' ' * _MARGIN}".join(wrapped)
