"""The fatigue figures of each design's elements: published, or measured by the user."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from railmath.fatigue import Fatigue, Stresses, life_variation
from schemas.asset_types import TURNOUT_ELEMENTS
from schemas.settings.decisions import AxleLoadSettings, MeasuredStresses

PUBLISHED: dict[str, Any] = tomllib.loads(
    files("tasks").joinpath("turnout_designs.toml").read_text(encoding="utf-8")
)
OLD_LOAD_T, NEW_LOAD_T = PUBLISHED["loads_t"]
CAUTIOUS_DESIGN = "R50"
UNIT_OF = {name: unit for unit, parts in PUBLISHED["parts"].items() for name in (unit, *parts)}


@dataclass(frozen=True)
class Element:
    """`stress_limit` is in the unit of the stresses. None: only known to pass, as published."""

    fatigue: Fatigue
    life_variation: float
    stress_limit: float | None
    evidence: str


@dataclass(frozen=True)
class Design:
    """`elements` has plain `rail` too."""

    elements: dict[str, Element]
    inspection_factor: float
    is_assumed: bool


@lru_cache(maxsize=256)
def design_figures(settings: AxleLoadSettings, name: str | None) -> Design:
    """What is known of a design. Whatever is not takes the more cautious published figures."""
    listed = next((design for design in settings.designs if design.name == name), None)
    like = (listed and listed.like) or name
    published = published_design(like if like in PUBLISHED["designs"] else CAUTIOUS_DESIGN)
    elements = {
        kind: element
        if like == name in PUBLISHED["designs"]
        else replace(element, evidence="assumed")
        for kind, element in published.elements.items()
    }
    by_kind: dict[str, MeasuredStresses] = {
        m.element: m for m in settings.stresses if m.design == name
    }
    # A unit and the part whose stresses it takes share a measurement, unless each has its own.
    by_part = {_stressed_part(kind): measured for kind, measured in by_kind.items()}
    for kind, element in elements.items():
        if measured := by_kind.get(kind) or by_part.get(_stressed_part(kind)):
            elements[kind] = _measured(measured, element)
    factor = (listed and listed.inspection_factor) or published.inspection_factor
    return Design(elements, factor, is_assumed=like not in PUBLISHED["designs"])


@cache
def published_design(name: str) -> Design:
    """Each element's slope is calibrated on its printed life."""
    printed = PUBLISHED["designs"][name]
    elements = {kind: _published_element(printed, kind) for kind in UNIT_OF}
    for kind in TURNOUT_ELEMENTS.keys() - elements.keys():
        elements[kind] = replace(elements[TURNOUT_ELEMENTS[kind]], evidence="assumed")
    # A closure rail is plain rail, and the nearest thing to it that was measured.
    elements["rail"] = replace(elements["closure_rail"], evidence="assumed")
    return Design(elements, printed["inspection_factor"], is_assumed=False)


def _published_element(printed: dict[str, Any], kind: str) -> Element:
    part, unit = printed[_stressed_part(kind)], printed[UNIT_OF[kind]]
    variation = PUBLISHED["stress_variation"]
    stresses = Stresses(
        (OLD_LOAD_T, NEW_LOAD_T), (1.0, part["mean"]), (variation, variation * part["sd"])
    )
    peak = float(stresses.quantile(NEW_LOAD_T, PUBLISHED["stress_probability"]))
    return Element(
        Fatigue(stresses, slope=1).calibrated(printed[kind]["life"], NEW_LOAD_T, OLD_LOAD_T),
        life_variation(unit["life"], unit["reliability"]),
        peak / part["over_limit"] if "over_limit" in part else None,
        "published",
    )


def _measured(measured: MeasuredStresses, published: Element) -> Element:
    kind = "closure_rail" if measured.element == "rail" else TURNOUT_ELEMENTS[measured.element]
    return Element(
        Fatigue(
            Stresses(measured.loads_t, measured.mean_mpa, measured.sd_mpa),
            measured.slope or published.fatigue.slope,
            measured.endurance_limit_mpa,
        ),
        published.life_variation,
        measured.limit_mpa or PUBLISHED["limit_mpa"][_stressed_part(kind)],
        "own_data",
    )


def _stressed_part(kind: str) -> str:
    return str(PUBLISHED["parts"].get(kind, [kind])[0])
