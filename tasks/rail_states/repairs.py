"""How soon a defect is repaired, and how often it grows first."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.markov.calibration import (
    Estimate,
    Outcomes,
    Waits,
    growth_intensity,
    repair_intensity,
)
from schemas.settings.states import NO_REPAIR, StateSettings
from tasks.rail_states.evidence import ASSUMED, OWN_DATA, POOLED
from tasks.rail_states.graph import RailGraph
from tasks.rail_states.rails import Rails

# Traffic is counted in classes, and so are the ages of defects with no repair on record.
_CLASSES_PER_E = 10
# The error of the logarithm of an assumed intensity: it may well be twice that, or half.
_ASSUMED_LOG_ERROR = 0.5


@dataclass(frozen=True)
class Intensities:
    """Constant intensities by cohort and edge. `n` counts the cohort's own observations."""

    intensity: FloatArray
    log_error: FloatArray
    n: FloatArray
    evidence: IntArray


def calibrate_repairs(rails: Rails, graph: RailGraph, settings: StateSettings) -> Intensities:
    """Repairs a day, from failed_on to restored_on."""
    # An open defect has waited through part of the day that it was found.
    days = pl.when("is_mended").then("days").otherwise(_in_classes(pl.col("days") + 0.5))
    rows = _tally(rails, graph, days.alias("days"), "is_mended")
    waits = Waits(*(rows[name].to_numpy() * 1.0 for name in ("days", "is_mended", "len")))
    states = graph.source[graph.repairs]
    assumed = np.array([1 / getattr(settings.repair_days, work) for work in graph.repair[states]])
    found = _best_supported(
        lambda group, n_groups: repair_intensity(waits, group, n_groups),
        (rows["cohort"].to_numpy(), np.searchsorted(states, rows["state"].to_numpy())),
        np.unique(graph.repair[states], return_inverse=True)[1],
        np.tile(assumed, (len(rails.cohorts), 1)),
        settings.min_defects,
    )
    quickest = np.maximum(assumed, 1 / settings.repair_days.immediate_replacement)
    is_too_quick = found.intensity > quickest
    found.evidence[is_too_quick], found.log_error[is_too_quick] = ASSUMED, _ASSUMED_LOG_ERROR
    np.minimum(found.intensity, quickest, out=found.intensity)
    return found


def calibrate_progressions(
    rails: Rails, graph: RailGraph, repairs: Intensities, settings: StateSettings
) -> Intensities:
    """Steps per Mt, such that the graph repairs as many defects at each stage as the log does."""
    sources, families = graph.source[graph.progressions], graph.family[graph.progressions]
    is_repaired = graph.repair[sources] != NO_REPAIR
    repair_edge = np.searchsorted(graph.source[graph.repairs], sources) * is_repaired
    stages = [graph.chains[f].index(s) + 1 for f, s in zip(families, sources, strict=True)]
    edges = pl.DataFrame({"family": families, "from_stage": np.array(stages, dtype=np.int64)})
    rows = (
        _tally(rails, graph, _in_classes(pl.col("mt_per_day")))
        .join(
            edges.with_row_index("edge").filter(is_repaired), "family", maintain_order="left_right"
        )
        .filter(
            pl.max_horizontal("stage", "repaired_at") >= pl.col("from_stage"), pl.col("stage") > 0
        )
    )
    cohort, edge, count = (rows[c].to_numpy().astype(np.int64) for c in ("cohort", "edge", "len"))
    repair = repairs.intensity[cohort, repair_edge[edge]] / rows["mt_per_day"].to_numpy()
    outcomes = Outcomes(
        repair, count * 1.0, count * (rows["stage"] > rows["from_stage"]).to_numpy()
    )
    found = _best_supported(
        lambda group, n_groups: growth_intensity(outcomes, group, n_groups),
        (cohort, edge),
        families,
        np.full((len(rails.cohorts), len(sources)), 1 / settings.stage_mt),
        settings.min_defects,
    )
    # The stages tell only the ratio to the repair, so its error is theirs too.
    np.hypot(found.log_error, repairs.log_error[:, repair_edge], out=found.log_error)
    np.maximum(found.evidence, repairs.evidence[:, repair_edge], out=found.evidence)
    for family in np.unique(families[~is_repaired]):
        unrepaired = ~is_repaired & (families == family)
        stay = _mean_mt_in_track(rails, family, settings)
        found.intensity[:, unrepaired] = unrepaired.sum() / stay if stay else 1 / settings.stage_mt
        found.evidence[:, unrepaired] = POOLED if stay else ASSUMED
        # Such a stage delays a defect, but lets every one through.
        found.log_error[:, unrepaired] = 0.0
    return found


def _mean_mt_in_track(rails: Rails, family: int, settings: StateSettings) -> float | None:
    """Where a stage has no repair, this is all that the log can say of its length."""
    mended = rails.defects.filter(pl.col("is_mended"), pl.col("family") == family)
    if len(mended) < settings.min_defects:
        return None
    days = np.maximum(mended["days"].to_numpy(), settings.repair_days.immediate_replacement)
    return float(np.mean(days * mended["mt_per_day"].to_numpy()))


def _in_classes(value: pl.Expr) -> pl.Expr:
    return ((value.log() * _CLASSES_PER_E).round() / _CLASSES_PER_E).exp()


def _tally(rails: Rails, graph: RailGraph, *by: pl.Expr | str) -> pl.DataFrame:
    """Counts of coded defects, with the stage and the state in which each is repaired.

    That is its logged stage, else the first; and if that has no repair, the next that has.
    """
    rows = (
        rails.defects.drop_nulls("family")
        .group_by("cohort", "family", pl.col("stage").fill_null(0), *by)
        .len()
        .sort(pl.all())
    )
    longest = max(map(len, graph.chains))
    repaired_at, state = np.zeros((2, len(graph.chains), longest + 1), dtype=np.int64)
    for family, chain in enumerate(graph.chains):
        stages = np.flatnonzero(graph.repair[chain] != NO_REPAIR) + 1
        later = np.searchsorted(stages, np.minimum(np.arange(longest + 1), len(chain)))
        repaired_at[family], state[family] = stages[later], np.array(chain)[stages[later] - 1]
    place = rows["family"].to_numpy(), np.minimum(rows["stage"].to_numpy(), longest)
    return rows.with_columns(repaired_at=repaired_at[place], state=state[place])


def _best_supported(
    estimate: Callable[[IntArray, int], Estimate],
    place: tuple[IntArray, IntArray],
    similar: IntArray,
    assumed: FloatArray,
    min_defects: int,
) -> Intensities:
    """The first with enough defects of: the cohort's edge, that edge in all cohorts, its `similar`.

    `place` is the cohort and the edge of each row that `estimate` is to group.
    """
    own_group = np.arange(assumed.size).reshape(assumed.shape)
    intensity, evidence = assumed.copy(), np.full(assumed.shape, ASSUMED)
    log_error = np.full(assumed.shape, _ASSUMED_LOG_ERROR)
    for groups, rank in ((similar, POOLED), (own_group[0], POOLED), (own_group, OWN_DATA)):
        groups = np.broadcast_to(groups, assumed.shape)
        found = estimate(groups[place], groups.max(initial=0) + 1)
        is_enough = found.n[groups] >= min_defects
        intensity[is_enough], evidence[is_enough] = found.intensity[groups][is_enough], rank
        log_error[is_enough] = found.log_error[groups][is_enough]
    return Intensities(intensity, log_error, found.n[own_group], evidence)
