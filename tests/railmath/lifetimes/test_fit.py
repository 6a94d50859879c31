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
    Lognormal,
    Normal,
    TruncatedNormal,
    Weibull,
    fit_law,
)
from railmath.lifetimes.condense import EXACT_UP_TO

TRUTHS = (
    Exponential(100.0),
    Weibull(2.5, 100.0),
    Lognormal(4.5, 0.6),
    Normal(100.0, 20.0),
    TruncatedNormal(80.0, 60.0),
    ExponentialNormalCompeting(110.0, 20.0, 200.0),
    ExponentialNormalMixture(110.0, 15.0, 60.0, 0.4),
)
each_truth = pytest.mark.parametrize("truth", TRUTHS, ids=lambda law: law.family)


def observe(truth, n, seed=0):
    """Late entry and weights, with exact, left-, interval- and right-censored lives."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 60, n) * (rng.random(n) < 0.5)
    life = truth.inverse_cumulative_hazard(truth.cumulative_hazard(entry) + rng.exponential(size=n))
    end = entry + rng.uniform(30, 200, n)
    event, is_inspected = life <= end, rng.random(n) < 0.3
    last_seen = np.floor(life / 25) * 25
    return {
        "time": np.where(event, np.where(is_inspected, last_seen, life), end),
        "event": event,
        "entry": entry,
        "time_to": np.where(event & is_inspected, last_seen + 25, np.nan),
        "weight": rng.integers(1, 3, n).astype(float),
    }


def textbook_log_likelihood(law, time, event, entry, time_to, weight):
    between = law.reliability(np.maximum(time, entry)) - law.reliability(np.fmax(time_to, time))
    exact = law.reliability(time) * np.where(event, law.hazard(time), 1.0)
    chance = np.where(np.isnan(time_to), exact, between)
    if isinstance(law, Normal):
        chance += ~np.isnan(time_to) * (np.maximum(time, entry) == 0) * (1 - law.reliability(0.0))
    return weight @ np.log(chance / np.where(entry > 0, law.reliability(entry), 1.0))


def parameters(fit):
    return np.array(list(fit.law.parameters.values()))


@each_truth
def test_each_family_reaches_the_maximum_of_the_textbook_likelihood(truth):
    data, family = observe(truth, 500), type(truth)
    fit = fit_law(family, Lives(**data))
    start = np.array(list(truth.parameters.values()))
    found = optimize.minimize(
        lambda x: -textbook_log_likelihood(family(*(start * x)), **data),
        np.ones(len(start)),
        method="Nelder-Mead",
        options={"xatol": 1e-6, "fatol": 1e-9},
    )
    assert fit.status == "ok"
    assert fit.log_likelihood == pytest.approx(-found.fun, abs=1e-6)
    assert parameters(fit) == pytest.approx(start * found.x, rel=1e-4)
    assert fit.aic == pytest.approx(2 * len(start) + 2 * found.fun)


@each_truth
def test_the_covariance_inverts_the_numerical_curvature(truth):
    data, family = observe(truth, 500), type(truth)
    fit = fit_law(family, Lives(**data))
    top = parameters(fit)
    steps = np.diag(3e-4 * top)

    def bend(a, b):
        corners = [(i * j, top + i * a + j * b) for i in (1, -1) for j in (1, -1)]
        change = sum(sign * textbook_log_likelihood(family(*at), **data) for sign, at in corners)
        return change / (4 * a.sum() * b.sum())

    information = -np.array([[bend(a, b) for a in steps] for b in steps])
    expected = np.sqrt(np.diag(np.linalg.inv(information)))
    assert list(fit.standard_errors.values()) == pytest.approx(expected, rel=2e-3)


@each_truth
def test_a_condensed_cohort_keeps_its_likelihood(truth):
    data = observe(truth, 10 * EXACT_UP_TO)
    fit = fit_law(type(truth), Lives(**data))
    assert fit.log_likelihood == pytest.approx(textbook_log_likelihood(fit.law, **data), abs=0.01)


def test_a_censored_weibull_agrees_with_scipy():
    rng = np.random.default_rng(1)
    life, end = 50 * rng.weibull(1.7, 80), rng.uniform(10, 70, 80)
    time, event = np.minimum(life, end), life <= end
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(time, ~event), floc=0)
    assert parameters(fit_law(Weibull, Lives(time, event))) == pytest.approx([shape, scale], 1e-4)


def test_cohorts_fitted_together_equal_each_fitted_alone():
    alone = {name: observe(TRUTHS[1], n, n) for name, n in {"a": 1500, "b": 12, "c": 90}.items()}
    together = {key: np.concatenate([d[key] for d in alone.values()]) for key in alone["a"]}
    lives = Lives(**together, cohort=np.repeat(list(alone), [1500, 12, 90]))
    expected = [parameters(fit_law(Weibull, Lives(**data))) for data in alone.values()]
    assert list(lives.labels) == list(alone)
    assert pytest.approx(np.array(expected), rel=1e-9) == parameters(fit_law(Weibull, lives)).T


samples = st.builds(observe, st.just(TRUTHS[1]), st.integers(15, 60), st.integers(0, 1000))
families = st.sampled_from([Exponential, Weibull, Lognormal, TruncatedNormal, Normal])


def assert_same_law(fit, other, factor=1.0):
    assert fit.status == other.status
    usage = np.array([30.0, 100.0])
    expected = pytest.approx(fit.law.reliability(usage), rel=1e-6, nan_ok=True)
    assert other.law.reliability(factor * usage) == expected


@given(families, samples, st.sampled_from([1e-6, 0.37, 1e6, 1e12]))
def test_the_unit_of_usage_does_not_change_the_law(family, data, factor):
    scaled = data | {key: factor * data[key] for key in ("time", "entry", "time_to")}
    assert_same_law(fit_law(family, Lives(**data)), fit_law(family, Lives(**scaled)), factor)


@given(families, samples, st.integers(0, 1000))
def test_the_order_of_rows_does_not_change_the_law(family, data, seed):
    order = np.random.default_rng(seed).permutation(len(data["time"]))
    shuffled = {key: column[order] for key, column in data.items()}
    assert_same_law(fit_law(family, Lives(**data)), fit_law(family, Lives(**shuffled)))


@given(families, samples)
def test_a_weight_counts_as_that_many_rows(family, data):
    counts = data["weight"].astype(int)
    rows = {key: np.repeat(column, counts) for key, column in data.items()} | {"weight": 1.0}
    weighted, repeated = fit_law(family, Lives(**data)), fit_law(family, Lives(**rows))
    assert_same_law(weighted, repeated)
    assert weighted.covariance == pytest.approx(repeated.covariance, rel=1e-4, nan_ok=True)
