import numpy as np
import pytest
from scipy import stats

from railmath import quantile_method, regress_quantiles
from railmath.lifetimes.quantile_method import quantile_boundary

# Manafov's table for Bilajari station.
TONNAGE = np.arange(500, 1600, 100)
PER_KM = [0.9256, 1.1952, 1.5008, 1.7904, 2.0704, 2.3408, 2.4856, 3.3464, 5.1256, 6.5008, 7.8752]
PRINTED_QUANTILES = [2.258, 2.122, 2.031, 1.984, 1.941, 1.869, 1.788, 1.68, 1.512, 1.398, 1.3]


def test_exact_quantiles_agree_with_a_plain_regression():
    law = quantile_method(TONNAGE, np.divide(PER_KM, 80))
    line = stats.linregress(stats.norm.isf(np.divide(PER_KM, 80)), TONNAGE)
    assert (law.location, law.scale) == pytest.approx((line.intercept, -line.slope))
    assert (law.location, law.scale) == pytest.approx((2877.16, 1023.72), abs=0.005)


def test_the_printed_quantiles_give_the_printed_law():
    law = regress_quantiles(TONNAGE, PRINTED_QUANTILES)
    assert (law.location, law.scale) == pytest.approx((2936.5, 1071.4), abs=0.05)


def test_points_with_no_quantile_are_left_out():
    shares = stats.norm.cdf([200, 300], 500, 100)
    law = quantile_method([100, 200, 300, 400, 900], [0, *shares, np.nan, 1])
    assert (law.location, law.scale) == pytest.approx((500, 100))


@pytest.mark.parametrize("shares", [[0, 0, 0], [0, 0, 0.1], [0.1, 0.1, 0.1], [0.3, 0.2, 0.1]])
def test_a_curve_that_does_not_rise_gives_no_law(shares):
    law = quantile_method([1, 2, 3], shares)
    assert np.isnan([law.location, law.scale]).all()


def test_bounds_cover_the_truth_although_cumulative_points_share_their_errors():
    rails, truth = 2000, stats.norm(2877, 1024)
    steps = np.diff([0, *truth.cdf(TONNAGE), 1])
    failed = np.random.default_rng(0).multinomial(rails, steps, 800)[:, :-1].cumsum(axis=1) / rails
    usage, variance = np.broadcast_to(1.0 * TONNAGE, failed.shape), failed / (1 - failed) / rails
    edge = quantile_boundary(usage, -np.log1p(-failed), variance, 0.9)
    for drawn, true in ((edge.location, 2877), (edge.scale, 1024)):
        assert 0.86 <= np.mean((drawn.min(axis=0) < true) & (true < drawn.max(axis=0))) <= 0.94
