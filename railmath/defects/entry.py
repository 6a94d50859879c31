"""The intensity with which each family of defects appears, along tonnage.

Assumed intensities are refined by the whole network's log, and those by each cohort's.
"""

from dataclasses import dataclass, replace

import numpy as np

from railmath.arrays import BoolArray, FloatArray
from railmath.defects.grids import between
from railmath.defects.record import DefectRecord
from railmath.defects.shapes import LAWS, fit_shapes, hazard_on_grid
from railmath.laws import Weibull
from railmath.laws.published import BILAJARI

# With no log, the families together give Manafov's 4 failures per km at Bilajari by this tonnage.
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
    is_own: BoolArray
    is_pooled: BoolArray


def calibrate_entries(
    record: DefectRecord, laws: np.ndarray, shares: FloatArray, min_defects: int
) -> Entries:
    """`laws` names each family's law, and `shares` are their assumed weights."""
    network = record.pooled()
    shares = shares / shares.sum()
    is_constant = (laws == "exponential") | ~network.is_age_known[:, None]
    assumed = _assumed_hazards(np.where(is_constant, "exponential", laws), record.grid)
    pool = _refine(assumed * shares[:, None], is_constant, network, laws, min_defects)

    row = record.is_age_known.astype(np.int64)
    own = _refine(pool.hazard[row], pool.is_constant[row], record, laws, min_defects)
    # A log that is long enough to have shown a family says something by not showing it.
    is_telling = np.outer(network.coded.sum(axis=(1, 2)), shares) >= min_defects
    return replace(own, is_pooled=(pool.is_own | is_telling)[row])


def _assumed_hazards(laws: np.ndarray, grid: FloatArray) -> FloatArray:
    level = BILAJARI.cumulative_hazard(_MATCHED_AT_MT)
    hazards = {
        "exponential": np.full(len(grid), level / _MATCHED_AT_MT),
        "normal": hazard_on_grid(BILAJARI, grid),
        "weibull": level * hazard_on_grid(Weibull(_WEAR_SHAPE, _MATCHED_AT_MT), grid),
    }
    return np.array([[hazards[law] for law in group] for group in laws])


def _refine(
    prior: FloatArray,
    is_constant: BoolArray,
    record: DefectRecord,
    laws: np.ndarray,
    min_defects: int,
) -> Entries:
    defects = _with_uncoded(prior, record)
    n, n_coded = defects.sum(axis=2), record.coded.sum(axis=2)
    expected = record.expected(prior)
    is_own = (n >= min_defects) & (expected > 0)
    hazard = prior * _levels(n, expected, is_own)[..., None]
    is_constant = is_constant.copy()
    log_error = np.maximum(n, 1.0) ** -0.5

    flat = n / np.where(is_own, record.exposure.sum(axis=1, keepdims=True), np.inf)
    gain = np.log(flat[..., None] + _TINY) - np.log(between(hazard) + _TINY)
    is_flat = is_own & ((defects * gain).sum(axis=2) > _CLEAR_LEAD)
    hazard[is_flat], is_constant[is_flat] = flat[is_flat][:, None], True

    for name in LAWS:
        group, family = np.nonzero(is_own & (laws == name) & record.is_age_known[:, None])
        if len(group):
            shapes = fit_shapes(name, record, group, defects[group, family])
            kept = group[shapes.is_trusted], family[shapes.is_trusted]
            hazard[kept], is_constant[kept] = shapes.hazard[shapes.is_trusted], False
            log_error[kept] = shapes.log_error[shapes.is_trusted]

    # Defects with no code fix the total, but say nothing of the family.
    log_error *= np.sqrt(n / np.maximum(n_coded, 1.0))
    is_own &= n_coded >= min_defects
    return Entries(hazard, is_constant, log_error, is_own, np.zeros_like(is_own))


def _with_uncoded(prior: FloatArray, record: DefectRecord) -> FloatArray:
    """The defects, with each uncoded one shared out in proportion to the families' hazards."""
    coded, expected = record.coded.sum(axis=2), record.expected(prior)
    likely = between(prior) * _mix(coded, expected)[..., None] + _TINY
    return record.coded + record.uncoded[:, None] * likely / likely.sum(axis=1, keepdims=True)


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
