"""The intensity with which each family of defects appears, along tonnage.

Assumed intensities are refined by the whole network's log, and those by each cohort's.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railmath import TruncatedNormal, Weibull
from railmath.arrays import BoolArray, FloatArray, IntArray
from schemas.settings.states import DefectFamily
from tasks.rail_states.evidence import ASSUMED, OWN_DATA, POOLED
from tasks.rail_states.exposure import Watched
from tasks.rail_states.grids import between
from tasks.rail_states.shapes import LAWS, fit_shapes, hazard_on_grid

# With no log, the families together give Manafov's 4 failures per km at Bilajari by this tonnage.
_BILAJARI = TruncatedNormal(2877.16, 1023.72)
_MATCHED_AT_MT = 1216.0
_WEAR_SHAPE = 2.0
# A borrowed intensity weighs as much as this many defects: of one family, and of all together.
_FAMILY_WEIGHT = 1.0
_LEVEL_WEIGHT = 2.0
# The log-likelihood by which a constant intensity must beat a borrowed shape to replace it.
_CLEAR_LEAD = 2.0
# Keeps a hazard that has underflowed from being zero.
_TINY = 1e-300


@dataclass(frozen=True)
class Entries:
    """By group and family. `hazard` is per rail and Mt, with the grid as its last axis."""

    hazard: FloatArray
    is_constant: BoolArray
    log_error: FloatArray
    evidence: IntArray


def calibrate_entries(
    watched: Watched, families: Sequence[DefectFamily], min_defects: int
) -> Entries:
    network = watched.pooled()
    laws = np.array([family.law for family in families])
    shares = np.array([family.share for family in families])
    shares = shares / shares.sum()
    is_constant = (laws == "exponential") | ~network.is_age_known[:, None]
    assumed = _assumed_hazards(np.where(is_constant, "exponential", laws), watched.grid)
    pool = _refine(assumed * shares[:, None], is_constant, network, laws, min_defects)

    row = watched.is_age_known.astype(np.int64)
    own = _refine(pool.hazard[row], pool.is_constant[row], watched, laws, min_defects)
    # A log that is long enough to have shown a family says something by not showing it.
    is_telling = np.outer(network.coded.sum(axis=(1, 2)), shares) >= min_defects
    borrowed = np.where((pool.evidence == OWN_DATA) | is_telling, POOLED, ASSUMED)[row]
    return Entries(own.hazard, own.is_constant, own.log_error, np.minimum(own.evidence, borrowed))


def _assumed_hazards(laws: np.ndarray, grid: FloatArray) -> FloatArray:
    level = _BILAJARI.cumulative_hazard(_MATCHED_AT_MT)
    hazards = {
        "exponential": np.full(len(grid), level / _MATCHED_AT_MT),
        "normal": hazard_on_grid(_BILAJARI, grid),
        "weibull": level * hazard_on_grid(Weibull(_WEAR_SHAPE, _MATCHED_AT_MT), grid),
    }
    return np.array([[hazards[law] for law in group] for group in laws])


def _refine(
    prior: FloatArray, is_constant: BoolArray, watched: Watched, laws: np.ndarray, min_defects: int
) -> Entries:
    defects = _with_uncoded(prior, watched)
    n, n_coded = defects.sum(axis=2), watched.coded.sum(axis=2)
    expected = watched.expected(prior)
    is_own = (n >= min_defects) & (expected > 0)
    hazard = prior * _levels(n, expected, is_own)[..., None]
    is_constant = is_constant.copy()
    log_error = np.maximum(n, 1.0) ** -0.5

    flat = n / np.where(is_own, watched.exposure.sum(axis=1, keepdims=True), np.inf)
    gain = np.log(flat[..., None] + _TINY) - np.log(between(hazard) + _TINY)
    is_flat = is_own & ((defects * gain).sum(axis=2) > _CLEAR_LEAD)
    hazard[is_flat], is_constant[is_flat] = flat[is_flat][:, None], True

    for name in LAWS:
        group, family = np.nonzero(is_own & (laws == name) & watched.is_age_known[:, None])
        if len(group):
            shapes = fit_shapes(name, watched, group, defects[group, family])
            kept = group[shapes.is_trusted], family[shapes.is_trusted]
            hazard[kept], is_constant[kept] = shapes.hazard[shapes.is_trusted], False
            log_error[kept] = shapes.log_error[shapes.is_trusted]

    # Defects with no code fix the total, but say nothing of the family.
    log_error *= np.sqrt(n / np.maximum(n_coded, 1.0))
    evidence = np.where(is_own & (n_coded >= min_defects), OWN_DATA, ASSUMED)
    return Entries(hazard, is_constant, log_error, evidence)


def _with_uncoded(prior: FloatArray, watched: Watched) -> FloatArray:
    """The defects, with each uncoded one shared out in proportion to the families' hazards."""
    coded, expected = watched.coded.sum(axis=2), watched.expected(prior)
    likely = between(prior) * _mix(coded, expected)[..., None] + _TINY
    return watched.coded + watched.uncoded[:, None] * likely / likely.sum(axis=1, keepdims=True)


def _levels(n: FloatArray, expected: FloatArray, is_own: BoolArray) -> FloatArray:
    """Factors on the prior: exact for a family with enough defects, and shrunk for the rest."""
    own = n / np.where(is_own, expected, 1.0)
    n, expected = n * ~is_own, expected * ~is_own
    found, due = (values.sum(axis=1, keepdims=True) for values in (n, expected))
    level = (_LEVEL_WEIGHT + found) / (_LEVEL_WEIGHT + due)
    return np.where(is_own, own, level * _mix(n, expected))


def _mix(n: FloatArray, expected: FloatArray) -> FloatArray:
    """Factors that move the families towards their logged shares, and keep the expected total."""
    due = expected.sum(axis=1, keepdims=True)
    shares = expected / np.where(due > 0, due, 1.0)
    lean = (_FAMILY_WEIGHT + n) / (_FAMILY_WEIGHT + shares * n.sum(axis=1, keepdims=True))
    return lean / np.where(due > 0, (lean * shares).sum(axis=1, keepdims=True), 1.0)
