"""Inputs on which other fitters return a wild number, or none."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from railmath import (
    Exponential,
    ExponentialNormalCompeting,
    ExponentialNormalMixture,
    Lives,
    Weibull,
    fit_law,
    kaplan_meier,
    pearson_test,
    select_law,
)
from railmath.laws import FAMILIES


def test_no_failures_give_no_shape_but_an_upper_bound_on_the_rate():
    lives = Lives([100, 200, 700], False)
    weibull, exponential = fit_law(Weibull, lives), fit_law(Exponential, lives)
    assert weibull.status == exponential.status == "no_failures"
    assert np.isnan(weibull.law.shape)
    assert exponential.bounds(lambda law: 1 / law.scale) == pytest.approx((0, -np.log(0.05) / 1000))


@pytest.mark.parametrize(
    "lives",
    [
        Lives([7798, 7928, 12011, 13467, 13760], [0, 0, 0, 0, 1]),
        Lives([3, 5, 9, 9, 9], [0, 0, 1, 1, 1]),
        Lives([9, 9, 9]),
    ],
)
def test_failures_that_are_tied_and_last_have_no_finite_weibull_maximum(lives):
    fit = fit_law(Weibull, lives)
    assert fit.status == "no_finite_maximum"
    assert np.isnan([fit.law.shape, fit.law.scale, fit.aic]).all()
    assert select_law(lives).family == "exponential"


@pytest.mark.parametrize("tonnes", [1, 1e6])
def test_five_early_failures_among_many_survivors_have_one_shape_in_any_unit(tonnes):
    lives = Lives(tonnes * np.arange(1, 7), [1, 1, 1, 1, 1, 0], weight=[1, 1, 1, 1, 1, 100])
    assert fit_law(Weibull, lives).law.shape == pytest.approx(1.216, abs=5e-4)


def test_a_single_failure_gives_a_shape_with_positive_bounds():
    fit = fit_law(Weibull, Lives([10, 20, 30, 40], [0, 1, 0, 0]))
    low, high = fit.bounds(lambda law: law.shape)
    assert fit.law.shape == pytest.approx(2.09, abs=5e-3)
    assert 0 < low < fit.law.shape < high < 20
    assert fit.bounds(lambda law: law.gamma_percent_life(0.9))[0] > 0


def test_a_failure_at_zero_usage_counts_as_within_the_first_moments():
    time = np.array([0, 120, 340, 560, 800, 1000.0])
    censored = stats.CensoredData(uncensored=time[1:], left=[1.0])
    shape, _, scale = stats.weibull_min.fit(censored, floc=0)
    law = fit_law(Weibull, Lives(time)).law
    assert (law.shape, law.scale) == pytest.approx((shape, scale), rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": [5, -1]}, "Row 1: time must be finite and not negative"),
        ({"time": [5, np.nan]}, "Row 1: time must be finite"),
        ({"time": [5, 6], "entry": [7, 0]}, "Row 0: entry must not come after"),
        ({"time": [5, 6], "time_to": [4, 8]}, "Row 0: time_to must be finite and not before"),
        ({"time": [5, 6], "event": [1, 2]}, "Row 1: event must be 1"),
        ({"time": [5, 6], "weight": [1, 1, 1]}, "weight has shape"),
    ],
)
def test_impossible_lives_are_rejected_by_row(arguments, message):
    with pytest.raises(ValueError, match=message):
        Lives(**arguments)


def test_a_failure_known_only_to_precede_a_usage_is_conditioned_on_its_entry():
    lives = Lives([0, 8, 12, 15], entry=[4, 0, 0, 0], time_to=[10, np.nan, np.nan, np.nan])
    fit = fit_law(Weibull, lives)
    law = stats.weibull_min(fit.law.shape, scale=fit.law.scale)
    expected = np.log((law.cdf(10) - law.cdf(4)) / law.sf(4)) + law.logpdf([8, 12, 15]).sum()
    assert fit.log_likelihood == pytest.approx(expected)


def test_entry_far_beyond_the_scale_does_not_underflow():
    rng = np.random.default_rng(0)
    entry = rng.uniform(30, 100, 400)
    time = np.sqrt(entry**2 + rng.exponential(size=400))

    def loss(shape):
        level = len(time) / (time**shape - entry**shape).sum()
        return -np.log(level * shape * time ** (shape - 1)).sum()

    fit = fit_law(Weibull, Lives(time, entry=entry))
    assert Weibull(2.0, 1.0).reliability(entry).max() == 0
    assert fit.law.shape == pytest.approx(optimize.minimize_scalar(loss, (1, 3)).x, rel=1e-5)


@pytest.mark.parametrize("family", [ExponentialNormalMixture, ExponentialNormalCompeting])
@pytest.mark.parametrize("ties", [20, 60, 400])
def test_heavy_ties_never_collapse_the_wear_to_zero_width(family, ties):
    spread = np.random.default_rng(ties).exponential(100, 40)
    lives = Lives(np.append(spread, np.full(ties, 100.0)))
    fit = fit_law(family, lives)
    assert fit.status == "no_finite_maximum" or fit.law.scale > 1


def test_ignoring_late_entry_inflates_the_shape_and_conditioning_does_not():
    rng = np.random.default_rng(0)
    life, entry = 100 * rng.weibull(2.0, 20_000), rng.uniform(0, 100, 20_000)
    life, entry = life[life > entry], entry[life > entry]
    assert fit_law(Weibull, Lives(life, entry=entry)).law.shape == pytest.approx(2.0, rel=0.03)
    assert fit_law(Weibull, Lives(life)).law.shape > 2.4


row = st.tuples(
    st.sampled_from([0, 1e-6, 1, 2, 3, 1e3]),
    st.booleans(),
    st.sampled_from([0, 0, 0.5, 1]),
    st.sampled_from([np.nan, np.nan, 0, 1]),
    st.sampled_from([0, 0.3, 1, 50]),
)


@pytest.mark.filterwarnings("error")
@given(st.lists(row, min_size=1, max_size=5))
def test_any_valid_lives_get_an_estimate_or_a_status(rows):
    time, event, entered, width, weight = np.array(rows).T
    time_to = np.where(event, time + width, np.nan)
    lives = Lives(time, event, entry=entered * time, time_to=time_to, weight=weight)
    for fit in select_law(lives, FAMILIES[:5]).fits.values():
        estimates = [*fit.law.parameters.values(), *fit.standard_errors.values(), fit.aic]
        assert (np.isfinite if fit.status == "ok" else np.isnan)(estimates).all()
        assert not pearson_test(fit.law, lives).p_value > 1
    assert not (kaplan_meier(lives).reliability > 1).any()
