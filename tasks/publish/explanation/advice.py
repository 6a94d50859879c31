"""What is advised for an asset, and why. Each gives lines."""

from collections.abc import Iterator

from schemas.evidence import ASSUMED
from tasks.publish.explanation.dossier import Dossier
from tasks.publish.explanation.figures import amount
from tasks.wording import count

_MOST_PARTS = 12
_TEN_YEARS_DAYS = 3650


def axle_loads(dossier: Dossier) -> Iterator[str]:
    if dossier.loads and all(row["scenario"] == "planned" for row in dossier.loads):
        yield "Nothing was weighed, so any traffic is taken to run at the reference load."
    for row in dossier.loads:
        load, life = (
            f"{row['axle_load_t']:g} t",
            f"{row['life_ratio']:.2f} times the reference life",
        )
        if row["scenario"] == "planned":
            yield f"Planned axles of {load} would give {life}. The advice then: {row['advice']}"
        else:
            source = "Across the network" if row["is_network_mix"] else "As observed"
            yield (
                f"{source}, the heaviest traffic runs at {load}, and the whole mix gives {life}. "
                f"{row['advice']}"
            )


def recent_breaks(dossier: Dossier) -> Iterator[str]:
    if row := dossier.recent_breaks:
        yield (
            f"There were {row['breaks']} failures in service here from {row['first_break_on']} to "
            f"{row['last_break_on']}, where {amount(row['expected_breaks'])} were to be expected. "
            "Look for a common cause."
        )


def interval(dossier: Dossier) -> Iterator[str]:
    row = dossier.interval
    yield row["reason"]
    if row["policy_interval_days"] is None:
        yield "The rules, of which the shortest holds:"
    else:
        yield "Where records are sound, your policy's plan overrules the base and the target:"
    risk = "target for failures in service" if row["delay_mean_mt"] else "reliability target"
    for name, days in (
        ("the policy's plan", row["policy_interval_days"]),
        ("base interval", row["base_interval_days"]),
        ("statutory maximum", row["max_interval_days"]),
        ("heavy axles", row["heavy_axle_interval_days"]),
        ("recent breaks", row["recent_breaks_interval_days"]),
        (risk, row["risk_based_interval_days"]),
        ("its neediest part", min((part["interval_days"] for part in dossier.parts), default=None)),
    ):
        if days is not None:
            span = count(days, "day") if days < _TEN_YEARS_DAYS else "ten years or more"
            yield f"  {name}: {span}"
    if row["expected_service_failures_per_year"] is not None and not dossier.parts:
        source = "as the log shows" if row["is_delay_calibrated"] else "which is assumed"
        yield (
            f"A defect can be found for {amount(row['delay_mean_mt'])} Mt on average before it "
            f"breaks, {source}. Failures in service at this interval: "
            f"{amount(row['expected_service_failures_per_year'])} a year."
        )


def due(dossier: Dossier) -> Iterator[str]:
    row = dossier.interval
    last, next_due = row["last_inspected_on"], row["next_due_on"]
    record = f"Last inspected on {last}." if last else "No inspection is on record."
    if next_due is None:
        yield f"{record} Add inspections to the inbox to get due dates."
    else:
        yield f"{record} The next is due on {next_due}{': OVERDUE' if row['is_overdue'] else ''}."
    if run := dossier.next_run:
        yield f"The schedule has its next test on {run['planned_on']}."


def parts(dossier: Dossier) -> Iterator[str]:
    for part in dossier.parts[:_MOST_PARTS]:
        renewal = f", renew by {part['due_on']}" if part["due_on"] else ""
        yield f"{part['asset_id']}: inspect every {count(part['interval_days'], 'day')}{renewal}"
    if len(dossier.parts) > _MOST_PARTS:
        yield f"and {len(dossier.parts) - _MOST_PARTS:,} more"


def budget(dossier: Dossier) -> Iterator[str]:
    """Not where the figures are assumed, since the budget cannot overrule the rules there."""
    row, advised = dossier.budget, dossier.interval
    if row and advised["policy_interval_days"] is None and advised["evidence"] != ASSUMED:
        yield (
            "With the network's test-km spread for the fewest breaks, it would be tested every "
            f"{count(row['optimal_interval_days'], 'day')}. The interval above still holds."
        )
