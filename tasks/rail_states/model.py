"""The rail graph with each cohort's intensities, and its solution."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.defects.entry import Entries, calibrate_entries
from railmath.defects.record import DefectRecord, count_defects, exposure_by_cell
from railmath.markov.sweep import sweep
from schemas.settings.states import StateSettings
from tasks.history import DAYS_PER_YEAR
from tasks.rail_states.evidence import ASSUMED, OWN_DATA, POOLED
from tasks.rail_states.graph import RailGraph
from tasks.rail_states.rails import Rails
from tasks.rail_states.repairs import Intensities, calibrate_progressions, calibrate_repairs

# With no traffic a repair takes no tonnage at all. This stands in for none, in Mt a year.
_IDLE = 1e-9
# Every family must flow, however little, to show what one of its defects brings.
_LEAST_HAZARD = 1e-30


@dataclass(frozen=True)
class RailModel:
    graph: RailGraph
    record: DefectRecord
    entries: Entries
    progressions: Intensities
    repairs: Intensities

    def solve(
        self, cohort: IntArray, annual_mt: FloatArray, speed: FloatArray
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        """For each point of the grid: P by state, and transitions of one rail a year by edge.

        The last axis is the cases, each a cohort at a traffic. `speed` multiplies each repair.
        """
        days_per_mt = DAYS_PER_YEAR / np.maximum(annual_mt, _IDLE)
        repairs = self.repairs.intensity[cohort].T * speed * days_per_mt
        constant = np.vstack([self.progressions.intensity[cohort].T, repairs])

        def intensities(point: int) -> FloatArray:
            entries = np.maximum(self.entries.hazard[cohort, :, point].T, _LEAST_HAZARD)
            return np.vstack([entries, constant])

        for probability, flow in sweep(self.graph.edges, intensities, self.record.grid):
            yield probability, flow * annual_mt

    @property
    def entry_evidence(self) -> IntArray:
        return np.select([self.entries.is_own, self.entries.is_pooled], [OWN_DATA, POOLED], ASSUMED)

    def edge_evidence(self) -> IntArray:
        return np.hstack([self.entry_evidence, self.progressions.evidence, self.repairs.evidence])

    def family_errors(self) -> dict[str, FloatArray]:
        """By cohort and family: the relative error of what one defect brings, for four measures.

        A defect stays for as long as its repair takes, and reaches a limit by growing past each.
        """
        graph, repaired = self.graph, self.graph.source[self.graph.repairs]
        ends = np.array([(next(s for s in c if s in repaired), c[-1]) for c in graph.chains]).T
        first, last = (self.repairs.log_error[:, np.searchsorted(repaired, end)] for end in ends)
        is_own = graph.family[graph.progressions, None] == np.arange(len(graph.families))
        growth = np.sqrt(self.progressions.log_error**2 @ is_own)
        return {
            "defects": np.zeros_like(growth),
            "degraded": first,
            "limit_entries": growth,
            "limit": np.hypot(growth, last),
        }

    def state_evidence(self) -> IntArray:
        """By cohort and state: the weakest edge on the way to a defect, or out of it."""
        by_edge = self.edge_evidence()
        by_state = np.zeros((len(by_edge), len(self.graph.numbers)), dtype=np.int64)
        for family, chain in enumerate(self.graph.chains):
            so_far = by_edge[:, family]
            for state in chain:
                so_far = np.maximum(so_far, by_edge[:, self.graph.source == state].max(axis=1))
                by_state[:, state] = np.maximum(by_state[:, state], so_far)
        return by_state


def calibrate(rails: Rails, settings: StateSettings) -> RailModel:
    graph = RailGraph(settings.all_families())
    record = _record(rails, len(graph.families))
    laws, shares = map(np.array, zip(*((f.law, f.share) for f in graph.families), strict=True))
    repairs = calibrate_repairs(rails, graph, settings)
    return RailModel(
        graph,
        record,
        calibrate_entries(record, laws, shares, settings.min_defects),
        calibrate_progressions(rails, graph, repairs, settings),
        repairs,
    )


def _record(rails: Rails, n_families: int) -> DefectRecord:
    n, grid, defects = len(rails.cohorts), rails.grid, rails.defects.drop_nulls("age")
    row = defects["cohort"] * (n_families + 1) + defects["family"].fill_null(n_families)
    counts = count_defects(grid, row.to_numpy(), defects["age"].to_numpy(), n * (n_families + 1))
    counts = counts.reshape(n, n_families + 1, -1)
    cohort, size, *span = (rails.spells[c].to_numpy() for c in ("cohort", "size", "entry", "exit"))
    exposure = exposure_by_cell(grid, cohort, size, np.array(span), n)
    is_age_known = rails.cohorts["is_age_known"].to_numpy()
    return DefectRecord(grid, counts[:, :-1], counts[:, -1], exposure, is_age_known)
