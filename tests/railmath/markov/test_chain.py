import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.linalg import expm, null_space

from railmath import Normal, Weibull
from railmath.markov.chain import MarkovChain
from railmath.markov.sweep import sweep

GRID = np.concatenate([[0.0], np.geomspace(1e-4, 5.0, 400)])


@st.composite
def connected_edges(draw):
    """A ring, so that every state is reached, and any other edges."""
    n = draw(st.integers(2, 6))
    pairs = st.tuples(st.integers(0, n - 1), st.integers(0, n - 1)).filter(lambda p: p[0] != p[1])
    edges = {(k, (k + 1) % n) for k in range(n)} | draw(st.sets(pairs, max_size=10))
    return [(*edge, 10 ** draw(st.floats(-2, 2))) for edge in sorted(edges)]


def swept(edges, grid):
    def intensities(k):
        return np.array([[rate(grid[k]) if callable(rate) else rate] for *_, rate in edges])

    return np.array([p[:, 0] for p, _ in sweep([edge[:2] for edge in edges], intensities, grid)])


def test_parallel_edges_add_and_columns_sum_to_zero():
    chain = MarkovChain([(0, 1, 2.0), (0, 1, lambda t: t), (1, 0, 5.0)])
    assert chain.generator(3.0).tolist() == [[-5, 5], [5, -5]]


@pytest.mark.parametrize("repair", [0.5, 1e5])
def test_constant_rates_agree_with_the_matrix_exponential(repair):
    chain = MarkovChain([(0, 1, 0.3), (1, 2, 2.0), (0, 2, 0.01), (1, 0, 0.7), (2, 0, repair)])
    usage = [40.0, 0.0, 0.5, 3.0]
    expected = [expm(chain.generator() * t)[:, 1] for t in usage]
    np.testing.assert_allclose(chain.transient(usage, start=1), expected, rtol=1e-6, atol=1e-12)


@given(connected_edges())
def test_a_sweep_agrees_with_the_matrix_exponential(edges):
    probability = swept(edges, GRID)
    expected = [expm(MarkovChain(edges).generator() * t)[:, 0] for t in GRID[::50]]
    np.testing.assert_allclose(probability[::50], expected, atol=1e-3)
    assert probability.min() >= 0
    np.testing.assert_allclose(probability.sum(axis=1), 1, atol=1e-12)


@pytest.mark.parametrize("shape", [0.5, 3.0])
def test_one_weibull_edge_gives_the_weibull_law(shape):
    usage = np.array([10.0, 400.0, 2000.0])
    sound = MarkovChain([(0, 1, Weibull(shape, 900.0).hazard)]).transient(usage)[:, 0]
    np.testing.assert_allclose(sound, stats.weibull_min(shape, scale=900).sf(usage), rtol=1e-6)


def simulate(edges, until, units, rng):
    """Each unit's state at `until`, by racing one clock for each edge of its state."""
    state, now = np.zeros(units, dtype=int), np.zeros(units)
    targets = np.array([target for _, target, _ in edges])
    while (going := np.flatnonzero(now < until)).size:
        rings = np.full((len(edges), len(going)), np.inf)
        for k, (source, _, law) in enumerate(edges):
            here = state[going] == source
            start, luck = now[going][here], rng.random(here.sum())
            is_constant = isinstance(law, float)
            rings[k, here] = (
                start - np.log(luck) / law if is_constant else law.isf(luck * law.sf(start))
            )
        now[going] = rings.min(axis=0)
        moves = now[going] < until
        state[going[moves]] = targets[rings.argmin(axis=0)[moves]]
    return np.bincount(state, minlength=targets.max() + 1) / units


def test_normal_and_weibull_intensities_agree_with_an_event_simulation():
    units, rest = 200_000, [(1, 2, 0.02), (1, 0, 0.01), (2, 0, 0.05), (3, 2, 0.004), (3, 0, 0.002)]
    peers = [(0, 1, stats.norm(700, 250)), (0, 3, stats.weibull_min(2.2, scale=900))]
    edges = [(0, 1, Normal(700.0, 250.0).hazard), (0, 3, Weibull(2.2, 900.0).hazard), *rest]
    simulated = simulate(peers + rest, 1000.0, units, np.random.default_rng(1))
    error = np.sqrt(simulated * (1 - simulated) / units)
    assert simulated.min() > 0.05
    for solved in MarkovChain(edges).transient(1000.0), swept(edges, 200 * GRID)[-1]:
        assert (np.abs(solved - simulated) < 3.5 * error).all()


@given(connected_edges())
def test_the_steady_state_is_the_null_vector_of_the_generator(edges):
    chain = MarkovChain(edges)
    (vector,) = null_space(chain.generator(), rcond=1e-12).T
    np.testing.assert_allclose(chain.steady_state(), vector / vector.sum(), atol=1e-9)


@given(connected_edges())
def test_the_mean_time_to_absorption_follows_from_the_fundamental_matrix(edges):
    chain = MarkovChain(edges)
    expected = np.linalg.inv(-chain.generator()[:-1, :-1])[:, 0].sum()
    assert chain.mean_time_to_absorption([chain.n_states - 1]) == pytest.approx(expected, rel=1e-6)


def test_rates_far_apart_lose_no_digits():
    up, down = 1e-12, 1.0
    edges = [edge for k in range(5) for edge in ((k, k + 1, up), (k + 1, k, down))]
    assert MarkovChain(edges).steady_state()[5] == pytest.approx(up**5, rel=1e-10, abs=0)
    assert MarkovChain(edges).mean_time_to_absorption([5]) == pytest.approx(up**-5, rel=1e-10)


def test_a_dead_end_holds_the_steady_state_and_makes_other_absorption_uncertain():
    chain = MarkovChain([(0, 1, 4.0), (1, 2, 2.0), (1, 3, 1.0), (3, 0, 1.0)])
    assert chain.steady_state().tolist() == [0, 0, 1, 0]
    assert chain.mean_time_to_absorption([3]) == np.inf
    assert chain.mean_time_to_absorption([1]) == 0.25


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda: MarkovChain([(0, 0, 1.0)]), "two states"),
        (lambda: MarkovChain([(0, 1, -1.0)]), "finite intensity"),
        (lambda: MarkovChain([(0, 1, 1.0)]).transient([-1]), "not negative"),
        (lambda: MarkovChain([(0, 1, 1.0)]).mean_time_to_absorption([2]), "State 2"),
        (lambda: MarkovChain([(0, 1, np.exp)]).steady_state(), "constant intensities"),
        (lambda: MarkovChain([(0, 1, 1.0), (0, 2, 1.0)]).steady_state(), "no single"),
    ],
)
def test_misuse_is_explained(misuse, words):
    with pytest.raises(ValueError, match=words):
        misuse()
