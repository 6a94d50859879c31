import numpy as np
import pytest
from scipy import stats

from railmath import Exponential, Lives, Weibull, fit_law, pearson_test

TRUTH = Weibull(2.0, 100.0)


def late_and_censored(n_cohorts, n_units):
    rng, n = np.random.default_rng(0), n_cohorts * n_units
    entry = rng.uniform(0, 60, n) * (rng.random(n) < 0.5)
    life = TRUTH.inverse_cumulative_hazard(TRUTH.cumulative_hazard(entry) + rng.exponential(size=n))
    end = entry + rng.uniform(20, 120, n)
    cohort = np.repeat(np.arange(n_cohorts), n_units)
    return Lives(np.minimum(life, end), life <= end, entry=entry, cohort=cohort)


@pytest.mark.parametrize(("n_cohorts", "n_units"), [(600, 150), (150, 4000)])
def test_a_true_law_is_rejected_about_as_often_as_the_level_says(n_cohorts, n_units):
    lives = late_and_censored(n_cohorts, n_units)
    test = pearson_test(fit_law(Weibull, lives).law, lives)
    assert 0.02 <= np.mean(test.p_value < 0.05) <= 0.1
    assert np.mean(test.statistic) == pytest.approx(np.mean(test.dof), rel=0.15)


def test_a_constant_rate_is_rejected_for_units_that_wear_out():
    lives = late_and_censored(100, 300)
    assert np.mean(pearson_test(fit_law(Exponential, lives).law, lives).p_value < 0.05) > 0.9


def test_rare_grouped_failures_give_the_textbook_statistic():
    edges, observed = np.arange(0.0, 50, 10), np.array([30, 18, 22, 30])
    lives = Lives(edges, [1, 1, 1, 1, 0], time_to=[*edges[1:], np.nan], weight=[*observed, 1e6])
    test = pearson_test(fit_law(Exponential, lives).law, lives)
    expected = stats.chisquare(observed)
    assert test.dof == 3
    assert (test.statistic, test.p_value) == pytest.approx(tuple(expected), rel=1e-3)


def test_a_handful_of_failures_gives_no_test():
    lives = Lives([1, 2, 3, 4, 5, 6])
    assert np.isnan(pearson_test(fit_law(Exponential, lives).law, lives).p_value)
