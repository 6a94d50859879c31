"""What a design's parts list says about it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.markov.chain import MarkovChain
from railmath.redundancy import Blocks, independent_graph, khidirov_graph

SYSTEM = "(system)"
_CURVE_POINTS = 81
_CURVE_LIVES = 4


@dataclass(frozen=True)
class Repaired:
    """Figures with repair, for each block and then for the device."""

    mean_life: FloatArray
    unavailability: FloatArray


class Design:
    """`parts` is its lines of the parts list, in order of block and component."""

    def __init__(self, parts: pl.DataFrame, default_repair_hours: float) -> None:
        self.name: str = parts["design"][0]
        self._parts = parts
        names, self._block = np.unique(parts["block"].to_numpy(), return_inverse=True)
        self._rows = [*names, SYSTEM]
        self._part_rate = (parts["quantity"] * parts["failure_rate_per_1e6h"]).to_numpy() / 1e6
        channels = np.ones(len(names), dtype=np.int64)
        np.maximum.at(channels, self._block, parts["channels"].to_numpy())
        self.blocks = Blocks(np.bincount(self._block, self._part_rate).astype(float), channels)
        hours = parts["repair_hours"].fill_null(default_repair_hours).to_numpy()
        self._downtime = np.bincount(self._block, self._part_rate * hours)
        is_blank = parts["repair_hours"].is_null().to_numpy()
        self._is_assumed = np.bincount(self._block, self._part_rate * is_blank) > 0

    @cached_property
    def independent(self) -> Repaired:
        return self._repaired(independent_graph)

    def reliability(self) -> pl.DataFrame:
        """Its rows of marts.system_reliability."""
        rate, channels = self.blocks.rate, self.blocks.channels
        alone = [Blocks(rate[[k]], channels[[k]]) for k in range(len(rate))]
        paper = self._repaired(khidirov_graph)
        downtime, failures = (np.append(x, x @ channels) for x in (self._downtime, rate))
        is_assumed = np.append(self._is_assumed, self._is_assumed.any())
        return pl.DataFrame(
            {
                "design": self.name,
                "block": self._rows,
                "channels": [*channels.tolist(), None],
                "channel_failure_rate_per_1e6h": 1e6 * np.append(rate, rate.sum()),
                "mttr_hours": downtime / np.where(failures > 0, failures, np.nan),
                "mttf_hours": [blocks.mean_life() for blocks in (*alone, self.blocks)],
                "mttf_repaired_hours": paper.mean_life,
                "unavailability": paper.unavailability,
                "mttf_independent_hours": self.independent.mean_life,
                "unavailability_independent": self.independent.unavailability,
                "evidence": np.where(is_assumed, "assumed", "published"),
            }
        )

    def curves(self) -> pl.DataFrame:
        """R(t) in round steps, to several lives of the device."""
        life = self.blocks.mean_life()
        step = float(f"{_CURVE_LIVES * life / (_CURVE_POINTS - 1):.1g}")
        hours = step * np.arange(_CURVE_POINTS) if np.isfinite(life) else np.zeros(1)
        curves = [*self.blocks.block_reliability(hours).T, self.blocks.reliability(hours)]
        return pl.DataFrame(
            {
                "design": self.name,
                "block": np.repeat(self._rows, len(hours)),
                "hours": np.tile(hours, len(self._rows)),
                "reliability": np.concatenate(curves),
            }
        )

    def parts(self) -> pl.DataFrame:
        """Its rows of marts.device_parts."""
        channel_rate = self.blocks.rate[self._block]
        share = self._part_rate / np.where(channel_rate > 0, channel_rate, np.inf)
        return self._parts.select(
            "design",
            "block",
            "component",
            channel_share=share,
            importance=share * self.blocks.importance()[self._block],
        ).with_columns(importance_rank=pl.col("importance").rank("min", descending=True))

    def _repaired(self, graph: Callable[[float, float, int], MarkovChain]) -> Repaired:
        life, down = np.full(len(self._downtime), np.inf), np.zeros(len(self._downtime))
        with np.errstate(all="ignore"):
            for k in np.flatnonzero(self._downtime):
                rate, failed = self.blocks.rate[k], int(self.blocks.channels[k])
                chain = graph(rate, rate / self._downtime[k], failed)
                life[k] = chain.mean_time_to_absorption([failed])
                down[k] = chain.steady_state()[failed]
            # With repairs far shorter than lives each block fails at a constant rate, and they add.
            return Repaired(
                np.append(life, 1.0 / (1.0 / life).sum()),
                np.append(down, np.abs(np.expm1(np.log1p(-down).sum()))),
            )
