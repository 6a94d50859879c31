"""What is known of an asset: its usage, its law and its forecast. Each gives sentences."""

from calendar import month_name
from collections.abc import Iterator

from schemas.results.fits import REPAIRED
from tasks.publish.explanation.dossier import Dossier
from tasks.publish.explanation.figures import amount, percent
from tasks.wording import count

_FAMILIES = {
    "exponential": "a constant failure rate",
    "weibull": "a Weibull law",
    "exponential_normal_mixture": "a mixture of sudden failures and wear",
    "exponential_normal_competing": "sudden failures competing with wear",
}
_SOURCES = {
    "pooled": "It has too few failures of its own, so that is borrowed from others of its type.",
    "published": "It has too few failures of its own, so that comes from published figures.",
    "assumed": "It has no failures to go by, so that is a cautious assumption.",
}


def usage(dossier: Dossier) -> Iterator[str]:
    status = dossier.status
    unit = status["unit"]
    verb = {"Mt": "carried", "km": "run"}.get(unit, "served")
    if status["is_age_known"]:
        is_replaced = status["asset_type"] != "rail" and not _is_repaired(dossier)
        since = "it was last replaced" if is_replaced and status["failures"] else "it was installed"
        yield f"It has {verb} {amount(status['usage'])} {unit} since {since}."
    elif unit == "hours" and not status["usage"]:
        yield "Its age is unknown, and no usage is on record."
    else:
        yield f"Its age is unknown. It has {verb} {amount(status['usage'])} {unit} while observed."
    if status["estimated_share"]:
        yield f"Of that, {percent(status['estimated_share'])} is estimated, for want of records."
    if amount(status["equivalent_usage"]) != amount(status["usage"]):
        equivalent = amount(status["equivalent_usage"])
        yield f"On its axle loads it has worn as much as {equivalent} {unit} at the reference load."
    if status["is_active"] and unit != "hours":
        yield f"It is expected to add {amount(status['annual_usage'])} {unit} a year."
    if not dossier.logged["in_network"]:
        yield "No failure is on record, for it or any other asset."
    elif status["observed_from"]:
        failures = count(dossier.logged["with_parts"], "failure")
        whose = "it and its parts" if dossier.parts else "it"
        yield f"The log has {failures} for {whose} since {status['observed_from']}."


def law(dossier: Dossier) -> Iterator[str]:
    status, fit = dossier.status, dossier.fit
    if dossier.parts:
        yield "It fails when any part does. Each part follows the law of its own cohort."
    elif not fit:
        yield f'Nothing supports a failure law for its cohort, "{status["cohort"]}".'
    else:
        family = _FAMILIES.get(fit["family"], f"a {fit['family'].replace('_', ' ')} law")
        yield f'Its cohort, "{status["cohort"]}", follows {family}.'
        failures = count(round(fit["n_failures"] or 0), "failure")
        yield _SOURCES.get(fit["evidence"], f"That is fitted to the cohort's {failures}.")
        if status["is_age_known"]:
            yield from _lives(dossier)
        if status["is_age_known"] and (status["equivalent_usage"] or 0) > (
            fit["oldest_usage"] or 1e300
        ):
            yield "It is older than anything behind that law, so this is extrapolation."


def _lives(dossier: Dossier) -> Iterator[str]:
    fit = dossier.fit
    one = "rail" if dossier.status["asset_type"] == "rail" else "unit"
    if basis := fit["after_failure_basis"]:
        effect = "Its age goes on" if _is_repaired(dossier) else "The new one starts from zero"
        yield f"A failed {one} is {fit['after_failure']}, {basis}. {effect}."
    if fit["b10_life"] is not None:
        first = "has its first failure" if _is_repaired(dossier) else "fails"
        yield f"One {one} in ten {first} within {amount(fit['b10_life'])} {fit['unit']}."
    elif fit["oldest_usage"]:
        yield (
            f"The life by which one {one} in ten fails is not reached in the data, which end at "
            f"{amount(fit['oldest_usage'])} {fit['unit']}."
        )


def _is_repaired(dossier: Dossier) -> bool:
    return dossier.fit.get("after_failure") == REPAIRED


def forecast(dossier: Dossier) -> Iterator[str]:
    status, ahead = dossier.status, dossier.forecast
    if ahead.get("expected_failures") is None:
        yield "There is none, for want of a law."
        return
    low, high = amount(ahead["failures_lo"]), amount(ahead["failures_hi"])
    likely = low if low == high else f"{low} to {high}"
    expected = amount(ahead["expected_failures"])
    yield f"Expected failures in the next 365 days: {expected}; the likely count is {likely}."
    if missing := ahead["assets_without_forecast"]:
        yield f"That leaves out {count(missing, 'part')} with no law."
    multiplier, ratio = status["hazard_multiplier"], status["risk_ratio"]
    if multiplier and dossier.logged["in_network"] and not dossier.parts:
        yield f"Its record and its station's put it at {multiplier:.2f} of its cohort's rate."
        if ratio and dossier.factors:
            names = ", ".join(sorted(row["factor"] for row in dossier.factors))
            yield f"That includes a factor of {ratio:.2f} for its risk factors ({names})."
    if peak := dossier.season:
        yield (
            f"Its type fails most in {month_name[peak['month']]}, at {peak['factor']:.2g} times "
            "the year's average."
        )


def defects(dossier: Dossier) -> Iterator[str]:
    if dossier.mix:
        shares = (
            f"{percent(row['share'])} {row['defect_family'].replace('_', ' ')}"
            + ("" if row["can_break"] else " (harmless)")
            for row in dossier.mix
        )
        yield f"The main kinds to expect: {', '.join(shares)}."
