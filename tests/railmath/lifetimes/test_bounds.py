import numpy as np
import pytest
from scipy import optimize, stats

from railmath import (
    Exponential,
    ExponentialNormalMixture,
    Lives,
    Lognormal,
    Weibull,
    constant_rate,
    fit_law,
    series_reliability,
)

# The track machine study: ten failures, and the mileage that its printed reliabilities imply.
MACHINES = Lives([384_615.4], weight=10)


def cohorts(truth, n_cohorts, n_units, watched, seed=0):
    life = truth.inverse_cumulative_hazard(
        np.random.default_rng(seed).exponential(size=n_cohorts * n_units)
    )
    cohort = np.repeat(np.arange(n_cohorts), n_units)
    return Lives(np.minimum(life, watched), life <= watched, cohort=cohort)


def test_the_track_machines_mean_life_has_the_chi_square_bounds():
    fit = fit_law(Exponential, MACHINES)
    assert fit.law.mean_life() == pytest.approx(384_615, abs=1)
    assert fit.bounds(lambda law: law.mean_life()) == pytest.approx((226_748, 708_916), abs=1)
    assert fit.law.gamma_percent_life(0.9) == pytest.approx(40_523, abs=1)
    reliability = fit.law.reliability([50e3, 100e3, 200e3, 300e3, 400e3])
    assert reliability == pytest.approx([0.878, 0.771, 0.595, 0.458, 0.353], abs=5e-4)


def test_units_watched_to_a_limit_give_the_rate_of_the_plan_n_u_t():
    fit = fit_law(Exponential, Lives([40, 55, 90, 100], [1, 1, 1, 0], weight=[1, 1, 1, 17]))
    exposure = 40 + 55 + 90 + (20 - 3) * 100
    bounds = stats.chi2.ppf([0.025, 0.975], [6, 8]) / (2 * exposure)
    assert fit.law.hazard(0) == pytest.approx(3 / exposure)
    assert fit.bounds(lambda law: law.hazard(0), 0.95) == pytest.approx(bounds)
    rate = constant_rate(3, exposure, 0.95)
    assert (rate.rate_lo, rate.rate_hi) == pytest.approx(bounds)


def test_a_series_multiplies_reliabilities_and_adds_constant_rates():
    parts = [Exponential(100.0), Exponential(400.0)]
    assert series_reliability(parts, 40) == pytest.approx(np.exp(-40 * (1 / 100 + 1 / 400)))
    worn = stats.weibull_min(3, scale=80)
    expected = np.exp(-0.4) * worn.sf(90) / worn.sf(50)
    parts = [Exponential(100.0), Weibull(3.0, 80.0)]
    assert series_reliability(parts, 40, ages=[999, 50]) == pytest.approx(expected)


def test_bounds_on_the_shape_are_those_of_its_profile_likelihood():
    time, event = np.array([31, 52, 70, 88, 95, 100.0]), np.array([1, 1, 1, 1, 1, 0], dtype=bool)
    weight = np.array([1, 1, 1, 1, 1, 25])
    fit = fit_law(Weibull, Lives(time, event, weight=weight))

    def above_cut(shape):
        level = 5 / (weight @ time**shape)
        profile = np.log(level * shape * time[event] ** (shape - 1)).sum() - 5
        return profile - fit.log_likelihood + stats.chi2.ppf(0.9, 1) / 2

    expected = [optimize.brentq(above_cut, fit.law.shape, end) for end in (0.1, 20)]
    assert fit.bounds(lambda law: law.shape) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("truth", [Weibull(2.0, 100.0), Lognormal(4.5, 0.7)])
def test_ninety_percent_bounds_cover_the_truth_with_about_eight_failures(truth):
    fit = fit_law(type(truth), cohorts(truth, 600, 40, truth.gamma_percent_life(0.8)))
    for quantity in (lambda law: law.mean_life(), lambda law: law.gamma_percent_life(0.9)):
        low, high = fit.bounds(quantity)
        assert 0.86 <= np.mean((low <= quantity(truth)) & (quantity(truth) <= high)) <= 0.94


@pytest.mark.parametrize(
    "truth",
    [Exponential(100.0), Weibull(2.0, 100.0), ExponentialNormalMixture(110.0, 15.0, 60.0, 0.4)],
)
def test_draws_spread_as_the_standard_errors_say_and_apart_between_cohorts(truth):
    fit = fit_law(type(truth), cohorts(truth, 2, 1500, 160))
    draws = fit.draw(600).scale
    assert draws.std(axis=0) == pytest.approx(fit.standard_errors["scale"], rel=0.15)
    assert abs(np.corrcoef(draws.T)[0, 1]) < 0.2
