import numpy as np
import pytest
from scipy import sparse, stats

from railmath.forecasting.counts import Counts
from railmath.forecasting.quantiles import count_bounds, gamma_bounds

RNG = np.random.default_rng(0)
MEANS = np.exp(RNG.uniform(-7, 13, 1500))
TRIALS = RNG.integers(1, 500, 1500)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.999])
@pytest.mark.parametrize(
    "peer",
    [
        stats.poisson(MEANS[MEANS < 5000]),
        stats.nbinom(0.3, 0.3 / (0.3 + MEANS)),
        stats.nbinom(20, 20 / (20 + MEANS)),
        stats.binom(TRIALS, RNG.uniform(0.01, 0.95, 1500)),
    ],
)
def test_count_bounds_are_scipys_quantiles(peer, confidence):
    found = count_bounds(peer.mean(), peer.var(), confidence)
    np.testing.assert_array_equal(found, peer.interval(confidence))


def test_a_count_that_cannot_vary_has_itself_for_bounds():
    low, high = count_bounds(np.array([0.0, 1.0, 3.0, np.nan]), np.zeros(4), 0.9)
    np.testing.assert_array_equal([low, high], [[0, 1, 3, np.nan]] * 2)


def test_gamma_bounds_are_scipys_quantiles():
    peer = stats.gamma(np.geomspace(0.2, 1e6, 300), scale=3)
    np.testing.assert_allclose(gamma_bounds(*peer.stats(), 0.9), peer.interval(0.9), rtol=2e-3)


def test_a_shared_cause_adds_in_deviation_and_own_noise_in_variance():
    mean = np.array([1.0, 2.0, 3.0])
    loadings = sparse.csr_array([[0.1, 0.5], [0.2, 0.0], [0.3, 0.0]])
    total = Counts(mean, mean, mean, loadings).total(sparse.csr_array(np.ones((1, 3))))
    assert (total.mean[0], total.variance[0]) == pytest.approx((6, 6 + 0.6**2 + 0.5**2))


def test_bounds_take_in_a_small_mean():
    mean = np.array([0.0, 0.001])
    low, high = Counts(mean, mean, mean, sparse.csr_array((2, 1))).bounds(0.9)
    assert (low.tolist(), high.tolist()) == ([0, 0], [0, 1])
