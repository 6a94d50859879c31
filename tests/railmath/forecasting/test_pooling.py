import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railmath.forecasting.level import network_level
from railmath.forecasting.pooling import discounted, pool, total_variances
from railmath.forecasting.variation import TYPICAL, estimate_variation

PARENTS = (np.array([0, 0, 1, 2, 2, 2]), np.array([0, 0, 1]))
VARIANCES = (0.3, 0.05, 0.2)


def six(values):
    return st.lists(values, min_size=6, max_size=6).map(lambda items: np.array(items, float))


def prior_covariance():
    group, station = PARENTS[0], PARENTS[1][PARENTS[0]]
    nodes = (np.arange(6), group, station)
    return sum(v * np.equal.outer(node, node) for v, node in zip(VARIANCES, nodes, strict=True))


def test_one_level_is_the_gamma_poisson_posterior():
    (level,) = pool(np.array([7.0]), np.array([2.0]), (), (0.25,))
    assert (level.mean[0], level.variance[0]) == pytest.approx((11 / 6, 11 / 36))


@given(six(st.integers(0, 30)), six(st.floats(0.01, 20)))
def test_the_tree_gives_the_best_linear_predictor(failures, expected):
    prior = prior_covariance()
    gain = prior @ np.linalg.inv(prior + np.diag(1 / expected))
    levels = pool(failures, expected, PARENTS, VARIANCES)
    np.testing.assert_allclose(levels[0].mean, 1 + gain @ (failures / expected - 1), rtol=1e-7)
    as_expected = total_variances(pool(expected, expected, PARENTS, VARIANCES), PARENTS)[0]
    np.testing.assert_allclose(as_expected, np.diag(prior - gain @ prior), rtol=1e-7)


def test_each_year_back_costs_one_more_factor():
    assert discounted(np.array([8.0, 4.0, 16.0]), 0.5).tolist() == [7, 6, 8, 0]


def learnt(multiplier, clustering=1e-6):
    """For 100 stations of 2 groups of 5 assets, which expect 0.2 to 2 failures a year for 8."""
    rng = np.random.default_rng(3)
    expected = np.tile(rng.uniform(0.2, 2, 1000), (8, 1))
    failures = rng.negative_binomial(multiplier * expected / clustering, 1 / (1 + clustering))
    parents = (np.arange(1000) // 5, np.arange(200) // 2)
    return estimate_variation(failures.astype(float), expected, parents)


def gamma(variance, size, seed=0):
    return np.random.default_rng(seed).gamma(1 / variance, variance, size)


def test_lasting_variances_are_recovered():
    found = learnt(gamma(0.15, 1000) * np.repeat(gamma(0.4, 100, seed=1), 10))
    assert (found.asset, found.station) == pytest.approx((0.15, 0.4), rel=0.3)
    assert found.memory > 0.95
    assert max(found.group, found.station_shock, found.clustering) < 0.04


def test_yearly_shocks_and_clusters_are_recovered():
    found = learnt(np.repeat(gamma(0.2, (8, 100)), 10, axis=1), clustering=1)
    assert (found.station_shock, found.clustering) == pytest.approx((0.2, 1), rel=0.35)


def test_hot_spots_that_move_shorten_the_memory():
    every_other_year = np.repeat(gamma(1, (4, 1000)), 2, axis=0)
    assert learnt(every_other_year).memory < 0.6


def test_with_no_exposure_the_typical_variation_stands():
    nothing = np.zeros((3, 6))
    assert estimate_variation(nothing, nothing, PARENTS) == pytest.approx(TYPICAL)


def level_of(*failures):
    counts = np.array(failures, float)[:, None]
    return network_level(counts, np.ones_like(counts))


def test_the_level_follows_a_lasting_change_and_not_one_bad_year():
    lasting = level_of(2000, 2000, 2000, 2000, 1000, 1000, 1000, 1000)
    assert lasting.level[0] * 1500 == pytest.approx(2000, rel=0.05)
    swinging = level_of(1500, 500, 1500, 500, 1500, 500, 1500, 500, 1500)
    assert swinging.level[0] == pytest.approx(1, abs=0.05)
    assert swinging.variance(1)[0] > 0.25


def test_a_steady_trend_is_carried_into_the_coming_year():
    counts = 5000 * 0.95 ** np.arange(8)
    assert level_of(*counts).level[0] * counts.mean() == pytest.approx(5000 / 0.95, rel=0.02)


@pytest.mark.parametrize(("shock", "drift"), [(0.1, 0.0), (0.25, 0.0), (0.05, 0.06)])
def test_the_levels_variance_is_about_its_squared_error(shock, drift):
    rng = np.random.default_rng(0)
    level = 1 + np.cumsum(rng.normal(0, drift, (9, 300)), axis=0)
    future, *past = rng.poisson(1000 * np.maximum(rng.normal(level, shock), 0.1))[::-1] * 1.0
    found = network_level(np.array(past), np.ones((8, 300)))
    forecast = found.level * np.mean(past, axis=0)
    variance = forecast * 9 / 8 + forecast**2 * found.variance(1)
    assert 0.85 < np.mean(np.abs(future - forecast) < 1.645 * np.sqrt(variance)) < 0.97
