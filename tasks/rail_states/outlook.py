"""Adds up each station's rails by family, from solutions that all sections of a cohort share."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from scipy.sparse import coo_array, csr_array

from railmath.arrays import FloatArray, IntArray
from railmath.defects.grids import CURVE_MT, TRAFFIC_LEVELS, locate
from schemas.results.forecasts import HORIZONS_DAYS
from schemas.settings.states import Scenario
from tasks.history import DAYS_PER_YEAR
from tasks.rail_states.graph import WORK, RailGraph
from tasks.rail_states.model import RailModel
from tasks.rail_states.rails import Rails

# The horizons, and enough days between them to average over.
DAYS = np.union1d(HORIZONS_DAYS, np.arange(0, max(HORIZONS_DAYS), 365))
# Rails in a state, and events a year.
STATES, RATES = ("degraded", "limit"), ("defects", "limit_entries", *WORK)
MEASURES = (*STATES, *RATES)
_CASES_AT_ONCE = 1000


def look_ahead(rails: Rails, model: RailModel, scenarios: Sequence[Scenario]) -> list[FloatArray]:
    """For each of `MEASURES`, an array by station, scenario, family and each of `DAYS`.

    Each section has its cohort's intensities here, whatever its own record.
    """
    sections, graph = rails.sections, model.graph
    level, across = locate(TRAFFIC_LEVELS, sections["annual_mt"].to_numpy())
    # A section is split between the two traffic levels around its own.
    below = sections["cohort"].to_numpy() * len(TRAFFIC_LEVELS) + level
    cases, case = np.unique([below, below + 1], return_inverse=True)
    halves = pl.concat([sections, sections]).with_columns(
        case=case.ravel(), size=pl.col("size") * pl.Series(np.concatenate([1 - across, across]))
    )
    measures = _measures(graph)
    # Most families lack most measures: corrugation has no limit state, and cracks no grinding.
    used = np.flatnonzero(measures.any(axis=1))
    batch = max(1, _CASES_AT_ONCE // len(scenarios))
    totals: FloatArray = np.zeros(1)
    for first in range(0, len(cases), batch):
        table = _solve(model, cases[first : first + batch], scenarios, csr_array(measures[used]))
        within = halves.with_columns(pl.col("case") - first).filter(
            pl.col("case").is_between(0, batch - 1)
        )
        totals = totals + _weights(rails, within, len(table)) @ table

    totals = totals.reshape(len(rails.stations), len(DAYS), len(scenarios), -1).transpose(
        0, 2, 3, 1
    )
    measure, family = np.divmod(used, len(graph.families))
    figures = [np.zeros((*totals.shape[:2], len(graph.families), len(DAYS))) for _ in MEASURES]
    for number, values in enumerate(figures):
        values[:, :, family[measure == number]] = totals[:, :, measure == number]
    return figures


def _solve(
    model: RailModel, cases: IntArray, scenarios: Sequence[Scenario], measures: csr_array
) -> FloatArray:
    """The figures of one rail, with a row for each point of the grid and case.

    Where families share a state, each has the part of it that it brings in.
    """
    graph, (cohort, level) = model.graph, np.divmod(cases, len(TRAFFIC_LEVELS))
    repaired = graph.source[graph.repairs]
    is_work = np.array([np.isin(graph.repair[repaired], done) for done in WORK.values()])
    speed = np.array([[getattr(s, work) for work in WORK] for s in scenarios]) @ is_work
    target = graph.target[: len(graph.family)]
    # Sparse, because a threaded dense product this small crawls on a busy machine.
    into_the_same_state = csr_array((target[:, None] == target) * 1.0)
    out_by_repair = csr_array((target[:, None] == repaired) * 1.0)

    n = len(scenarios)
    speeds = np.tile(speed.T, len(cases))
    rows = []
    for probability, flow in model.solve(cohort.repeat(n), TRAFFIC_LEVELS[level].repeat(n), speeds):
        inflow = flow[: len(target)]
        part = inflow / np.maximum(into_the_same_state @ inflow, 1e-300)
        stages = [part * probability[target], inflow, part * (out_by_repair @ flow[graph.repairs])]
        rows.append((measures @ np.vstack(stages)).T.reshape(len(cases), -1))
    return np.vstack(rows)


def _measures(graph: RailGraph) -> FloatArray:
    """By measure and family: which stages it counts the rails in, arrivals at, or repairs of."""
    source, target = graph.source[: len(graph.family)], graph.target[: len(graph.family)]
    is_limit, none = graph.is_limit[target], np.zeros(len(target))
    counted = np.array(
        [
            (~is_limit, none, none),
            (is_limit, none, none),
            (none, source == 0, none),
            (none, is_limit, none),
            *((none, none, np.isin(graph.repair[target], done)) for done in WORK.values()),
        ]
    )
    is_own = graph.family == np.arange(len(graph.families))[:, None]
    return (counted[:, None] * is_own[:, None]).reshape(-1, 3 * len(target))


def _weights(rails: Rails, sections: pl.DataFrame, n_rows: int) -> coo_array:
    """How many rails of each station, on each of `DAYS`, each row of a solution stands for."""
    station, case, size, is_age_known, now, annual_mt, relaid = (
        sections[name].to_numpy()[:, None]
        for name in (
            "station",
            "case",
            "size",
            "is_age_known",
            "now",
            "annual_mt",
            "relaid_in_days",
        )
    )
    daily_mt = annual_mt / DAYS_PER_YEAR
    tonnage = np.where(relaid < DAYS, daily_mt * (DAYS - relaid), now + daily_mt * DAYS)
    cell, across = locate(rails.grid, np.where(is_age_known, tonnage, CURVE_MT))
    n_cases = n_rows // len(rails.grid)
    place = np.tile((station * len(DAYS) + np.arange(len(DAYS))).ravel(), 2)
    row = np.ravel([cell * n_cases + case, (cell + 1) * n_cases + case])
    weight = np.ravel([size * (1.0 - across), size * across])
    return coo_array((weight, (place, row)), shape=(len(rails.stations) * len(DAYS), n_rows))
