"""When an asset is due for renewal, and what the cheapest plan for it is. Each gives lines."""

from collections.abc import Iterator

from tasks.publish.explanation.dossier import Dossier, Row
from tasks.publish.explanation.figures import amount, money
from tasks.wording import count


def renewal(dossier: Dossier) -> Iterator[str]:
    if row := dossier.renewal:
        yield f"{_when(row)} {row['reason']}"
        if row["planned_on"] and row["binding_rule"] != "planned":
            yield f"Its renewal is planned only for {row['planned_on']}."
        if row["norm_due_on"] and row["binding_rule"] != "tonnage_norm":
            is_past = row["norm_due_on"] <= row["as_of"]
            when = "already" if is_past else f"on {row['norm_due_on']}"
            yield f"By the fixed tonnage norm alone it would be due {when}."
    elif not dossier.parts:
        yield "No date: that takes a known age and a law that shows wear, or a tonnage norm."
    if project := dossier.project:
        measure = "expected failures" if project["failures_avoided"] is None else "failures avoided"
        yield (
            f"It is in renewal project {project['project_id']}, of {amount(project['length_km'])} "
            f"km, which ranks {project['project_rank']} by {measure}."
        )


def costs(dossier: Dossier) -> Iterator[str]:
    row = dossier.costs
    if row.get("annual_cost_planned") is None:
        return
    plan = f"inspect it every {count(row['interval_days'], 'day')}"
    is_over_stress = dossier.renewal.get("binding_rule") == "stress_limit"
    if row["renewal_usage"] is not None and not is_over_stress:
        plan += f", and renew it at {amount(row['renewal_usage'])} {row['unit']}"
        if day := row["renewal_on"]:
            plan += ", which it has passed" if day <= row["as_of"] else f", on {day}"
    planned, now = (money(row[f"annual_cost_{at}"], row["currency"]) for at in ("planned", "now"))
    yield f"The cheapest plan is to {plan}. That costs {planned} a year, against {now} today."


def _when(row: Row) -> str:
    if row["due_on"] is None:
        opening = "Not due within 100 years at its present usage"
        if row["remaining_usage"] is None:
            opening = "The data support no date"
        earliest = f", though possibly by {row['due_on_lo']}" if row["due_on_lo"] else ""
        return f"{opening}{earliest}."
    if row["due_on"] <= row["as_of"]:
        return "Due now."
    point = f"Due on {row['due_on']}, after {amount(row['remaining_usage'])} {row['unit']} more"
    if row["due_on_lo"] == row["due_on_hi"]:
        return f"{point}."
    if row["due_on_hi"] is None:
        return f"{point} (from {row['due_on_lo']} at the earliest; no latest date can be given)."
    return f"{point} (between {row['due_on_lo']} and {row['due_on_hi']})."
