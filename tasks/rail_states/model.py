"""The rail graph with each cohort's intensities, and its solution."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.markov.sweep import sweep
from schemas.settings.states import StateSettings
from tasks.history import DAYS_PER_YEAR
from tasks.rail_states.dwell import Constants, calibrate_progressions, calibrate_repairs
from tasks.rail_states.entry import Entries, calibrate_entries
from tasks.rail_states.exposure import Watched, watch
from tasks.rail_states.graph import RailGraph
from tasks.rail_states.rails import Rails

# With no traffic a repair takes no tonnage at all. This stands in for none, in Mt a year.
_IDLE = 1e-9


@dataclass(frozen=True)
class RailModel:
    graph: RailGraph
    watched: Watched
    entries: Entries
    progressions: Constants
    repairs: Constants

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
            return np.vstack([self.entries.hazard[cohort, :, point].T, constant])

        for probability, flow in sweep(self.graph.edges, intensities, self.watched.grid):
            yield probability, flow * annual_mt

    def edge_evidence(self) -> IntArray:
        parts = self.entries, self.progressions, self.repairs
        return np.hstack([part.evidence for part in parts])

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
    watched = watch(rails, len(graph.families))
    repairs = calibrate_repairs(rails, graph, settings)
    return RailModel(
        graph,
        watched,
        calibrate_entries(watched, graph.families, settings.min_defects),
        calibrate_progressions(rails, graph, repairs, settings),
        repairs,
    )
