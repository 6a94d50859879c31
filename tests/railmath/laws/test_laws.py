import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from railmath import (
    Exponential,
    ExponentialNormalCompeting,
    ExponentialNormalMixture,
    Lognormal,
    Normal,
    TruncatedNormal,
    Weibull,
)
from railmath.laws import FAMILIES

WEAR, SUDDEN = stats.truncnorm(-1.5, np.inf, 90, 60), stats.expon(scale=300)
USAGE = np.array([0.5, 20.0, 90.0, 250.0])


def of_scipy(law):
    return law.sf, law.pdf


LAWS = {
    Exponential(300.0): of_scipy(SUDDEN),
    Weibull(2.5, 120.0): of_scipy(stats.weibull_min(2.5, scale=120)),
    Lognormal(4.5, 0.7): of_scipy(stats.lognorm(0.7, scale=np.exp(4.5))),
    Normal(120.0, 15.0): of_scipy(stats.norm(120, 15)),
    TruncatedNormal(90.0, 60.0): of_scipy(WEAR),
    ExponentialNormalCompeting(90.0, 60.0, 300.0): (
        lambda t: WEAR.sf(t) * SUDDEN.sf(t),
        lambda t: WEAR.pdf(t) * SUDDEN.sf(t) + WEAR.sf(t) * SUDDEN.pdf(t),
    ),
    ExponentialNormalMixture(90.0, 60.0, 300.0, 0.3): (
        lambda t: 0.7 * WEAR.sf(t) + 0.3 * SUDDEN.sf(t),
        lambda t: 0.7 * WEAR.pdf(t) + 0.3 * SUDDEN.pdf(t),
    ),
}
each_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: law.family)


def test_every_family_has_a_reference_here():
    assert {type(law) for law in LAWS} == set(FAMILIES)


@each_law
def test_reliability_and_hazard_agree_with_scipy(law):
    survival, density = LAWS[law]
    assert law.reliability(USAGE) == pytest.approx(survival(USAGE), rel=1e-9)
    assert law.hazard(USAGE) == pytest.approx(density(USAGE) / survival(USAGE), rel=1e-9)


@each_law
def test_mean_life_is_the_area_under_the_reliability(law):
    area, _ = integrate.quad(law.reliability, 0, 20_000, points=[100, 300, 1000], limit=200)
    assert law.mean_life() == pytest.approx(area, rel=1e-6)


@each_law
def test_gamma_percent_life_is_where_reliability_falls_to_gamma(law):
    survival = np.array([0.9999, 0.9, 0.5, 0.01, 1e-9])
    assert law.reliability(law.gamma_percent_life(survival)) == pytest.approx(survival, rel=1e-7)


@each_law
def test_the_hazard_stays_finite_far_beyond_the_scale(law):
    assert np.isfinite([law.cumulative_hazard(1e5), law.log_hazard(1e5)]).all()


@given(
    location=st.floats(-50, 2000),
    scale=st.floats(20, 500),
    sudden_scale=st.floats(1, 1e6),
    share=st.floats(0.001, 0.999),
)
def test_joined_laws_invert_their_cumulative_hazard(location, scale, sudden_scale, share):
    hazard = np.array([0.0, 1e-5, 1e-2, 0.3, 2.0, 30.0])
    for law in (
        ExponentialNormalCompeting(location, scale, sudden_scale),
        ExponentialNormalMixture(location, scale, sudden_scale, share),
    ):
        usage = law.inverse_cumulative_hazard(hazard)
        assert law.cumulative_hazard(usage) == pytest.approx(hazard, rel=1e-6, abs=1e-12)


def test_parameters_broadcast_into_one_curve_for_each_law():
    laws = Weibull(shape=[1.0, 2.0], scale=10.0)
    assert laws[:, None].cumulative_hazard([10.0, 20.0]) == pytest.approx(
        np.array([[1, 2], [1, 4]])
    )
