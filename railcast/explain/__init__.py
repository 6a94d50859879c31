"""Tells, from the published results alone, how an asset came by its interval."""

import textwrap

from schemas.errors import RailcastError, UsageError
from tasks.publish.explanation import explanations
from tasks.publish.explanation.dossier import Row
from warehouse.database import Database, sql_file
from warehouse.published import open_published
from warehouse.workspace import Workspace

_WIDTH = 100
_MARGIN = 12


def explain(workspace: Workspace, asset_id: str) -> str:
    if not workspace.published_file.exists():
        raise RailcastError(f"Nothing is published yet. Run: railcast run {workspace.root}")
    with open_published(workspace.published) as published:
        found = published.rows("FROM marts.asset_status WHERE asset_id = $id", id=asset_id)
        if not found:
            raise UsageError(_unknown(published, asset_id))
        story = explanations(published, [asset_id])[asset_id]
    return "\n\n".join([_heading(found[0]), *map(_section, story, story.values())])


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


def _unknown(published: Database, asset_id: str) -> str:
    nearest = published.rows(sql_file(__file__, "nearest_ids"), asset_id=asset_id)
    if not nearest:
        return "The published results have no assets. Put an assets file in the inbox, and run."
    first, *others = (f'"{row["asset_id"]}"' for row in nearest)
    if nearest[0]["is_look_alike"]:
        others = []
        first += ", which differs in case, spaces or look-alike Cyrillic letters"
    also = f" Also near: {', '.join(others)}." if others else ""
    return f'The published results have no asset "{asset_id}". Did you mean {first}?{also}'
