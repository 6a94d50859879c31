import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import expm

from railmath import Normal, Weibull
from railmath.defects.grids import tonnage_grid
from railmath.markov.chain import MarkovChain
from railmath.markov.sweep import sweep
from schemas.errors import UsageError
from schemas.settings.loading import parse_settings
from schemas.settings.states import StateSettings
from tasks.rail_states.graph import RailGraph

GRAPH = RailGraph(StateSettings().all_families())
GRID = tonnage_grid(2000)
# Three hours, at 10 Mt a year.
REPAIR = 8766 / 3 / 10


def solve_both_ways(entries):
    rates = [*entries, *[1 / 30] * 25, *[REPAIR] * 32]
    chain = MarkovChain((*edge, rate) for edge, rate in zip(GRAPH.edges, rates, strict=True))

    def intensities(k):
        return np.array([[rate(GRID[k]) if callable(rate) else rate] for rate in rates])

    swept = np.array([p[:, 0] for p, _ in sweep(GRAPH.edges, intensities, GRID)])
    return chain, chain.transient(GRID), swept


def test_the_graph_has_36_states_38_failure_edges_and_32_repair_edges():
    assert GRAPH.numbers.tolist() == list(range(36))
    assert len(set(GRAPH.edges)) == 70
    assert ((GRAPH.target > 0).sum(), (GRAPH.target == 0).sum()) == (38, 32)
    assert np.flatnonzero(GRAPH.is_limit).tolist() == [5, 16, 17, 20, 30, 35]


def test_with_repairs_of_hours_both_solvers_give_one_distribution_up_to_2000_mt():
    laws = {
        "exponential": 1e-5,
        "normal": Normal(2000, 700).hazard,
        "weibull": Weibull(2, 3e3).hazard,
    }
    _, exact, swept = solve_both_ways([laws[family.law] for family in GRAPH.families])
    for probability in exact, swept:
        assert probability.min() >= 0
        assert np.abs(probability.sum(axis=1) - 1).max() < 1e-9
    np.testing.assert_allclose(swept[GRID >= 50], exact[GRID >= 50], rtol=0.03, atol=1e-14)


def test_with_constant_rates_the_stiff_graph_agrees_with_the_matrix_exponential():
    chain, exact, swept = solve_both_ways([1e-4] * 13)
    expected = np.array([expm(chain.generator() * t)[:, 0] for t in GRID[GRID >= 50]])
    np.testing.assert_allclose(exact[GRID >= 50], expected, rtol=1e-6, atol=1e-14)
    np.testing.assert_allclose(swept[GRID >= 50], expected, rtol=0.03, atol=1e-14)


def test_the_manual_draws_this_graph():
    page = (Path(__file__).parents[3] / "docs/methods/rail-states.md").read_text(encoding="utf-8")
    drawing = page.split("```mermaid")[1].split("```")[0]
    drawn = set()
    for line in drawing.splitlines():
        groups = [re.findall(r"\bs(\d+)", part) for part in re.split(r"-->|-\.->", line)]
        drawn |= {(int(a), int(b)) for left, right in pairwise(groups) for a in left for b in right}
    assert drawn == set(GRAPH.edges)
    stops = re.findall(r"s(\d+)", re.search(r"class (\S+) limit", drawing)[1])
    assert list(map(int, stops)) == np.flatnonzero(GRAPH.is_limit).tolist()


def family(states, *repairs, **more):
    return {"families": [{"name": "new", "states": states, "repairs": repairs, **more}]}


@pytest.mark.parametrize(
    ("states", "words"),
    [
        (family([36, 37], "grinding"), "for each of its states"),
        (family([36, 36], "grinding", "grinding"), "twice"),
        (family([36], "none"), "needs a repair"),
        (family([7, 36], "grinding", "grinding"), "only a last state"),
        (family([16], "immediate_replacement", ends_in_limit_state=True), "same edge"),
        (family([36, 16], "grinding", "grinding"), "same last repair"),
        ({"codes": {"squats": ["227"]}}, "no family"),
        ({"scenarios": [{"name": "baseline"}]}, "is taken"),
    ],
)
def test_settings_that_would_break_the_graph_are_refused(states, words):
    with pytest.raises(UsageError, match=words):
        parse_settings({"states": states}, "railcast.toml")
