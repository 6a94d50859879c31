import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from railmath import Exponential, ExponentialNormalMixture, Lognormal, Weibull
from railmath.forecasting.renewal import renewals

RUNS = 60_000


def count(law, age, usage, multiplier=1.0):
    each = type(law)(*(np.array([value], float) for value in law.parameters.values()))
    found = renewals(each, *(np.array([value], float) for value in (age, usage, multiplier)))
    return [float(figure[0]) for figure in found]


def simulate(life, age, usage, multiplier):
    """A unit of multiplier m outlives t with the chance R(t) ** m."""
    rng = np.random.default_rng(1)
    clock = life.isf(life.sf(age) * rng.random(RUNS) ** (1 / multiplier)) - age
    failures = np.zeros(RUNS)
    while (going := clock < usage).any():
        failures += going
        clock[going] += life.isf(rng.random(going.sum()) ** (1 / multiplier))
    return failures


@pytest.mark.parametrize(
    ("law", "life"),
    [
        (Weibull(2.4, 100), stats.weibull_min(2.4, scale=100)),
        (Weibull(0.7, 100), stats.weibull_min(0.7, scale=100)),
        (Weibull(6, 100), stats.weibull_min(6, scale=100)),
        (Lognormal(4.5, 0.5), stats.lognorm(0.5, scale=np.exp(4.5))),
    ],
)
@pytest.mark.parametrize(
    ("age", "usage", "multiplier"), [(90, 10, 1), (60, 50, 0.5), (130, 200, 2), (0, 1200, 1)]
)
def test_mean_and_variance_agree_with_a_simulation(law, life, age, usage, multiplier):
    mean, variance, first_hazard = count(law, age, usage, multiplier)
    failures = simulate(life, age, usage, multiplier)
    assert mean == pytest.approx(failures.mean(), rel=0.03, abs=0.003)
    # Rounding failures to the middle of a cell adds a little variance where there is hardly any.
    assert variance == pytest.approx(failures.var(), rel=0.15, abs=0.03)
    assert np.exp(-first_hazard) == pytest.approx(np.mean(failures == 0), abs=0.006)


@pytest.mark.parametrize("usage", [0, 0.5, 10, 200, 900, 1e7])
@pytest.mark.parametrize("law", [Exponential(100), Weibull(1, 100)])
def test_a_constant_rate_gives_a_poisson_count(law, usage):
    mean, variance, _ = count(law, 37, usage, 1.5)
    assert mean == pytest.approx(1.5 * usage / 100, rel=0.007)
    assert variance == pytest.approx(mean, rel=0.03)


def test_a_short_lived_part_fails_once_in_each_mean_life():
    law = Weibull(3, 2)
    assert count(law, 0, 5000)[0] == pytest.approx(5000 / law.mean_life(), rel=0.005)


def test_early_failures_of_a_few_units_are_not_taken_for_a_short_life():
    # Each long life is preceded by 0.4 / 0.6 units that fail at once.
    law = ExponentialNormalMixture(1000, 50, 0.001, 0.4)
    assert count(law, 0, 500)[0] == pytest.approx(0.4 / 0.6, rel=0.01)


def test_a_unit_far_past_its_life_fails_once():
    assert count(Weibull(400, 100), 1000, 10)[:2] == pytest.approx([1, 0], abs=1e-6)


@given(st.floats(0.6, 8), st.floats(0, 300), st.floats(0.1, 2000), st.floats(0.1, 5))
def test_more_usage_never_gives_fewer_failures_whatever_the_unit(shape, age, usage, multiplier):
    fewer = count(Weibull(shape, 100), age, usage, multiplier)[0]
    assert count(Weibull(shape, 100), age, 2 * usage, multiplier)[0] >= fewer * 0.995
    in_tonnes = count(Weibull(shape, 1e8), age * 1e6, usage * 1e6, multiplier)[0]
    assert in_tonnes == pytest.approx(fewer, rel=1e-6)
