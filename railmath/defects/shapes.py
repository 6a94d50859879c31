"""Fits a family's own law to its defects, and says where that law can be trusted."""

from dataclasses import dataclass, replace

import numpy as np

from railmath import Fit, Law, Lives, TruncatedNormal, Weibull, fit_law
from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.defects.grids import between
from railmath.defects.record import DefectRecord

# Truncation at zero leaves the normal law's hazard as it is.
LAWS: dict[str, type[Law]] = {"normal": TruncatedNormal, "weibull": Weibull}

# Forecasts reach about this far past the oldest rail. There a law must be known to within a
# factor of e, and must not have exploded, as it does after a run of finds in one campaign.
_AHEAD_MT = 250.0
_MOST_LOG_ERROR = 1.0
_MOST_RISE = 5.0
_STEEPEST_POWER = 3


@dataclass(frozen=True)
class Shapes:
    """For each fit: its hazard on the grid, and the error of its logarithm amid the defects."""

    is_trusted: BoolArray
    hazard: FloatArray
    log_error: FloatArray


def hazard_on_grid(law: Law, grid: FloatArray) -> FloatArray:
    """At zero a Weibull hazard may be infinite, so the next point stands in."""
    return law.hazard(np.maximum(grid, grid[1]))


def fit_shapes(name: str, record: DefectRecord, group: IntArray, defects: FloatArray) -> Shapes:
    """One fit for each row of `defects`, which has the cells of `group` as its columns.

    The log-likelihood is Σ ln h(t) over the family's defects, less ∫h over the rail-Mt watched.
    Other families' defects do not enter it, which is what makes the risks compete.
    """
    grid, exposure = record.grid, record.exposure[group]
    (found_in, found_at), (seen_in, seen_at) = np.nonzero(defects), np.nonzero(exposure)
    middle = between(grid)[found_at]
    lives = Lives(
        np.concatenate([middle, grid[seen_at + 1]]),
        np.repeat([True, False], [len(found_at), len(seen_at)]),
        entry=np.concatenate([middle, grid[seen_at]]),
        weight=np.concatenate([defects[defects > 0], (exposure / np.diff(grid))[exposure > 0]]),
        cohort=np.concatenate([found_in, seen_in]),
        n_cohorts=len(group),
    )
    fit = fit_law(LAWS[name], lives)
    oldest = record.oldest[group]
    ahead = oldest + _AHEAD_MT
    with np.errstate(all="ignore"):
        rise = np.exp(fit.law.log_hazard(ahead) - fit.law.log_hazard(oldest))
        is_tame = rise <= _MOST_RISE * (ahead / oldest) ** _STEEPEST_POWER
        return Shapes(
            is_tame & (_log_error(fit, ahead) <= _MOST_LOG_ERROR),
            hazard_on_grid(fit.law[:, None], grid),
            _log_error(fit, record.middle[group]),
        )


def _log_error(fit: Fit[Law], tonnage: FloatArray) -> FloatArray:
    """The standard error of ln h, by the delta method."""
    slopes = []
    for name, value in fit.law.parameters.items():
        step = 1e-6 * fit.standard_errors[name]
        above, below = (replace(fit.law, **{name: value + d}) for d in (step, -step))
        slopes.append((above.log_hazard(tonnage) - below.log_hazard(tonnage)) / (2.0 * step))
    return np.sqrt(np.einsum("in,nij,jn->n", slopes, fit.covariance, slopes))
