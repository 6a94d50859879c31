"""How each asset came by its advice, in plain words, from the published results alone."""

from collections.abc import Sequence

from tasks.publish.explanation import advice, evidence, renewal
from tasks.publish.explanation.dossier import Dossier, read_dossiers
from warehouse.database import Database

Story = dict[str, list[str]]


def explanations(published: Database, asset_ids: Sequence[str]) -> dict[str, Story]:
    """The lines under each title, by asset. One that starts with two spaces is a list item."""
    return {
        dossier.status["asset_id"]: {
            title: lines for title, lines in _story(dossier).items() if any(lines)
        }
        for dossier in read_dossiers(published, asset_ids)
    }


def _story(dossier: Dossier) -> Story:
    past = {"Usage": [" ".join(evidence.usage(dossier))]}
    if not dossier.status["is_active"]:
        return past | {"Interval": ["None: it has been removed."]}
    known = past | {
        "Law": [" ".join(evidence.law(dossier))],
        "Forecast": [" ".join(evidence.forecast(dossier))],
        "Defects": [" ".join(evidence.defects(dossier))],
    }
    if not dossier.interval:
        why = "None, and no renewal date: it stands in for a whole station. A register adds both."
        return known | {"Interval": [why]}
    return known | {
        "Axle loads": list(advice.axle_loads(dossier)),
        "Breaks": list(advice.recent_breaks(dossier)),
        "Interval": list(advice.interval(dossier)),
        "Due": list(advice.due(dossier)),
        "Parts": list(advice.parts(dossier)),
        "Budget": list(advice.budget(dossier)),
        "Renewal": list(renewal.renewal(dossier)),
        "Costs": list(renewal.costs(dossier)),
    }
