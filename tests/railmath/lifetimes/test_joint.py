import numpy as np
import pytest
from scipy import optimize, special, stats

from railmath import (
    Exponential,
    Lives,
    Weibull,
    fit_jointly,
    fit_law,
    mean_cumulative_count,
    repaired_lives,
)
from railmath.lifetimes.reach import within_reach


def fleet(seed, n=800, deviation=0.7, slope=0.5):
    """Repaired units with lognormal effects, one covariate that matters and one that does not."""
    rng = np.random.default_rng(seed)
    x, entry = rng.standard_normal((n, 2)), rng.uniform(0, 600, n)
    start, end = (entry / 500) ** 2.5, ((entry + 300) / 500) ** 2.5
    effect = rng.lognormal(-(deviation**2) / 2, deviation, n) * np.exp(slope * x[:, 0])
    owner = np.repeat(np.arange(n), rng.poisson(effect * (end - start)))
    failed_at = 500 * rng.uniform(start[owner], end[owner]) ** 0.4
    return repaired_lives(failed_at, entry + 300, entry=entry), np.append(np.arange(n), owner), x


def test_a_repaired_weibull_is_the_crow_amsaa_estimate():
    ages = np.array([30.0, 110, 160, 240, 255, 290])
    law = fit_law(Weibull, repaired_lives(ages, [300, 300])).law
    shape = len(ages) / np.log(300 / ages).sum()
    assert law.shape == pytest.approx(shape, rel=1e-6)
    assert law.cumulative_hazard(300) == pytest.approx(3, rel=1e-6)


def test_the_mean_cumulative_count_divides_each_failure_by_the_length_watched():
    lives = repaired_lives([5, 12, 12, 20], [10, 20, 20], entry=[0, 0, 11], size=[1, 1, 2])
    counts = mean_cumulative_count(lives, [4, 5, 15, 20, 21])
    np.testing.assert_allclose(counts, [0, 1 / 2, 1 / 2 + 2 / 3, 1 / 2 + 1, np.nan])


def test_known_multipliers_give_the_likelihood_of_scaled_laws():
    time, time_to = np.array([3, 0, 4, 9, 6, 7.0]), np.array([np.nan, 2, 8, np.nan, np.nan, np.nan])
    event, multiplier = np.array([1, 1, 1, 0, 1, 0]), np.array([2, 3, 0.5, 1.5, 1, 0.7])
    fit = fit_law(Weibull, Lives(time, event, time_to=time_to, multiplier=multiplier))

    def log_likelihood(shape, scale):
        law = stats.weibull_min(shape, scale=scale * multiplier ** (-1 / shape))
        exact = np.where(event, law.logpdf(time + (time == 0)), law.logsf(time))
        return np.where(time_to > 0, np.log(law.cdf(time_to) - law.cdf(time)), exact).sum()

    best = optimize.minimize(lambda p: -log_likelihood(*np.exp(p)), [0, 2])
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert fit_law(
        Exponential, Lives([5, 10], [1, 0], multiplier=[2, 3])
    ).law.scale == pytest.approx(40)


def test_the_joint_fit_is_at_the_maximum_of_the_gamma_frailty_likelihood():
    lives, place, _ = fleet(0, slope=0)
    failed, n = lives.event, np.bincount(place, lives.event)

    def loss(logs):
        shape, scale, a = np.exp(logs)
        due = np.bincount(place, (lives.time / scale) ** shape - (lives.entry / scale) ** shape)
        hazards = np.log(shape / scale) + (shape - 1) * np.log(lives.time[failed] / scale)
        places = special.gammaln(a + n) - special.gammaln(a) + a * np.log(a)
        return -hazards.sum() - np.sum(places - (a + n) * np.log(a + due))

    shape, scale, a = np.exp(optimize.minimize(loss, np.log([2, 400, 2]), method="Nelder-Mead").x)
    fit = fit_jointly(lives, place)
    assert [fit.law.shape[0], fit.law.scale[0]] == pytest.approx([shape, scale], rel=0.005)
    assert fit.place_variance == pytest.approx(1 / a, rel=0.03)


def test_rate_ratios_are_unbiased_and_covered_and_a_useless_one_is_near_one():
    fits = [fit_jointly(lives, p, covariates=x, row=p) for lives, p, x in map(fleet, range(12))]
    effects = np.array([fit.effects for fit in fits])
    errors = np.sqrt([np.diag(fit.covariance) for fit in fits])
    assert effects.mean(axis=0) == pytest.approx([0.5, 0], abs=0.04)
    assert np.mean(np.abs(effects - [0.5, 0]) < 1.645 * errors) >= 0.75


@pytest.mark.parametrize("seed", range(3))
def test_the_joint_fit_does_not_depend_on_the_unit_or_the_order_of_rows(seed):
    lives, place, _ = fleet(seed, n=150)
    order = np.random.default_rng(seed).permutation(len(place))
    other = Lives(1e6 * lives.time[order], lives.event[order], entry=1e6 * lives.entry[order])
    first, second = fit_jointly(lives, place), fit_jointly(other, place[order])
    np.testing.assert_allclose(second.multiplier, first.multiplier, rtol=1e-6)
    np.testing.assert_allclose(second.law.scale, 1e6 * first.law.scale, rtol=1e-6)


def test_failures_all_tied_and_last_leave_the_multipliers_finite():
    fit = fit_jointly(Lives([10.0] * 20), np.arange(20))
    assert np.isfinite(fit.multiplier).all()


def test_a_cohort_with_no_failure_is_refused_by_name():
    with pytest.raises(ValueError, match="Cohort b has no failure"):
        fit_jointly(Lives([1, 2], [1, 0], cohort=["a", "b"]), [0, 1])


def test_a_life_beyond_reach_keeps_only_its_lower_bound():
    found = within_reach(*np.array([[20, 50, 900], [10, 25, 400], [40, 99, 2e3], [10, 10, 10]]))
    np.testing.assert_array_equal(found, [[20, np.nan, np.nan], [10, 25, 30], [40, np.nan, np.nan]])


def test_sparse_matrices_give_the_same_fit_as_dense_ones(monkeypatch):
    lives, place, x = fleet(0, n=150)
    given = {"group": np.arange(150) // 10, "covariates": x, "row": place}
    dense = fit_jointly(lives, place, **given)
    monkeypatch.setattr("railmath.lifetimes.joint._MOST_DENSE", 0)
    np.testing.assert_allclose(fit_jointly(lives, place, **given).covariance, dense.covariance)
