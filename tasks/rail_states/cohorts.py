"""The results for each cohort: its states along tonnage, and its intensities."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import polars as pl
from scipy.special import ndtri

from railmath.arrays import IntArray
from railmath.defects.grids import CURVE_MT, locate
from tasks.rail_states.evidence import OWN_DATA, RANKS, in_words, prevailing
from tasks.rail_states.model import RailModel
from tasks.rail_states.rails import Rails

_STEP_MT = 50
# Where a cohort has no defects, its entries are quoted at the usual norm for renewal.
_USUAL_MT = 500.0


@dataclass(frozen=True)
class Curves:
    """The rows of marts.rail_states, and what most of each cohort's defect probability rests on."""

    rows: pl.DataFrame
    evidence: IntArray


def state_curves(rails: Rails, model: RailModel) -> Curves:
    graph, n = model.graph, len(rails.cohorts)
    annual_mt, oldest_mt = (rails.cohorts[name].to_numpy() for name in ("annual_mt", "oldest_mt"))
    reach = np.maximum(rails.grid[locate(rails.grid, oldest_mt)[0] + 1], CURVE_MT)
    is_shown = (rails.grid % _STEP_MT == 0) & (rails.grid <= reach.max())
    solution = compress(model.solve(np.arange(n), annual_mt, np.ones(1)), is_shown)
    probability = np.stack([p.T for p, _ in solution], axis=1)
    tonnage = rails.grid[is_shown]

    evidence = model.state_evidence()
    held = probability[:, tonnage <= CURVE_MT, 1:].sum(axis=1)
    evidence[:, 0] = prevailing([(held * (evidence[:, 1:] == r)).sum(axis=1) for r in RANKS])
    cohort, point, state = np.indices(probability.shape).reshape(3, -1)
    oldest = np.where(model.record.is_age_known, model.record.oldest, 0.0)
    rows = pl.DataFrame(
        {
            "cohort": rails.cohorts["cohort"].gather(cohort),
            "tonnage_mt": tonnage[point],
            "state": graph.numbers[state],
            "defect_family": _families_by_state(model).gather(state),
            "probability": probability.ravel(),
            "is_limit_state": graph.is_limit[state],
            "annual_mt": annual_mt[cohort],
            "is_extrapolated": tonnage[point] > oldest[cohort],
            "evidence": in_words(evidence[cohort, state]),
        }
    )
    return Curves(rows.filter(tonnage[point] <= reach[cohort]), evidence[:, 0])


def _families_by_state(model: RailModel) -> pl.Series:
    return pl.Series([model.graph.families_of(state) for state in range(len(model.graph.numbers))])


def intensity_rows(rails: Rails, model: RailModel, confidence: float) -> pl.DataFrame:
    """The rows of marts.rail_intensities."""
    record, entries, constants = model.record, model.entries, (model.progressions, model.repairs)
    quoted_at = np.where(record.middle > 0, record.middle, _USUAL_MT)
    cell, across = locate(rails.grid, quoted_at)
    left, right = (entries.hazard[np.arange(len(cell)), :, cell + side] for side in (0, 1))
    intensity = np.hstack(
        [left + across[:, None] * (right - left), *(c.intensity for c in constants)]
    )
    evidence = model.edge_evidence()
    log_error = np.hstack([part.log_error for part in (entries, *constants)])
    spread = np.exp(ndtri(0.5 + confidence / 2) * np.where(evidence == OWN_DATA, log_error, np.nan))
    n_defects = np.hstack([record.coded.sum(axis=2), *(c.n for c in constants)])
    varies = np.zeros(intensity.shape, dtype=np.bool_)
    varies[:, model.graph.entries] = ~entries.is_constant

    cohort, edge = np.indices(intensity.shape).reshape(2, -1)
    return _edge_rows(model)[edge].with_columns(
        cohort=rails.cohorts["cohort"].gather(cohort),
        law=pl.when(pl.Series(varies.ravel())).then("law").otherwise(pl.lit("exponential")),
        tonnage_mt=np.where(varies.ravel(), quoted_at[cohort], np.nan),
        intensity=intensity.ravel(),
        intensity_lo=(intensity / spread).ravel(),
        intensity_hi=(intensity * spread).ravel(),
        n_defects=n_defects.ravel().astype(np.int64),
        evidence=in_words(evidence),
    )


def _edge_rows(model: RailModel) -> pl.DataFrame:
    graph = model.graph
    described: list[tuple[str | None, ...]] = [
        ("progression" if source else "entry", family.name, None, family.law, "Mt")
        for source, family in zip(
            graph.source, (graph.families[f] for f in graph.family), strict=False
        )
    ]
    described += [
        ("repair", graph.families_of(state), graph.repair[state], None, "day")
        for state in graph.source[graph.repairs]
    ]
    columns = dict.fromkeys(("kind", "defect_family", "repair", "law", "unit"), pl.String)
    return pl.DataFrame(described, columns, orient="row").with_columns(
        from_state=graph.numbers[graph.source], to_state=graph.numbers[graph.target]
    )
