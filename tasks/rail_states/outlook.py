"""Adds up each station's rails, from solutions that all sections of a cohort share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.sparse import coo_array, csr_array

from railmath.arrays import FloatArray, IntArray
from railmath.defects.grids import CURVE_MT, TRAFFIC_LEVELS, between, locate
from schemas.results.forecasts import HORIZONS_DAYS
from schemas.settings.states import Scenario
from tasks.history import DAYS_PER_YEAR
from tasks.rail_states.graph import WORK, RailGraph
from tasks.rail_states.model import RailModel
from tasks.rail_states.rails import Rails

# The horizons, and enough days between them to average over.
DAYS = np.union1d(HORIZONS_DAYS, np.arange(0, max(HORIZONS_DAYS), 365))
RATES = ("defects", "limit_entries", *WORK)
_CASES_AT_ONCE = 1000
# Stations are taken to differ by at most 100% about their cohorts, however few of them there are.
_MOST_VARIANCE = 1.0


@dataclass(frozen=True)
class StationOutlook:
    """Sums over each station's rails in service. Every array starts with (stations, `DAYS`).

    `in_state` goes on with (scenarios, degraded or limit), `rates` with (scenarios, `RATES`), and
    the baseline's `family_rates` with (defects or limit entries, families). Rates are a year.
    """

    in_state: FloatArray
    rates: FloatArray
    family_rates: FloatArray


def look_ahead(rails: Rails, model: RailModel, scenarios: Sequence[Scenario]) -> StationOutlook:
    """The first of `scenarios` is the baseline."""
    sections = rails.sections.filter("is_active")
    level, across = locate(TRAFFIC_LEVELS, sections["annual_mt"].to_numpy())
    # A section is split between the two traffic levels around its own.
    below = sections["cohort"].to_numpy() * len(TRAFFIC_LEVELS) + level
    cases, case = np.unique([below, below + 1], return_inverse=True)
    halves = pl.concat([sections, sections]).with_columns(
        case=case.ravel(), size=pl.col("size") * pl.Series(np.concatenate([1 - across, across]))
    )
    batch = max(1, _CASES_AT_ONCE // len(scenarios))
    totals: FloatArray = np.zeros(1)
    for first in range(0, len(cases), batch):
        table = _solve(model, cases[first : first + batch], scenarios)
        within = halves.with_columns(pl.col("case") - first).filter(
            pl.col("case").is_between(0, batch - 1)
        )
        totals = totals + _weights(rails, within, len(table)) @ table

    totals = totals.reshape(len(rails.stations), len(DAYS), -1)
    overall, by_family = np.split(totals, [-2 * len(model.graph.families)], axis=2)
    overall = overall.reshape(*totals.shape[:2], len(scenarios), -1)
    factor = _station_factor(rails, model, overall[..., :2].sum(axis=3))[..., None]
    by_family = by_family.reshape(*totals.shape[:2], 2, -1) * factor[:, :, :1]
    return StationOutlook(overall[..., :2] * factor, overall[..., 2:] * factor, by_family)


def _solve(model: RailModel, cases: IntArray, scenarios: Sequence[Scenario]) -> FloatArray:
    """The figures of one rail, with a row for each point of the grid and case."""
    graph, (cohort, level) = model.graph, np.divmod(cases, len(TRAFFIC_LEVELS))
    is_work = np.array([np.isin(graph.repair[graph.source], done) for done in WORK.values()])
    is_work &= graph.target == 0
    speed = np.array([[getattr(s, work) for work in WORK] for s in scenarios]) @ is_work
    by_family = _family_measures(graph)
    # Sparse, because a threaded dense product this small crawls on a busy machine.
    of_families = csr_array(by_family.reshape(-1, len(graph.edges)))
    of_edges = csr_array(np.vstack([by_family.sum(axis=1), is_work]))
    of_states = csr_array(np.array([~graph.is_limit & (graph.numbers > 0), graph.is_limit]) * 1.0)

    n = len(scenarios)
    speeds = np.tile(speed[:, graph.repairs].T, len(cases))
    rows = []
    for probability, flow in model.solve(cohort.repeat(n), TRAFFIC_LEVELS[level].repeat(n), speeds):
        overall = np.vstack([of_states @ probability, of_edges @ flow]).T.reshape(len(cases), -1)
        rows.append(np.hstack([overall, (of_families @ flow[:, ::n]).T]))
    return np.vstack(rows)


def _family_measures(graph: RailGraph) -> FloatArray:
    """Which edges are a family's new defects, and which its entries into a limit state."""
    is_own = np.zeros((len(graph.families), len(graph.edges)))
    is_own[graph.family, np.arange(len(graph.family))] = 1.0
    return np.array([is_own * (graph.source == 0), is_own * graph.is_limit[graph.target]])


def _weights(rails: Rails, sections: pl.DataFrame, n_rows: int) -> coo_array:
    """How many rails of each station, on each of `DAYS`, each row of a solution stands for."""
    cohort, station, case, size, now, annual_mt = (
        sections[name].to_numpy()[:, None]
        for name in ("cohort", "station", "case", "size", "now", "annual_mt")
    )
    is_age_known = rails.cohorts["is_age_known"].to_numpy()[cohort]
    tonnage = np.where(is_age_known, now + annual_mt * (DAYS / DAYS_PER_YEAR), CURVE_MT)
    cell, across = locate(rails.grid, tonnage)
    n_cases = n_rows // len(rails.grid)
    place = np.tile((station * len(DAYS) + np.arange(len(DAYS))).ravel(), 2)
    row = np.ravel([cell * n_cases + case, (cell + 1) * n_cases + case])
    weight = np.ravel([size * (1.0 - across), size * across])
    return coo_array((weight, (place, row)), shape=(len(rails.stations) * len(DAYS), n_rows))


def _station_factor(rails: Rails, model: RailModel, defective: FloatArray) -> FloatArray:
    """Scales each station's odds of a defect to its own record, by a gamma multiplier."""
    sections = rails.sections
    cohort, station, size = (sections[name].to_numpy() for name in ("cohort", "station", "size"))
    steps = between(model.entries.hazard.sum(axis=1)) * np.diff(rails.grid)
    passed = steps.cumsum(axis=1) - steps

    def cumulative_hazard(until: str) -> FloatArray:
        cell, across = locate(rails.grid, sections[until].to_numpy())
        return passed[cohort, cell] + across * steps[cohort, cell]

    expected = np.bincount(station, size * (cumulative_hazard("exit") - cumulative_hazard("entry")))
    found = np.bincount(station, sections["failures"].to_numpy())
    excess = (np.square(found - expected) - found).sum()
    variance = np.clip(excess / max(np.square(expected).sum(), 1e-300), 0.0, _MOST_VARIANCE)
    multiplier = ((1.0 + variance * found) / (1.0 + variance * expected))[:, None, None]
    in_service = np.bincount(station, size * sections["is_active"].to_numpy())[:, None, None]
    return multiplier / (1.0 + (multiplier - 1.0) * defective / np.maximum(in_service, 1.0))
