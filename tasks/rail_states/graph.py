"""The rail graph as arrays. States are counted from 0 here; `numbers` holds their own numbers."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from schemas.settings.states import NO_REPAIR, DefectFamily

# The kinds of work that a scenario can speed up and that the results count.
WORK = {
    "grinding": ("grinding",),
    "weld_repairs": ("weld_repair",),
    "replacements": ("planned_replacement", "priority_replacement", "immediate_replacement"),
    "other_repairs": ("fishplates", "lubrication"),
}


class RailGraph:
    """The edges are each family's entry, then the progressions, then the repairs.

    `chains` holds each family's states by stage, and `family` each failure edge's family.
    `repair` and `is_limit` go by state.
    """

    def __init__(self, families: Sequence[DefectFamily]) -> None:
        self.families = tuple(families)
        self.numbers = np.unique([0, *(state for family in families for state in family.states)])
        self.chains = [np.searchsorted(self.numbers, f.states).tolist() for f in families]
        self.repair = np.full(len(self.numbers), NO_REPAIR, dtype=object)
        self.is_limit = np.zeros(len(self.numbers), dtype=np.bool_)
        for family, chain in zip(families, self.chains, strict=True):
            self.repair[chain] = family.repairs
            self.is_limit[chain[-1]] = family.ends_in_limit_state

        entries = [(0, chain[0], f) for f, chain in enumerate(self.chains)]
        steps = [(*step, f) for f, chain in enumerate(self.chains) for step in pairwise(chain)]
        failures = entries + steps
        repairs = [(state, 0) for state in np.flatnonzero(self.repair != NO_REPAIR).tolist()]
        self.edges = [(source, target) for source, target, _ in failures] + repairs
        self.source, self.target = np.array(self.edges).T
        self.family = np.array([family for *_, family in failures])
        self.entries = slice(len(entries))
        self.progressions = slice(len(entries), len(failures))
        self.repairs = slice(len(failures), len(self.edges))

    def families_of(self, state: int) -> str | None:
        """The names of the families that pass through a state."""
        pairs = zip(self.families, self.chains, strict=True)
        return ", ".join(family.name for family, chain in pairs if state in chain) or None
