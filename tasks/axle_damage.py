"""Damage by one gross tonne at each axle load, relative to the reference load."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.fatigue import Fatigue
from schemas.settings import Settings
from tasks.turnout_designs import PUBLISHED, design_figures

_LOADS_T = np.linspace(1, 60, 1181)
# Assumed. Light traffic still causes failures, and no curve is worth following past a hundredfold.
_LEAST, _MOST = 0.1, 100.0


def damage_per_tonne(
    settings: Settings, asset_type: str, design: str | None, loads_t: ArrayLike
) -> FloatArray:
    """1 at the reference load, never falling with load, and 1 throughout for a type with no model.

    A turnout as a whole takes the mean of the units that make it up.
    """
    elements = design_figures(settings.axle_loads, design).elements
    kinds = PUBLISHED["parts"] if asset_type == "turnout" else {asset_type} & elements.keys()
    reference_t = settings.axle_loads.reference_t
    curves = [element_damage(elements[kind].fatigue, reference_t, loads_t) for kind in kinds]
    return np.mean(curves, axis=0) if curves else np.ones(np.shape(loads_t))


def element_damage(fatigue: Fatigue, reference_t: float, loads_t: ArrayLike) -> FloatArray:
    return np.interp(np.asarray(loads_t, np.float64), *_curve(fatigue, reference_t))


@lru_cache(maxsize=256)
def _curve(fatigue: Fatigue, reference_t: float) -> tuple[FloatArray, FloatArray]:
    loads = np.union1d(_LOADS_T, [reference_t])
    with np.errstate(all="ignore"):
        damage = np.nan_to_num(fatigue.damage_per_tonne(loads, reference_t), nan=1.0)
    # Where stress grows slower than load, heavier axles would seem kinder; they get no such credit.
    lighter = np.maximum.accumulate(np.minimum(damage[loads < reference_t], 1))
    heavier = np.maximum.accumulate(np.maximum(damage[loads > reference_t], 1))
    return loads, np.clip(np.concatenate([lighter, [1], heavier]), _LEAST, _MOST)
