"""The summary's paragraphs of advice: what to do, and how the policies compare."""

from schemas.results.plans import POLICIES, SCHEDULE_DAYS
from tasks.publish.summary.findings import SCHEDULE_SHORTFALL, messages_of
from tasks.publish.summary.layout import bullet, figure, table
from tasks.wording import count
from warehouse.database import Database, sql_file


def describe_actions(published: Database) -> list[str]:
    (total,) = published.rows(sql_file(__file__, "actions"))
    if not total["assets"]:
        return []
    actions = [
        f"{count(total['overdue'], 'inspection')} overdue"
        if total["on_record"]
        else "No inspections are on record, so none can be called overdue",
        f"{count(total['shortened'], 'interval')} shorter than the base, of {total['assets']:,}",
    ]
    if total["can_date_renewals"]:
        projects = f", with the rail in {count(total['projects'], 'project')}"
        actions.append(
            f"{count(total['renewals'], 'renewal')} due within a year"
            + (projects if total["projects"] else "")
        )
    if total["missed"]:
        missed = count(total["missed"], "asset")
        actions.append(
            f"{missed} over the target of service failures even at the shortest interval"
        )
    if total["runs"]:
        actions.append(
            f"{count(total['runs'], 'test run')} over {figure(total['run_km'])} km in the next "
            f"{SCHEDULE_DAYS} days, the first on {total['first_run_on']}"
        )
    actions += [f"SHORTFALL: {text}" for text in messages_of(published, SCHEDULE_SHORTFALL)[:1]]
    return ["To do", *(line for action in actions for line in bullet(action))]


def describe_policies(published: Database) -> list[str]:
    policies = published.rows(sql_file(__file__, "policies"), policies=list(POLICIES))
    if not any(row["test_km"] or row["annual_cost"] for row in policies):
        return []
    currency = next((f", {row['currency']}" for row in policies if row["currency"]), "")
    columns = {"test_km": "test-km", "rail_breaks": "breaks", "annual_cost": f"cost{currency}"}
    known = [name for name in columns if any(row[name] for row in policies)]
    rows = [
        (row["policy"] + " (in force)" * bool(row["is_chosen"]), *(row[name] for name in known))
        for row in policies
    ]
    header = ("policy", *(columns[name] for name in known))
    return ["Policies compared, for the next 365 days", *table(header, rows)]
