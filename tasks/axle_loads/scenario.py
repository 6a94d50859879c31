"""One scenario's rows of marts.axle_load_impact."""

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, IntArray
from schemas.asset_types import TRACKWORK
from schemas.evidence import LEVELS
from schemas.settings.decisions import AxleLoadSettings
from tasks.assemblies import Assemblies
from tasks.axle_loads.effects import (
    EXCEEDS,
    UNDECIDED,
    WORST,
    Effects,
    effects_on,
)
from tasks.axle_loads.mixes import Mixes
from tasks.turnout_designs import PUBLISHED

_OF_LIFE = ("life_ratio", "reliability", "hazard_ratio")
# Scatter of the scales alone lifts a governing load this far. Assumed.
_WITHIN_SCATTER = 1.025


class ExposedAssets:
    """The rails, turnouts and elements in service, but for those of which nothing is known.

    Figures take a design or traffic to rest on, and advice takes traffic.
    """

    def __init__(self, assets: pl.DataFrame, settings: AxleLoadSettings, are_weighed: bool) -> None:
        self._settings = settings
        has_traffic = ((pl.col("unit") == "Mt") & ~pl.col("is_usage_assumed")) | are_weighed
        known = [*PUBLISHED["designs"], *(design.name for design in settings.designs)]
        known += [measured.design for measured in settings.stresses]
        is_exposed = pl.col("asset_type").is_in(TRACKWORK) & ~pl.col("is_stand_in")
        self.rows = assets.filter(
            "is_active", is_exposed, has_traffic | pl.col("design").is_in(known)
        ).select(
            "asset_no",
            "asset_id",
            "station",
            "asset_type",
            "design",
            "track_id",
            has_traffic=has_traffic,
        )
        self._kinds = self.rows.with_row_index("row").group_by("asset_type", "design").agg("row")
        row = np.full(len(assets), -1)
        row[self.rows["asset_no"].to_numpy()] = np.arange(len(self.rows))
        links = Assemblies.of(assets)
        links = Assemblies(row[links.part], row[links.whole])
        self._assemblies = links.where((links.part >= 0) & (links.whole >= 0))

    def under(self, mixes: Mixes, mix_no: IntArray, is_network_mix: BoolArray) -> pl.DataFrame:
        """Each asset under its row of `mixes`."""
        found = self._with_parts(self._own_effects(mixes, mix_no))
        verdict = pl.col("stress_verdict")
        impact = self.rows.drop("track_id").with_columns(
            axle_load_t=mixes.governing_t[mix_no], is_network_mix=is_network_mix, **found
        )
        impact = impact.with_columns(
            pl.col("is_design_assumed") > 0,
            is_extrapolated=pl.col("over_measured") > 1,
            is_far_extrapolated=pl.col("over_measured") > _WITHIN_SCATTER,
        )
        return impact.with_columns(
            exceeds_stress_limit=pl.when(verdict != UNDECIDED).then(verdict == EXCEEDS),
            evidence=pl.Series(LEVELS).gather(found["evidence_rank"].astype(np.int64)),
            advice=_advice(impact),
            is_over_stress=self._is_at_fault(
                (found["stress_verdict"] == EXCEEDS) & ~is_network_mix
            ),
        ).drop("has_traffic", "stress_verdict", "evidence_rank", "over_measured")

    def _is_at_fault(self, is_over: BoolArray) -> BoolArray:
        """An assembly is so only for a part that the register does not list."""
        links, is_at_fault = self._assemblies, is_over.copy()
        is_at_fault[links.whole[is_over[links.part]]] = False
        return is_at_fault

    def _own_effects(self, mixes: Mixes, mix_no: IntArray) -> Effects:
        found = {name: np.empty(len(self.rows)) for name in WORST}
        for kind_no, (asset_type, design) in enumerate(self._kinds.drop("row").iter_rows()):
            rows = self._kinds["row"][kind_no].to_numpy()
            distinct, place = np.unique(mix_no[rows], return_inverse=True)
            effects = effects_on(self._settings, asset_type, design, mixes, distinct)
            for name, values in effects.items():
                found[name][rows] = values[place]
        return found

    def _with_parts(self, found: Effects) -> Effects:
        """A turnout lives as long as its listed elements; its checks cover unlisted ones too."""
        turnouts = (self.rows["asset_type"] == "turnout").to_numpy()
        with_elements = self._assemblies.whole[turnouts[self._assemblies.whole]]
        for name in _OF_LIFE:
            found[name][with_elements] = np.nan
        return {name: self._assemblies.up(worst, found[name]) for name, worst in WORST.items()}


def _advice(impact: pl.DataFrame) -> pl.Series:
    facts = impact.select(
        "inspection_factor",
        "stress_verdict",
        "is_extrapolated",
        "is_design_assumed",
        "is_network_mix",
        "has_traffic",
        is_rail=pl.col("asset_type") == "rail",
    )
    cases = facts.unique()
    texts = pl.Series([_advise(**case) for case in cases.iter_rows(named=True)], dtype=pl.String)
    advised = cases.with_columns(advice=texts)
    return facts.join(advised, on=facts.columns, how="left", maintain_order="left")["advice"]


def _advise(inspection_factor: float, stress_verdict: float, is_rail: bool, **flags: bool) -> str:
    if not flags["has_traffic"]:
        return (
            "No traffic is on record for it, so there is no advice. Add its tonnage or axle loads."
        )
    if inspection_factor > 1:
        sentences = [f"Inspect {inspection_factor:g} times as often."]
    else:
        sentences = ["This load needs no extra inspection."]
    if stress_verdict == EXCEEDS:
        remedy = "a heavier rail" if is_rail else "a stronger design (R65 for R50)"
        sentences.append(
            f"Stress is over the limit: strengthen it, and plan to replace it by {remedy}."
        )
    elif stress_verdict == UNDECIDED and inspection_factor > 1 and not is_rail:
        sentences.append("No stress is known at this load: measure it.")
    if flags["is_network_mix"]:
        sentences.append("This rests on the network's mix of loads: weigh its own traffic.")
    if flags["is_extrapolated"]:
        sentences.append("The figures are extrapolated beyond the measured loads.")
    if flags["is_design_assumed"]:
        sentences.append("The design is unknown, so the more cautious R50 figures are used.")
    return " ".join(sentences)
