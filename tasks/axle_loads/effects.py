"""What a mix of axle loads does to one type and design of asset."""

import numpy as np

from railmath import Normal
from railmath.arrays import FloatArray, IntArray
from railmath.fatigue import RescaledLaw
from schemas.asset_types import TURNOUT_ELEMENTS
from schemas.evidence import rank
from schemas.settings.decisions import AxleLoadSettings
from tasks.axle_damage import element_damage
from tasks.axle_loads.mixes import Mixes
from tasks.turnout_designs import (
    NEW_LOAD_T,
    OLD_LOAD_T,
    PUBLISHED,
    Design,
    Element,
    design_figures,
)

Effects = dict[str, FloatArray]

PASSES, UNDECIDED, EXCEEDS = 0.0, 1.0, 2.0
# How the worse of two figures is found.
WORST: dict[str, np.ufunc] = {
    "life_ratio": np.fmin,
    "reliability": np.fmin,
    "hazard_ratio": np.fmax,
    "inspection_factor": np.fmax,
    "stress_to_limit": np.fmax,
    "stress_verdict": np.fmax,
    "over_measured": np.fmax,
    "is_design_assumed": np.fmax,
    "evidence_rank": np.fmax,
}


def effects_on(
    settings: AxleLoadSettings, asset_type: str, design: str | None, mixes: Mixes, rows: IntArray
) -> Effects:
    """The figures named in WORST, for each of these rows of `mixes`."""
    figures = design_figures(settings, design)
    mixes = Mixes(mixes.loads_t, mixes.shares[rows], mixes.governing_t[rows])
    kinds = TURNOUT_ELEMENTS.values() if asset_type == "turnout" else (asset_type,)
    each = [_on_element(figures, kind, mixes, settings.reference_t) for kind in kinds]
    return {name: worst.reduce([found[name] for found in each]) for name, worst in WORST.items()}


def _on_element(design: Design, kind: str, mixes: Mixes, reference_t: float) -> Effects:
    element, load = design.elements[kind], mixes.governing_t
    law = Normal(1.0, element.life_variation)
    damage = 1 + mixes.shares @ (element_damage(element.fatigue, reference_t, mixes.loads_t) - 1)
    whole_mix = RescaledLaw(law, 1 / damage)
    governing = RescaledLaw(law, 1 / element_damage(element.fatigue, reference_t, load))
    published = 1 if kind == "rail" else design.inspection_factor
    floor = np.interp(load / reference_t, [1, NEW_LOAD_T / OLD_LOAD_T], [1, published])
    factor = np.maximum(floor, governing.hazard_ratio(1.0))
    checks = [
        _stress_check(design.elements[part], part, load)
        for part in (kind, *PUBLISHED["parts"].get(TURNOUT_ELEMENTS.get(kind), ()))
    ]
    return {
        "life_ratio": whole_mix.life_ratio,
        "reliability": whole_mix.reliability(1.0),
        "hazard_ratio": whole_mix.hazard_ratio(1.0),
        "inspection_factor": np.ceil(np.round(100 * factor, 6)) / 100,
        "stress_to_limit": np.fmax.reduce([ratio for ratio, _ in checks]),
        "stress_verdict": np.max([verdict for _, verdict in checks], axis=0),
        "over_measured": load / element.fatigue.stresses.loads[-1],
        "is_design_assumed": np.full(load.shape, float(design.is_assumed)),
        "evidence_rank": np.full(load.shape, float(rank(element.evidence))),
    }


def _stress_check(element: Element, kind: str, load: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Stress over its limit, or NaN, and the verdict. The paper's is for turnouts at 25 t."""
    unknown, is_measured = np.full(load.shape, np.nan), element.evidence == "own_data"
    if kind == "rail" and not is_measured:
        return unknown, np.full(load.shape, UNDECIDED)
    if element.stress_limit is None:
        return unknown, np.where(load <= NEW_LOAD_T, PASSES, UNDECIDED)
    peak = element.fatigue.stresses.quantile(np.maximum(load, 1), PUBLISHED["stress_probability"])
    ratio = peak / element.stress_limit
    # Scaled down to the design load, the largest printed excess is only an upper bound.
    is_undecided = (ratio > 1) & (load <= OLD_LOAD_T) & (not is_measured)
    verdict = np.select([is_undecided, ratio > 1], [UNDECIDED, EXCEEDS], PASSES)
    return np.where(is_undecided, np.nan, ratio), verdict
