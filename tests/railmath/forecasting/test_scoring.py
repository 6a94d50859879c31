import numpy as np
import pytest
from scipy import stats

from railmath import pit_share, poisson_deviance, top_share
from railmath.forecasting.quantiles import count_bounds


def test_the_deviance_is_twice_the_log_likelihood_lost():
    came, mean = np.array([0, 1, 7]), np.array([0.4, 2.5, 5.0])
    lost = stats.poisson.logpmf(came, came) - stats.poisson.logpmf(came, mean)
    assert poisson_deviance(came, mean) == pytest.approx(2 * lost.mean())


def test_the_riskiest_share_goes_by_length_and_splits_ties():
    assert top_share([3, 1, 0, 4], [2, 1, 1, 4], 0.2, size=[1, 1, 1, 7]) == pytest.approx(3.5 / 8)
    assert top_share([5, 0, 0, 1], [1, 1, 1, 1]) == pytest.approx(0.2)


def test_small_counts_flatter_plain_coverage_but_not_the_randomised_pit():
    rng = np.random.default_rng(0)
    mean = rng.uniform(0.02, 0.5, 20_000)
    came = rng.negative_binomial(2, 2 / (2 + mean))
    low, high = count_bounds(mean, mean + mean**2 / 2, 0.9)
    assert np.mean((low <= came) & (came <= high)) > 0.97
    assert pit_share(came, mean, mean + mean**2 / 2, 0.05, 0.95).mean() == pytest.approx(
        0.9, abs=0.005
    )
    assert pit_share(came, mean / 4, mean / 4, 0.05, 0.95).mean() < 0.85
