"""The equivalent usage at which an asset is worn out, by its law, with bounds.

Each doubt is a factor on the asset's hazard. Their logarithms add in quadrature, on either side.
"""

import numpy as np
import polars as pl
from scipy.special import gammaincinv

from railmath.arrays import FloatArray, IntArray
from schemas.settings import Settings
from tasks.cohort_laws import CohortLaws
from tasks.recommend.facts import numbers

_GRID_POINTS = 24
_LOG_HAZARD_STEP = 0.01
_TINY = 1e-300


def rail_limit(rails: pl.DataFrame, laws: CohortLaws, settings: Settings) -> dict[str, FloatArray]:
    """failures_per_km so far, and the usage at which each section reaches the limit.

    Failures outside the log, before it or still to come, number N₀ ΔF under the section's hazard.
    """
    cohort, size, km, logged = numbers(rails, "cohort_no", "size", "track_km", "failures")
    entry, end, now = (
        laws.cumulative_hazard(cohort, rails[at].to_numpy()) for at in ("entry", "exit", "now")
    )
    to_go = np.maximum(settings.renewal.limit_per_km * km - logged, 0)

    def unlogged_share(multiplier: FloatArray, hazard: FloatArray | float) -> FloatArray:
        before, after = -np.expm1(-multiplier * entry), np.exp(-multiplier * end)
        return np.asarray(before + after - np.exp(-multiplier * hazard))

    def usage_at(multiplier: FloatArray) -> FloatArray:
        surviving = np.maximum(unlogged_share(multiplier, np.inf) - to_go / size, _TINY)
        hazard = np.maximum(-np.log(surviving) / multiplier, _TINY)
        usage = np.where(surviving > _TINY, _usage_at(laws, cohort, hazard), np.inf)
        return np.where(to_go > 0, np.where(np.isnan(now), np.nan, usage), 0)

    multiplier = rails["multiplier"].to_numpy()
    usage = usage_at(multiplier)
    # The nth failure of a Poisson count comes after a gamma-distributed hazard.
    counts, place = np.unique(np.maximum(np.ceil(to_go), 1), return_inverse=True)
    chance = np.log(counts / gammaincinv(counts, _tails(settings)[::-1, None]))[:, place]
    slow, fast = _multiplier_bounds(rails, laws, usage, settings, chance)
    return {
        "failures_per_km": (logged + size * np.nan_to_num(unlogged_share(multiplier, now))) / km,
        "worn_at": usage,
        "worn_at_lo": usage_at(fast),
        "worn_at_hi": usage_at(slow),
    }


def service_life(
    units: pl.DataFrame, laws: CohortLaws, settings: Settings
) -> dict[str, FloatArray]:
    """The usage at which each unit's reliability falls to `survival`, and whether it ages."""
    cohort, multiplier = numbers(units, "cohort_no", "multiplier")
    hazard = -np.log(settings.renewal.survival)
    usage = _usage_at(laws, cohort, hazard / multiplier)
    slow, fast = _multiplier_bounds(units, laws, usage, settings, np.zeros((2, 1)))
    halfway = laws.cumulative_hazard(cohort, usage / 2)
    return {
        "is_ageing": hazard / multiplier > 2.1 * halfway,
        "worn_at": usage,
        "worn_at_lo": _usage_at(laws, cohort, hazard / fast),
        "worn_at_hi": _usage_at(laws, cohort, hazard / slow),
    }


def _usage_at(laws: CohortLaws, cohort_no: IntArray, hazard: FloatArray) -> FloatArray:
    """H⁻¹, interpolated in logarithms between shared steps: some laws invert only by search."""
    place = np.log(np.clip(np.nan_to_num(hazard, nan=1), 1e-30, 1e30)) / _LOG_HAZARD_STEP
    step = np.floor(place).astype(np.int64)
    n_cohorts = cohort_no.max(initial=0) + 1
    cells, cell = np.unique(step * n_cohorts + cohort_no, return_inverse=True)
    steps, cohorts = np.divmod(cells, n_cohorts)
    ends = np.exp((steps[:, None] + [0, 1]) * _LOG_HAZARD_STEP)
    below, above = laws.inverse_cumulative_hazard(cohorts, ends)[cell].T
    return np.asarray(below ** (step + 1 - place) * above ** (place - step))


def _multiplier_bounds(
    rows: pl.DataFrame, laws: CohortLaws, usage: FloatArray, settings: Settings, chance: FloatArray
) -> FloatArray:
    cohort, multiplier, *bounds = numbers(
        rows, "cohort_no", "multiplier", "multiplier_lo", "multiplier_hi"
    )
    own = np.log(np.maximum(bounds, _TINY) / multiplier)
    law = _law_doubt(laws, cohort, usage, _tails(settings))
    doubt = np.minimum(np.sqrt(own**2 + law**2 + chance**2), 20)
    return np.asarray(multiplier * np.exp([[-1], [1]] * doubt))


def _law_doubt(
    laws: CohortLaws, cohort_no: IntArray, usage: FloatArray, tails: FloatArray
) -> FloatArray:
    """ln of the bounds on H(usage) over H itself, from the draws of each cohort's law."""
    doubt = np.zeros((2, len(usage)))
    rows = np.flatnonzero(np.isfinite(usage) & (usage > 0))
    rows = rows[np.argsort(cohort_no[rows], kind="stable")]
    cohorts, starts = np.unique(cohort_no[rows], return_index=True)
    for number, members in zip(cohorts, np.split(rows, starts)[1:], strict=True):
        law, draws = laws[number].law, laws[number].draws
        if law is None or draws is None:
            continue
        grid = np.geomspace(usage[members].min(), usage[members].max(), _GRID_POINTS)
        with np.errstate(over="ignore"):
            drawn = np.log(np.clip(draws[:, None].cumulative_hazard(grid), _TINY, 1 / _TINY))
        sides = np.quantile(drawn, tails, axis=0) - np.log(law.cumulative_hazard(grid) + _TINY)
        doubt[:, members] = [np.interp(usage[members], grid, side) for side in sides]
    return doubt


def _tails(settings: Settings) -> FloatArray:
    return 0.5 + np.array([-0.5, 0.5]) * settings.confidence
