"""What is known of an asset: its usage, its law and its forecast. Each gives sentences."""

from collections.abc import Iterator

from railcast.explain.dossier import Dossier
from railcast.explain.figures import amount, percent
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
        is_replaced = status["failures"] and status["asset_type"] != "rail"
        since = "its last failure" if is_replaced else "it was installed"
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
        one = "rail" if status["asset_type"] == "rail" else "unit"
        if fit["b10_life"] is not None and status["is_age_known"]:
            yield f"One {one} in ten fails within {amount(fit['b10_life'])} {fit['unit']}."
        if status["is_age_known"] and (status["equivalent_usage"] or 0) > (
            fit["oldest_usage"] or 1e300
        ):
            yield "It is older than anything behind that law, so this is extrapolation."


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
    multiplier = status["hazard_multiplier"]
    if multiplier and dossier.logged["in_network"] and not dossier.parts:
        yield f"Its record and its station's put it at {multiplier:.2f} of its cohort's rate."
